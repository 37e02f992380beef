// --pressure: other memory is in use between a table's operations, as in a program that has data of its own.

import { scramble } from '../../src/common/random.ts';
import { type KeyRun, type TableInstance, Unsupported } from '../../src/tables/instance.ts';
import { inPieces, type Pause } from './pieces.ts';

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

/** The table, with the other work done between the pieces of its bulk calls. */
export function underPressure(table: TableInstance, bytes: number, pause: Pause): TableInstance {
  function beforePiece(piece: KeyRun): KeyRun {
    pause(() => touch(bytes, LINES_PER_OPERATION * piece.count));
    return piece;
  }
  /** For a call that takes no keys, and so cannot be cut. */
  function afterPause(call: () => number): number {
    pause(() => touch(bytes, bytes / 32));
    return call();
  }
  const { trace, clone } = table;
  return {
    ...inPieces(table, beforePiece),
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
