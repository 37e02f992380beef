// Compares a measurement with a prediction, and decides whether the prediction holds.
import { mean, sampleStandardDeviation } from 'simple-statistics';
import { tidy } from '../../../analysis/statistics/estimate.ts';
import { sumOf } from '../../../common/collections.ts';
import type { Check } from '../../../results/study-schema.ts';
import type { Lab } from '../lab.ts';

/** The default tolerance, in standard errors. With about 80 checks in a run, a true claim then fails less than once in 10,000 runs. */
const ERRORS = 5;

export interface Theorem {
  id: string;
  claim: string;
  run(lab: Lab): Check[];
}

export interface PointEstimate {
  value: number;
  error: number;
}

export function estimateMean(values: number[]): PointEstimate {
  return { value: mean(values), error: sampleStandardDeviation(values) / Math.sqrt(values.length) };
}

export function estimateProportion(successes: number, trials: number): PointEstimate {
  const value = successes / trials;
  return { value, error: Math.sqrt((value * (1 - value)) / trials) };
}

export const frequency = (outcomes: readonly unknown[]): PointEstimate =>
  estimateProportion(outcomes.filter(Boolean).length, outcomes.length);

/**
 * Returns a quantile of `count` values, of which those missing from `sorted` are infinite. Its error is half the
 * distance between the values whose ranks lie one binomial standard deviation below and above it.
 */
export function estimateQuantile(sorted: readonly number[], count: number, share: number): PointEstimate {
  const deviation = Math.sqrt(count * share * (1 - share));
  const near = (offset: number): number => sorted[Math.ceil(count * share + offset) - 1] ?? Number.POSITIVE_INFINITY;
  return { value: near(0), error: (near(deviation) - near(-deviation)) / 2 };
}

export function estimateQuotient(top: PointEstimate, bottom: PointEstimate): PointEstimate {
  const value = top.value / bottom.value;
  return { value, error: Math.hypot(top.error, value * bottom.error) / bottom.value };
}

/** Chi-squared over its degrees of freedom: 1 when all cells are equally likely. */
export function unevenness(cells: ArrayLike<number> & Iterable<number>): PointEstimate {
  const each = sumOf(cells, Number) / cells.length;
  const degreesOfFreedom = cells.length - 1;
  return {
    value: sumOf(cells, (count) => (count - each) ** 2 / each) / degreesOfFreedom,
    error: Math.sqrt(2 / degreesOfFreedom),
  };
}

/** A plain number is an exact count, which has no error. */
export function check(
  claim: string,
  found: PointEstimate | number,
  relation: Check['relation'],
  predicted: number,
  allowed?: number,
): Check {
  const measured = typeof found === 'number' ? { value: found, error: 0 } : found;
  const tolerance = allowed ?? ERRORS * measured.error;
  const excess = measured.value - predicted;
  const beyond = { '=': Math.abs(excess), '<=': excess, '>=': -excess }[relation];
  // JSON cannot hold NaN or infinity, as from a ratio of 0 to 0, so a very large number is stored instead. Such a check fails.
  const stored = (value: number): number => (Number.isFinite(value) ? tidy(value) : Number.MAX_SAFE_INTEGER);
  return {
    claim,
    relation,
    predicted: tidy(predicted),
    measured: stored(measured.value),
    error: stored(measured.error),
    tolerance: stored(tolerance),
    holds: Number.isFinite(beyond + tolerance) && beyond <= tolerance + 1e-12,
  };
}
