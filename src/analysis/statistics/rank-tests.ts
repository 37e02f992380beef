// How far paired values lie apart: the Hodges-Lehmann estimate, with the interval of Wilcoxon's signed-rank test.
// It assumes no distribution.

import jStat from 'jstat';
import { at, range, sumOf } from '../../common/collections.ts';
import { autocorrelationFactor } from './autocorrelation.ts';

export interface Shift {
  value: number;
  /** The lowest significance level whose interval leaves out 0. */
  pValue: number;
  /** The interval that misses the truth with probability `alpha` at most. Null when there are too few values for one. */
  interval(alpha: number): [low: number, high: number] | null;
}

/** Past this many differences the normal approximation is close, and the exact count is slow. */
const MAX_EXACT = 1500;

/** The time taken grows with the square of the pairs, so beyond this many, neighbours are averaged. */
const MAX_PAIRS = 128;

/** The probability of each value of the test's statistic when nothing differs, or its variance. */
type Null = number[] | { variance: number };

/** The coefficients of the product of (1 + x^k)/2. */
function signedRankNull(pairs: number): Null {
  const top = (pairs * (pairs + 1)) / 2;
  if (top > MAX_EXACT) return { variance: (top * (2 * pairs + 1)) / 12 };
  let probabilities = range(top + 1).map((sum) => Number(sum === 0));
  for (let rank = 1; rank <= pairs; rank++)
    probabilities = probabilities.map((probability, sum, last) => (probability + (last[sum - rank] ?? 0)) / 2);
  return probabilities;
}

const nulls = new Map<number, Null>();

function estimateShift(averages: Float64Array, pairs: number): Shift {
  const sorted = averages.sort();
  const distribution = nulls.get(pairs) ?? signedRankNull(pairs);
  nulls.set(pairs, distribution);
  const upToZero = sorted.findLastIndex((value) => value <= 0) + 1;
  const against = Math.min(upToZero, sorted.length - sorted.findLastIndex((value) => value < 0) - 1);
  const tail = Array.isArray(distribution)
    ? sumOf(distribution.slice(0, against + 1), Number)
    : jStat.normal.cdf(against + 1, sorted.length / 2, Math.sqrt(distribution.variance));
  return {
    value: (at(sorted, (sorted.length - 1) >> 1) + at(sorted, sorted.length >> 1)) / 2,
    pValue: Math.min(2 * tail, 1),
    interval(alpha) {
      let rank = 0;
      if (Array.isArray(distribution)) {
        for (let tail = at(distribution, 0); tail <= alpha / 2; tail += at(distribution, rank)) rank++;
      } else rank = Math.floor(jStat.normal.inv(alpha / 2, sorted.length / 2, Math.sqrt(distribution.variance)));
      return rank < 1 ? null : [at(sorted, rank - 1), at(sorted, sorted.length - rank)];
    },
  };
}

/** With `mayBeCorrelated`, the values are in time order, and the interval and the p-value allow for their autocorrelation. */
export function pairedShift(base: readonly number[], next: readonly number[], mayBeCorrelated = false): Shift {
  const all = next.slice(0, base.length).map((value, pair) => value - at(base, pair));
  const block = Math.ceil(all.length / MAX_PAIRS);
  const differences = range(Math.floor(all.length / block)).map(
    (index) => sumOf(all.slice(index * block, (index + 1) * block), Number) / block,
  );
  const averages = new Float64Array((differences.length * (differences.length + 1)) / 2);
  let filled = 0;
  for (const [index, first] of differences.entries())
    for (const second of differences.slice(index)) averages[filled++] = (first + second) / 2;
  const shift = estimateShift(averages, differences.length);
  if (!mayBeCorrelated) return shift;
  const mean = sumOf(differences, Number) / differences.length;
  const factor = autocorrelationFactor(differences.map((difference) => difference - mean));
  if (factor === 1) return shift;
  // Spreading the averages about the estimate widens every interval by the factor, and keeps the p-value in step with them.
  const spread = averages.map((average) => shift.value + factor * (average - shift.value));
  return { ...estimateShift(spread, differences.length), value: shift.value };
}

/** The fewest pairs with which any outcome could be significant at the level `alpha`. */
export function roundsNeeded(alpha: number): number {
  return Math.ceil(Math.log2(2 / alpha));
}
