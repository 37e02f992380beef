// Tells memory that grows without end from memory that settles, or that rises and falls.
import { at, lastOf } from '../../common/collections.ts';
import { KiB } from '../../common/units.ts';
import type { Leak } from '../../results/memory-schema.ts';

/**
 * The shares of a run of operations after which the table is weighed, in three stages. Each stage ends at four times the
 * operations of the one before, so even an array that grows by doubling is larger in each stage than in the last.
 */
export const LEAK_STAGES = [
  [1 / 64, 3 / 128, 1 / 32],
  [1 / 8, 3 / 16, 1 / 4],
  [1 / 2, 3 / 4, 1],
];

/** The least growth that is a leak, where bytes are counted and where they are read from the JavaScript heap. */
const MIN_BYTES = { counted: KiB, onHeap: 256 * KiB };

/** `readings` has one for each share of LEAK_STAGES. A table leaks if each stage lies wholly above the one before. */
export function findLeak(readings: readonly Leak[], isOnHeap: boolean): Leak {
  const stages = LEAK_STAGES.map(({ length }, stage) =>
    readings.slice(stage * length, (stage + 1) * length).map(({ bytes }) => bytes),
  );
  const rise = (stage: number): number => Math.min(...at(stages, stage)) - Math.max(...at(stages, stage - 1));
  const first = at(readings, 0);
  const last = lastOf(readings);
  const late = last.bytes - Math.max(...at(stages, 1));
  const early = Math.max(...at(stages, 1)) - first.bytes;
  // A steady leak adds three times as much in the last stage as before it, and a table that settles adds less.
  const isLeak = rise(1) > 0 && rise(2) > 0 && late > Math.max(early, MIN_BYTES[isOnHeap ? 'onHeap' : 'counted']);
  return { operations: last.operations - first.operations, bytes: isLeak ? last.bytes - first.bytes : 0 };
}
