// The longest that a table holds its caller up. It is a pass of its own, so its readings of the clock are in no sample.
//
// The same operations are repeated on the same table. A pause of the table's own comes at the same operation each
// time and one of the machine's does not, so each piece counts with its shortest time.

import { at, range } from '../../src/common/collections.ts';
import type { Clock } from '../../src/common/node/clock.ts';
import { realClock } from '../../src/common/node/clock.ts';
import type { TableInstance } from '../../src/tables/instance.ts';
import type { Stream } from '../../src/workloads/workload.ts';
import { verify } from '../../src/workloads/workload.ts';

const REPEATS = 3;
/** Operations between readings of the clock. The slowest of these pieces are then taken one step at a time. */
const PIECE = 128;
const SLOWEST_PIECES = 12;

/** Each piece's least time. `edges` are the operations at which pieces start, and the end. */
function minTimes(table: TableInstance, stream: Stream, edges: readonly number[], clock: Clock): Float64Array {
  const min = new Float64Array(edges.length - 1).fill(Number.POSITIVE_INFINITY);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    stream.start(table);
    let changes = 0;
    for (let piece = 0; piece < min.length; piece++) {
      const from = edges[piece] as number;
      const count = (edges[piece + 1] as number) - from;
      const start = clock();
      changes += stream.run(table, from, count);
      min[piece] = Math.min(min[piece] as number, clock() - start);
    }
    verify('the number of changes', changes, stream.length);
  }
  return min;
}

/** In nanoseconds, with the clock and the call, which take some tens. */
export function longestPause(table: TableInstance, stream: Stream, clock: Clock = realClock): number {
  const { length, step } = stream;
  const starts = range(Math.ceil(length / PIECE)).map((piece) => piece * PIECE);
  const coarse = minTimes(table, stream, [...starts, length], clock);
  const slowest = new Set(
    starts.toSorted((left, right) => at(coarse, right / PIECE) - at(coarse, left / PIECE)).slice(0, SLOWEST_PIECES),
  );
  const stepsOf = (start: number): number[] =>
    range(Math.min(PIECE, length - start) / step).map((index) => start + index * step);
  const edges = [...starts.flatMap((start) => (slowest.has(start) ? stepsOf(start) : start)), length];
  return minTimes(table, stream, edges, clock).reduce(
    (max, ns, piece) => (at(edges, piece + 1) - at(edges, piece) === step ? Math.max(max, ns) : max),
    0,
  );
}
