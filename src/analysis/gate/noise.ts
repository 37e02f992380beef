// Estimates how much a time or a count varies between runs when the code has not changed. All values here are logarithms.
import { mean, quantile, sampleVariance } from 'simple-statistics';
import { range, sumOf } from '../../common/collections.ts';
import { allPairs } from '../statistics/comparisons.ts';
import { median, robustDeviation } from '../statistics/estimate.ts';

/** The number of stored runs that are averaged into a baseline. A week of nightly runs includes each weekday's load on the machine once. */
export const WEEK = 7;

/** A variance, and the degrees of freedom behind it. */
export interface Noise {
  variance: number;
  degreesOfFreedom: number;
}

/**
 * Clamps outliers to three standard deviations from the median. Fewer than five runs cannot show which is the outlier, and are
 * returned as they are. The deviation is taken to be at least 3%, because so few values often understate it.
 */
export function clipped(logs: readonly number[]): number[] {
  if (logs.length < 5) return [...logs];
  const middle = median(logs);
  const maxDistance = 3 * Math.max(robustDeviation(logs), 0.03);
  return logs.map((log) => Math.min(Math.max(log, middle - maxDistance), middle + maxDistance));
}

/** Estimates the variance within each week and pools the weeks, so that a slow drift or an old jump is not mistaken for noise. */
export function estimatePooledNoise(logs: readonly number[]): Noise {
  const weeks = range(Math.ceil(logs.length / WEEK))
    .map((week) => logs.toReversed().slice(week * WEEK, (week + 1) * WEEK))
    .filter((week) => week.length > 1);
  const degreesOfFreedom = sumOf(weeks, (week) => week.length - 1);
  const squares = sumOf(weeks, (week) => (week.length - 1) * sampleVariance(clipped(week)));
  return { variance: degreesOfFreedom && squares / degreesOfFreedom, degreesOfFreedom };
}

/** The noise of a sum, with the degrees of freedom of Satterthwaite (1946). */
export function added(...parts: Noise[]): Noise {
  const variance = sumOf(parts, (part) => part.variance);
  const spread = sumOf(parts, (part) => part.variance && part.variance ** 2 / part.degreesOfFreedom);
  return { variance, degreesOfFreedom: spread ? variance ** 2 / spread : Number.POSITIVE_INFINITY };
}

/** The mean of the middle half, which a few cases that really changed do not move. */
export function interquartileMean(values: readonly number[]): number {
  const cut = values.length >> 2;
  return mean(values.toSorted((left, right) => left - right).slice(cut, values.length - cut));
}

/**
 * Estimates the noise of one run from how much the cases' changes differ from each other. It uses the lower quartile of their pairwise
 * distances (Qn, of Rousseeuw and Croux, 1993), which stays valid even if half of the cases really changed. At most 200 cases are used.
 */
export function estimateNoiseAcrossCases(moves: readonly number[]): Noise {
  const some = moves.filter((_, index) => index % Math.ceil(moves.length / 200) === 0);
  const distances = allPairs(some).map(([left, right]) => Math.abs(left - right));
  // Each of `moves` is the difference between two runs, so it has twice the variance of one run.
  return {
    variance: distances.length && (2.22 * quantile(distances, 0.25)) ** 2 / 2,
    degreesOfFreedom: some.length / 2,
  };
}

/**
 * A few runs give only a rough variance for each case. This shrinks each case's variance towards the mean of all cases, and
 * more strongly when their variances are alike (Smyth, 2004). Returns undefined if no case has two runs.
 */
export function moderated(own: readonly Noise[]): Noise[] | undefined {
  const known = own.filter(({ degreesOfFreedom }) => degreesOfFreedom > 0);
  if (known.length === 0) return undefined;
  const meanDegreesOfFreedom = mean(known.map(({ degreesOfFreedom }) => degreesOfFreedom));
  const common = mean(known.map(({ variance }) => variance));
  // `excess` is the variance of the cases' log variances, minus the part that sampling so few runs would cause.
  const excess =
    known.length < 5 || meanDegreesOfFreedom < 3
      ? 0.1
      : sampleVariance(known.map(({ variance }) => Math.log(variance + 1e-6))) -
        2 / meanDegreesOfFreedom -
        2 / meanDegreesOfFreedom ** 2;
  const weight = Math.min(
    Math.max(2 / Math.max(excess, 1e-9), 4),
    Math.max(known.length - 2, 0) * meanDegreesOfFreedom,
  );
  return own.map(({ variance, degreesOfFreedom }) => ({
    variance: (weight * common + degreesOfFreedom * variance) / (weight + degreesOfFreedom) || common,
    degreesOfFreedom: weight + degreesOfFreedom,
  }));
}
