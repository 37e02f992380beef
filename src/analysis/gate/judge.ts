// The gate gives a verdict for each case and metric. A judge is one method of reaching verdicts. There are
// three, with one interface: paired.ts, stored.ts and exact.ts.

import { at, unique } from '../../common/collections.ts';
import type { Change, GateMetric, GateSummary, MetricVerdict } from '../../results/gate-schema.ts';
import { tidy } from '../statistics/estimate.ts';
import { FALSE_ALARMS, type Judgement } from '../statistics/verdict.ts';
import { findThreshold, type Rules } from './rules.ts';

/**
 * Divides FALSE_ALARMS, the probability that a change within the threshold fails the gate, among the metrics. Times get most of it. The
 * three kinds of count that may vary between runs of the same code share the rest. Exact counts need none.
 */
export const ALPHA_BUDGET = { time: 0.8 * FALSE_ALARMS, varyingCount: (0.2 * FALSE_ALARMS) / 3 };

export interface Judge<Evidence> {
  basis: NonNullable<MetricVerdict['basis']>;
  /** Returns a judgement for each case. If no case changed by more than its threshold, the probability that any case is called `slower` is at most `alpha`. */
  judge(cases: readonly (Evidence & { threshold: number })[], alpha: number): Judgement[];
}

/** `rounds` holds the new table's times, in `run --baseline`. */
export type Verdict = MetricVerdict & Pick<Change, 'id' | 'counts'> & { rounds?: number[] };

export interface Findings {
  verdicts: Verdict[];
  comparison: GateSummary;
}

export function applyJudge<Evidence>(
  { basis, judge }: Judge<Evidence>,
  cases: readonly (Evidence & { id: string })[],
  rules: Rules,
  metric: GateMetric = 'time',
): Verdict[] {
  const alpha = metric === 'time' ? ALPHA_BUDGET.time : ALPHA_BUDGET.varyingCount;
  const withThresholds = cases.map((each) => ({ ...each, threshold: findThreshold(rules, each.id, metric) }));
  return judge(withThresholds, alpha).map((judged, index) => ({ id: at(cases, index).id, metric, basis, ...judged }));
}

export function incomparable(id: string, metric: GateMetric, reason: string): Verdict {
  return { id, metric, basis: null, ratio: null, low: null, high: null, verdict: 'incomparable', reason };
}

/** Returns an `incomparable` verdict for a case's time, and for each metric named in --gate-on. */
export function incomparableCase(id: string, reason: string, { gateOn = [] }: Rules): Verdict[] {
  return unique(['time' as const, ...gateOn]).map((metric) => incomparable(id, metric, reason));
}

/** A paired ratio is precise enough to raise a suspicion at half the threshold. */
export const looksSlower = (ratio: number, threshold: number, basis: MetricVerdict['basis']): boolean =>
  ratio > 1 + (basis === 'paired' ? threshold / 2 : threshold);

/** A run in which a case is a suspect cannot be its baseline run. */
export function isSuspect({ verdict, ratio, basis }: MetricVerdict, threshold: number): boolean {
  return verdict === 'slower' || (verdict === 'inconclusive' && looksSlower(ratio ?? 0, threshold, basis));
}

/**
 * Turns `inconclusive` into `slower` if every round took at least twice as long, and half as long again as the threshold
 * allows. No usable machine is that noisy, so this needs no test of significance. The interval is then the rounds' range.
 */
export function withDoubling(judgement: Judgement, ratios: readonly number[], threshold: number): Judgement {
  const low = tidy(Math.min(...ratios));
  const high = tidy(Math.max(...ratios));
  const isDoubled = ratios.length > 0 && low >= Math.max(2, 1.5 * (1 + threshold));
  return judgement.verdict === 'inconclusive' && isDoubled
    ? { ratio: judgement.ratio, low, high, verdict: 'slower', reason: 'it took twice as long or more in every round' }
    : judgement;
}
