// --pressure: other memory is in use between a table's operations, as in a program that has data of its own.

import { scramble } from '../../src/common/random.ts';
import { type KeyRun, type TableInstance, Unsupported } from '../../src/tables/instance.ts';

/** Operations between two spells of the other work: few enough to mix the two, and enough to drown the call. A multiple of 10, for `mixed`. */
const PIECE = 500;
/** The other memory's cache lines that are touched for each operation. */
export const LINES_PER_OPERATION = 8;
const WORDS_PER_LINE = 16;

let other = new Int32Array();
let cursor = 0;

/** Changes random lines, so that they are neither foreseen nor dropped without being written back. */
function touch(bytes: number, count: number): void {
  if (other.byteLength < bytes) other = new Int32Array(Math.ceil(bytes / 64) * WORDS_PER_LINE).fill(1);
  const words = other;
  const scale = Math.ceil(bytes / 64) / 2 ** 32;
  let next = cursor | 0;
  for (let i = 0; i < count; i++) {
    next = (next + 1) | 0;
    const word = WORDS_PER_LINE * (((scramble(next) >>> 0) * scale) | 0);
    words[word] = ((words[word] as number) + 1) | 0;
  }
  cursor = next;
}

/** The table, with its bulk calls cut into pieces. `pause` runs the work between them, and keeps it off the clock. */
export function underPressure(table: TableInstance, bytes: number, pause: (work: () => void) => void): TableInstance {
  function inPieces(keys: KeyRun, call: (piece: KeyRun, done: number) => number): number {
    let sum = 0;
    for (let done = 0; done < keys.count; done += PIECE) {
      const count = Math.min(keys.count - done, PIECE);
      pause(() => touch(bytes, LINES_PER_OPERATION * count));
      sum += call({ block: keys.block, from: keys.from + done, count }, done);
    }
    return sum;
  }
  const plain = (['find', 'chain', 'deleteKeys', 'churn', 'increment', 'toggle'] as const).map((name) => [
    name,
    (keys: KeyRun) => inPieces(keys, (piece) => table[name](piece)),
  ]);
  /** For a call that takes no keys, and so cannot be cut. */
  function afterPause(call: () => number): number {
    pause(() => touch(bytes, bytes / 32));
    return call();
  }
  const { replay, trace, clone } = table;
  return {
    ...table,
    ...Object.fromEntries(plain),
    insert: (keys, value) => inPieces(keys, (piece, done) => table.insert(piece, value + done)),
    mixed: (keys, value) => inPieces(keys, (piece, done) => table.mixed(piece, value + done / 10)),
    replay:
      replay &&
      ((keys, steps, value) => inPieces(keys, (piece, done) => replay(piece, steps + 4 * done, value + done))),
    trace:
      trace &&
      (() => {
        throw new Unsupported(
          'its library has no hb_replay, which --pressure needs for a trace; build it with this hashbench',
        );
      }),
    iterate: () => afterPause(() => table.iterate()),
    clone: clone && ((keepsCopy) => afterPause(() => clone(keepsCopy))),
  };
}
