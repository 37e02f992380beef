// Gives the caches that a curve shows their numbers, by lining them up with the reported ones.

import { range, sumOf } from '../../common/collections.ts';

/** Sizes from L1 up. A level that is not reported is null. */
export type ReportedBytes = readonly (number | null)[];

/** A level that is only seen, or only reported, counts as much against a numbering as a size that is 8 times off. */
const UNMATCHED = 3;
/** A cache still serves most loads of a set that is a little too large for it, so it measures about this much larger. */
const TYPICAL_EXCESS = 1.2;

/** In doublings. Neighbours can take part of a cache but cannot add to it, so too small a size counts half. */
function mismatch(seenBytes: number, reportedBytes: number): number {
  const doublings = Math.log2(seenBytes / (TYPICAL_EXCESS * reportedBytes));
  return doublings > 0 ? doublings : -doublings / 2;
}

/** Every rising list of `count` numbers from `min` to `max`, the lowest first. */
function risingLists(count: number, min: number, max: number): number[][] {
  if (count === 0) return [[]];
  return range(Math.max(max - count + 2 - min, 0)).flatMap((skipped) =>
    risingLists(count - 1, min + skipped + 1, max).map((rest) => [min + skipped, ...rest]),
  );
}

/** The numbering that agrees best with the reports. It leaves out the number of a reported level that was not seen. */
export function levelNumbers(seenBytes: readonly number[], reported: ReportedBytes): number[] {
  if (seenBytes.length === 0) return [];
  const cost = (numbers: number[]): number =>
    sumOf(seenBytes.entries(), ([index, bytes]) => {
      const size = reported[(numbers[index] ?? 0) - 1];
      return size ? mismatch(bytes, size) : UNMATCHED;
    }) + sumOf(reported.entries(), ([index, size]) => (size && !numbers.includes(index + 1) ? UNMATCHED : 0));
  return risingLists(seenBytes.length - 1, 2, seenBytes.length + reported.length)
    .map((rest) => [1, ...rest])
    .reduce((best, numbers) => (cost(numbers) < cost(best) ? numbers : best));
}
