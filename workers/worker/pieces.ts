// Cuts a table's bulk calls into pieces, so that other work can be done between them, off the clock.

import type { KeyRun, TableInstance } from '../../src/tables/instance.ts';

/** Operations in a piece: few enough to mix them with the other work, and enough to drown the call. A multiple of 10, for `mixed`. */
const PIECE = 500;

/** Runs some work, and keeps it off the clock. */
export type Pause = <Value>(work: () => Value) => Value;

/** `prepare` is called before each piece, and returns the keys that the table is to get for it. */
export function inPieces(table: TableInstance, prepare: (piece: KeyRun) => KeyRun): TableInstance {
  function cut(keys: KeyRun, call: (piece: KeyRun, done: number) => number): number {
    let sum = 0;
    for (let done = 0; done < keys.count; done += PIECE) {
      const count = Math.min(keys.count - done, PIECE);
      sum += call(prepare({ block: keys.block, from: keys.from + done, count }), done);
    }
    return sum;
  }
  const plain = (['find', 'chain', 'deleteKeys', 'churn', 'increment', 'toggle'] as const).map((name) => [
    name,
    (keys: KeyRun) => cut(keys, (piece) => table[name](piece)),
  ]);
  const { replay } = table;
  return {
    ...table,
    ...Object.fromEntries(plain),
    insert: (keys, value) => cut(keys, (piece, done) => table.insert(piece, value + done)),
    mixed: (keys, value) => cut(keys, (piece, done) => table.mixed(piece, value + done / 10)),
    replay:
      replay && ((keys, steps, value) => cut(keys, (piece, done) => replay(piece, steps + 4 * done, value + done))),
  };
}

/** --fresh-keys: each piece gets strings that have just been made. A table that is given its keys as bytes has nothing to renew. */
export function withFreshKeys(table: TableInstance, pause: Pause): TableInstance {
  const { renewKeys } = table;
  return renewKeys ? inPieces(table, (piece) => pause(() => renewKeys(piece))) : table;
}
