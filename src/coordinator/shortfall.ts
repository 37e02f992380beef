// What a run's time did not reach, for the result and for the user.
import { timeFlag } from '../analysis/statistics/verdict.ts';
import { groupBy, sumOf } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { isMeasured, workKey } from '../results/cases.ts';
import type { Result } from '../results/schema.ts';
import { roundsTo } from './scheduler/allocation.ts';
import { PROCESS_SECONDS, planBudget } from './scheduler/budget.ts';
import { taskLister } from './scheduler/tasks.ts';

/** A warning names this many groups. The result file has them all. */
const MAX_NAMED = 12;

type Measured = Pick<Result, 'cases' | 'baselineCases' | 'studies' | 'run'>;

const unrunStudies = (plan: Plan, { studies }: Measured): string[] =>
  plan.studies.filter((name) => !studies.some((study) => study.name === name));

/** The ids of the cases, and the names of the studies, that have no entry in the result. */
export function listUntimed(plan: Plan, result: Measured): string[] {
  const present = new Set(result.cases.map(({ id }) => id));
  const ids = plan.cases.filter(isRunnable).map((planned) => planned.case.id);
  return [...ids.filter((id) => !present.has(id)), ...unrunStudies(plan, result)];
}

function listNames(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? `, and ${names.length - MAX_NAMED} more` : '';
  return `${names.slice(0, MAX_NAMED).join(', ')}${more}`;
}

export function shortfallWarnings(plan: Plan, result: Measured): string[] {
  const budget = planBudget(plan);
  const tasks = taskLister(plan, budget, Number.POSITIVE_INFINITY)(result);
  const open = tasks.filter((task) => roundsTo(task, budget.verdictRounds) > 0).flatMap(({ cases }) => cases);
  const unanswered = [...groupBy(open, (planned) => workKey(planned.case)).keys()];
  const uncounted = [
    ...groupBy(
      result.cases.filter(isMeasured).filter(({ isUncounted }) => isUncounted),
      (item) => workKey(item),
    ).keys(),
  ].filter((work) => !unanswered.includes(work));
  const studies = unrunStudies(plan, result);
  const needed =
    (result.run.seconds ?? 0) +
    budget.verdictRounds * PROCESS_SECONDS +
    sumOf(tasks, (task) => roundsTo(task, budget.verdictRounds) * task.seconds + task.countingSeconds);
  const remedy = `${timeFlag(needed)} would probably be enough.`;
  return [
    unanswered.length > 0 &&
      `The time was too short for a verdict on ${plural(unanswered.length, 'group')}, which got few rounds or none: ${listNames(unanswered)}. ${remedy}`,
    uncounted.length > 0 &&
      `The time went to verdicts, so the probes and bytes of ${plural(uncounted.length, 'group')} were not counted: ${listNames(uncounted)}. ${remedy}`,
    studies.length > 0 &&
      `The time was too short for the ${studies.join(', ')} ${studies.length > 1 ? 'studies' : 'study'}. Give the run more --time.`,
  ].filter((warning) => typeof warning === 'string');
}
