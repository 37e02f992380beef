// Chooses the stored runs that a case is compared with. The choice is the same for every metric and every judge.

import { BUILT_IN_CHANGE, isBuiltInChange } from '../../results/built-in-code.ts';
import type { Change, GateMetric } from '../../results/gate-schema.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { isDecided, type Judgement, joinReasons } from '../statistics/verdict.ts';
import { isSuspect } from './judge.ts';
import { WEEK } from './noise.ts';
import { findThreshold, type Rules } from './rules.ts';

/** A regression becomes the new baseline once this many runs have reported it. Three nightly runs last from Friday night to Monday morning. */
export const ACCEPTED_AFTER = 3;

/** One case's measurement in one run. */
export interface CaseInRun {
  result: Result;
  /** The run's index among the runs that are compared. */
  place: number;
  item: MeasuredCase;
  /** The verdicts that the gate gave this case in that run, if the gate ran. */
  change?: Change;
}

/**
 * Returns the runs that a case is compared with, oldest first. The last is the baseline run: the latest in which the case was not
 * a suspect (see `isSuspect`) in any gated metric. If a regression was fixed, the runs that reported it are left out. If it was
 * reported ACCEPTED_AFTER times, it is accepted, and the list starts with the first run that reported it.
 */
export function chooseBaselineRuns(
  runs: readonly CaseInRun[],
  rules: Rules,
  gateOn: readonly GateMetric[],
): CaseInRun[] {
  let first = 0;
  let last = runs.length - 1;
  let alarms: number[] = [];
  const mended: number[] = [];
  for (const [index, { item, change }] of runs.entries()) {
    const suspects = (change?.metrics ?? []).filter(
      (each) => gateOn.includes(each.metric) && isSuspect(each, findThreshold(rules, item.id, each.metric)),
    );
    if (suspects.some(({ verdict }) => verdict === 'slower')) alarms.push(index);
    if (alarms.length === ACCEPTED_AFTER) first = Math.min(...alarms);
    else if (suspects.length > 0) continue;
    else mended.push(...alarms);
    last = index;
    alarms = [];
  }
  return runs.filter((_, index) => index >= first && index <= last && !mended.includes(index));
}

/** Says so in a verdict of `slower` or `faster`, if hashbench changed the case's table since the runs that it is compared with. */
export function withUpgrade<Kind extends Judgement>(
  verdict: Kind,
  earlier: readonly Pick<CaseInRun, 'result'>[],
  now: { result: Result; item: Parameters<typeof isBuiltInChange>[2] },
): Kind {
  const compared = verdict.isDrift ? earlier : earlier.slice(-WEEK);
  const isUpgrade = isDecided(verdict) && compared.some(({ result }) => isBuiltInChange(result, now.result, now.item));
  return isUpgrade ? { ...verdict, reason: joinReasons(BUILT_IN_CHANGE, verdict.reason) } : verdict;
}
