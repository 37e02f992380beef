import { ROUNDS_FOR_95 } from '../analysis/estimate.ts';
import { roundsNeeded } from '../analysis/rank-tests.ts';
import { FALSE_ALARMS } from '../analysis/verdict.ts';
import { isRunnable, type Plan } from './plan.ts';

/** Pairs beyond the fewest that could be significant, so that a few disturbed ones do not hide a change. */
const SPARE_PAIRS = 6;

function pairsFor(plan: Plan, cases: number): number {
  const needed = roundsNeeded(FALSE_ALARMS / Math.max(cases, 1), true) + (plan.profile === 'smoke' ? 0 : SPARE_PAIRS);
  const wanted = Math.max(plan.rounds, needed);
  // An even number puts each table first equally often.
  return wanted + (wanted % 2);
}

/** Where the user names no number: `ab` gets what a verdict needs, and one quick case the fewest that give an interval. */
export function setUsualRounds(plan: Plan): void {
  const runnable = plan.cases.filter(isRunnable);
  const isSingle = plan.profile === 'quick' && plan.cases.length === 1 && plan.studies.length === 0;
  if (!plan.pair && !isSingle) return;
  plan.rounds = plan.pair ? pairsFor(plan, runnable.length / 2) : ROUNDS_FOR_95;
  for (const planned of runnable) planned.rounds = plan.rounds;
}
