// What a run measures beyond its plan: the controls that give findings their reasons, and more rounds for undecided pairs.

import { comparisonsOf } from '../analysis/statistics/comparisons.ts';
import { ROUNDS_FOR_95 } from '../analysis/statistics/estimate.ts';
import { citedCases } from '../analysis/summary/findings.ts';
import { at, groupBy, sumOf, unique } from '../common/collections.ts';
import { LARGE_ENTRIES, PROFILES } from '../config/profiles.ts';
import type { RunnableCase } from '../plan/case.ts';
import { controlObstacle } from '../plan/controls.ts';
import { roundSeconds } from '../plan/cost.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { workKey } from '../results/cases.ts';
import type { Progress } from './progress.ts';

/** A run of no more cases than this times the controls of them all. */
const SMALL_RUN = 24;
/** The findings' cases are known after this many rounds. */
export const CITED_AFTER = 4;
/** The rounds of a second stage: fixed beforehand, since measuring until a difference shows would decide the verdict. */
export const LATER_ROUNDS = 12;
/** With fewer rounds of its controls than this, a cited case gets more. */
const LEAST_CONTROL_ROUNDS = ROUNDS_FOR_95;

const canControl = (planned: RunnableCase | undefined): planned is RunnableCase =>
  planned !== undefined && !controlObstacle(planned.case);

/** The gate's rounds only compare, and a smoke run only checks. */
export const explains = ({ isCounted, pair, profile, options }: Plan): boolean =>
  isCounted && (options.explain ?? (!pair && profile !== 'smoke'));

/** A large case has few rounds and its controls are cheap beside it, so it does not wait to be cited. */
export function alwaysControlled(plan: Plan): string[] {
  const runnable = plan.cases.filter(isRunnable);
  const isAll = plan.options.explain || (runnable.length <= SMALL_RUN && !plan.shard);
  return runnable
    .filter((planned) => explains(plan) && canControl(planned) && (isAll || planned.case.entries >= LARGE_ENTRIES))
    .map((planned) => planned.case.id);
}

export function citedIds(progress: Progress): string[] {
  return citedCases(progress.snapshot()).flatMap(({ id }) => (canControl(progress.planned(id)) ? id : []));
}

/** The cited cases whose controls have had too few rounds, and how many more they need. */
export function lackingControls(plan: Plan, progress: Progress): { cases: RunnableCase[]; rounds: number } {
  const lacking = citedCases(progress.snapshot()).flatMap(({ id, controls }) => {
    const planned = progress.planned(id);
    const rounds = Math.min(LEAST_CONTROL_ROUNDS, plan.rounds) - (controls?.whole.length ?? 0);
    return canControl(planned) && rounds > 0 && !controls?.missing ? { planned, rounds } : [];
  });
  return { cases: lacking.map(({ planned }) => planned), rounds: Math.max(0, ...lacking.map(({ rounds }) => rounds)) };
}

/** The cases of undecided pairs, for as many groups as a round of this many estimated seconds holds. The groups with the most pairs for their cost go first. */
export function undecidedCases(plan: Plan, progress: Progress, seconds: number): RunnableCase[] {
  const result = progress.snapshot();
  const { pairs, ratio } = comparisonsOf({ ...result, run: { ...result.run, hasSecondStage: true } });
  const open = pairs.filter(([item, against]) => ratio(item, against).verdict === 'inconclusive');
  const groups = [...groupBy(open, ([item]) => workKey(item)).values()].map((own) => {
    const cases = unique(own.flat()).flatMap(({ id }) => progress.planned(id) ?? []);
    return {
      cases,
      pairs: own.length,
      cost: sumOf(cases, (planned) => roundSeconds(planned.case, PROFILES[plan.profile].caseMs)),
    };
  });
  let left = seconds;
  const chosen = groups
    .sort((first, second) => second.pairs / second.cost - first.pairs / first.cost)
    .flatMap(({ cases, cost }) => {
      if (cost > left) return [];
      left -= cost;
      return cases;
    });
  // A second stage raises the bar for every pair, which only pays if it reaches a good part of the open ones.
  const reached = sumOf(groups, (group) => (chosen.includes(at(group.cases, 0)) ? group.pairs : 0));
  return 3 * reached >= open.length ? chosen : [];
}
