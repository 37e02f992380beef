// From times to verdicts, for rankings and the gate alike.

import { at } from '../../common/collections.ts';
import type { MetricVerdict } from '../../results/gate-schema.ts';
import { hasInterval, median, tidy } from './estimate.ts';
import { pairedShift, roundsNeeded, type Shift } from './rank-tests.ts';

export const DEFAULT_THRESHOLD = 0.05;
/** In the gate, the probability that unchanged code fails a run. In rankings, the share of wins that may be false. */
export const FALSE_ALARMS = 0.05;

export interface Judgement extends Pick<MetricVerdict, 'ratio' | 'low' | 'high' | 'verdict' | 'reason' | 'isDrift'> {
  /** Only where the number of rounds, and not the noise, left a ranking's pair undecided: the rounds that would decide it. */
  roundsNeeded?: number;
  /** For an inconclusive pair, the --time that would probably decide it. Absent where its ratio is too near the threshold for any. */
  secondsNeeded?: number;
}

/** Times in the rounds that two cases shared. */
export interface PairedTimes {
  base: readonly number[];
  next: readonly number[];
  /** How long the run took that gave them. */
  seconds?: number | null;
  /** True for rounds that each averaged several draws. The machine's slow changes are then much of what is left between them. */
  mayBeCorrelated?: boolean;
}

export const percent = (share: number): string =>
  `${share < 1 ? Number((100 * share).toPrecision(2)) : Math.round(100 * share)}%`;

export const isDecided = ({ verdict }: Pick<MetricVerdict, 'verdict'>): boolean =>
  verdict === 'slower' || verdict === 'faster';

/** A run that would have to be this many times as long is not suggested. */
const LONGEST_SUGGESTED = 200;

/** A ratio and its interval, as logarithms. The interval is null when the rounds are too few for one. */
export interface LogRatio {
  value: number;
  interval: readonly [low: number, high: number] | null;
}

export interface Criterion {
  threshold: number;
  /** The gate fails a job, so its whole interval must pass the threshold. In a ranking the ratio must, and the interval must leave out 1. */
  isGate: boolean;
}

/** The one rule: a verdict follows from the ratio and the interval that are printed beside it. */
export function judgeInterval({ value, interval }: LogRatio, { threshold, isGate }: Criterion): Judgement {
  const ratio = tidy(Math.exp(value));
  if (!interval) return { ratio, low: null, high: null, verdict: 'inconclusive', reason: 'too few rounds' };
  const [low, high] = interval;
  const figures = { ratio, low: tidy(Math.exp(low)), high: tidy(Math.exp(high)) };
  const limit = Math.log1p(threshold);
  const side = value > 0 ? 'slower' : 'faster';
  const nearEnd = value > 0 ? low : -high;
  if (Math.abs(value) > limit && nearEnd > (isGate ? limit : 0)) return { ...figures, verdict: side, reason: null };
  if (-limit <= low && high <= limit)
    return { ...figures, verdict: 'same', reason: nearEnd > 0 ? `${side}, but within the threshold` : null };
  const reason =
    nearEnd > 0
      ? `${side}, but not known to pass the threshold of ${percent(threshold)}`
      : `the noise could hide a change of ${percent(threshold)}`;
  return { ...figures, verdict: 'inconclusive', reason };
}

function chooseTimeUnit(seconds: number): { unit: string; size: number } {
  if (seconds > 1800) return { unit: 'h', size: 3600 };
  if (seconds > 30) return { unit: 'm', size: 60 };
  return { unit: 's', size: 1 };
}

/** A time as --time takes it, rounded up to a round figure. */
export function timeFlag(seconds: number): string {
  const { unit, size } = chooseTimeUnit(seconds);
  const count = seconds / size;
  return `--time ${[1, 2, 5, 10, 20, 30].find((step) => step >= count) ?? Math.ceil(count)}${unit}`;
}

export const roundRatios = ({ base, next }: PairedTimes): number[] => next.map((ns, round) => ns / at(base, round));
export const logShift = ({ base, next, mayBeCorrelated }: PairedTimes): Shift =>
  pairedShift(base.map(Math.log), next.map(Math.log), mayBeCorrelated);

