import { at, sumOf } from '../../common/collections.ts';
import type { Estimate, MeasuredCase } from '../../results/schema.ts';

/** The highest rank such that the true median lies between the `rank`-th lowest and highest of `count` values with 95% confidence, or else 1. */
function intervalRank(count: number): number {
  let logTerm = -count * Math.LN2;
  let tail = Math.exp(logTerm);
  for (let rank = 1; ; rank++) {
    logTerm += Math.log((count - rank + 1) / rank);
    if (!(1 - 2 * (tail + Math.exp(logTerm)) >= 0.95)) return rank;
    tail += Math.exp(logTerm);
  }
}

/** The fewest rounds that give a 95% interval. A win among several tables takes more: see `roundsToRank`. */
export const ROUNDS_FOR_95 = 6;

/** Whether an estimate from this many rounds has a confidence interval. If not, its stored `low` and `high` are only the range of the rounds. */
export const hasInterval = (rounds: number): boolean => rounds >= ROUNDS_FOR_95;

/** An estimate as it is shown to a reader. Both ends are undefined where it has no interval. */
export interface ReportedEstimate {
  median: number;
  low: number | undefined;
  high: number | undefined;
}

/** Every text and chart takes its intervals from here, so that the range of a few rounds is never shown as one. */
export function reportedEstimate({ median, low, high }: Estimate, rounds: number): ReportedEstimate {
  return hasInterval(rounds) ? { median, low, high } : { median, low: undefined, high: undefined };
}

export const reportedTime = ({ nsPerOp, rounds }: MeasuredCase): ReportedEstimate =>
  reportedEstimate(nsPerOp, rounds.length);

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (at(sorted, (sorted.length - 1) >> 1) + at(sorted, sorted.length >> 1)) / 2;
}

/** A deviation that odd values hardly affect. For normal values, the median distance from the median is 1/1.48 of it. */
export function robustDeviation(values: readonly number[]): number {
  const middle = median(values);
  return 1.48 * median(values.map((value) => Math.abs(value - middle)));
}

/** The median of independent values, with an interval between two of them that assumes no distribution. */
export function estimate(values: readonly number[]): Estimate {
  const sorted = values.toSorted((left, right) => left - right);
  const rank = intervalRank(sorted.length);
  return { median: median(sorted), low: at(sorted, rank - 1), high: at(sorted, sorted.length - rank) };
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sumOf(values, Math.log) / values.length);
}

/** Rounds a measurement for storing: far finer than its noise, and short to read. */
export function tidy(value: number): number {
  return Number(value.toPrecision(6));
}