/** What would decide an inconclusive pair, in a run that took `seconds`. */
function describeRemedy(seconds: PairedTimes['seconds'], secondsNeeded: number | undefined): string {
  if (secondsNeeded) return `${timeFlag(secondsNeeded)} would probably decide it`;
  return seconds ? 'it is too near the threshold for more time to decide it' : 'use more --time';
}

/**
 * Judges two tables that took turns, with an interval that misses the truth with probability `alpha`. An interval narrows with the
 * root of the time. Twice the time that would just do is suggested, since the ratio will move too.
 */
export function judgePair(pair: PairedTimes, criterion: Criterion, alpha: number, shift = logShift(pair)): Judgement {
  const { base, seconds } = pair;
  const interval = shift.interval(alpha);
  const judgement = judgeInterval({ value: shift.value, interval }, criterion);
  if (judgement.verdict !== 'inconclusive') return judgement;
  const size = Math.abs(shift.value);
  const limit = Math.log1p(criterion.threshold);
  const marginNeeded = size > limit && !criterion.isGate ? size : Math.abs(size - limit);
  const longer =
    2 * (interval ? ((interval[1] - interval[0]) / 2 / marginNeeded) ** 2 : roundsNeeded(alpha) / base.length);
  const secondsNeeded = seconds && longer <= LONGEST_SUGGESTED ? seconds * Math.max(longer, 2) : undefined;
  const remedy = describeRemedy(seconds, secondsNeeded);
  const reason = interval ? joinReasons(judgement.reason, remedy) : tooFewRounds(alpha);
  return { ...judgement, reason, ...(secondsNeeded && { secondsNeeded }) };
}

/** A sentence on the time that would decide the inconclusive ones among these, if any would. */
export function timeToDecide(judgements: readonly Judgement[]): string | undefined {
  const open = judgements.filter(({ verdict }) => verdict === 'inconclusive');
  const times = open.flatMap(({ secondsNeeded }) => secondsNeeded ?? []);
  if (times.length === 0) return undefined;
  const count = Math.ceil(times.length / 2);
  return `${timeFlag(median(times))} would probably decide ${open.length === 1 ? 'it' : `${count} of the inconclusive pairs`}.`;
}

export function tooFewRounds(alpha: number): string {
  return `too few rounds: ${roundsNeeded(alpha)} are needed (--rounds ${roundsNeeded(alpha)})`;
}

/** The rounds that decide a clear difference among this many pairs, even if it is the only one. */
export const roundsToRank = (pairs: number): number => roundsNeeded(FALSE_ALARMS / Math.max(pairs, 1));

/**
 * A run's comparisons, with 95% intervals. Benjamini and Hochberg's rule holds the false share of the wins to
 * FALSE_ALARMS. A difference within the threshold is no win, so it does not lower the bar for the others. A pair that
 * would win alone, and fails that rule, gets the wider interval that the rule asked of it. A run that looked
 * at its pairs more than once before it ended divides the significance level among its `looks`.
 */
export function judgeAll(pairs: readonly PairedTimes[], threshold: number, looks = 1): Judgement[] {
  const criterion = { threshold, isGate: false };
  const shifted = pairs.map((pair) => ({ pair, shift: logShift(pair) }));
  const tested = shifted.filter(({ pair }) => hasInterval(pair.base.length));
  const alphaFor = (wins: number): number => (FALSE_ALARMS * Math.max(wins, 1)) / Math.max(tested.length, 1) / looks;
  const wins = tested
    .map(({ shift }) => shift)
    .filter(({ value }) => Math.abs(value) > Math.log1p(threshold))
    .map(({ pValue }) => pValue)
    .sort((left, right) => left - right)
    .findLastIndex((pValue, index) => pValue <= alphaFor(index + 1));
  return shifted.map(({ pair, shift }) => {
    const alone = judgePair(pair, criterion, FALSE_ALARMS, shift);
    const among = isDecided(alone) ? judgePair(pair, criterion, alphaFor(wins + 1), shift) : alone;
    const judgement = isDecided(among) ? alone : among;
    return judgement.low === null
      ? { ...judgement, reason: tooFewRounds(FALSE_ALARMS / pairs.length), roundsNeeded: roundsToRank(pairs.length) }
      : judgement;
  });
}

export const joinReasons = (...reasons: (string | null | undefined | false)[]): string | null =>
  reasons.filter(Boolean).join('; ') || null;
