// What a run's time did not reach, for the result and for the user.
import { timeFlag } from '../analysis/statistics/verdict.ts';
import { sumOf, unique } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { isMeasured } from '../results/cases.ts';
import type { CaseResult, Result } from '../results/schema.ts';
import { roundsTo } from './scheduler/allocation.ts';
import { PROCESS_SECONDS, planBudget } from './scheduler/budget.ts';
import { taskLister } from './scheduler/tasks.ts';

/** A warning names this many groups that lack a verdict, and fewer that lack only their counts. The result file has them all. */
const MAX_NAMED = { unanswered: 12, uncounted: 3 };

type Measured = Pick<Result, 'cases' | 'baselineCases' | 'studies' | 'run'>;

const unrunStudies = (plan: Plan, { studies }: Measured): string[] =>
  plan.studies.filter((name) => !studies.some((study) => study.name === name));

/** The ids of the cases, and the names of the studies, that have no entry in the result. */
export function listUntimed(plan: Plan, result: Measured): string[] {
  const present = new Set(result.cases.map(({ id }) => id));
  const ids = plan.cases.filter(isRunnable).map((planned) => planned.case.id);
  return [...ids.filter((id) => !present.has(id)), ...unrunStudies(plan, result)];
}

/** The groups of these cases, each named as its cases' ids end. */
function nameGroups(cases: readonly Pick<CaseResult, 'id' | 'table' | 'hash'>[]): string[] {
  return unique(cases.map(({ id, table, hash }) => id.slice(`${table}/${hash}/`.length)));
}

function listNames(names: readonly string[], max: number): string {
  const more = names.length > max ? `, and ${names.length - max} more` : '';
  return `${names.slice(0, max).join(', ')}${more}`;
}

export function shortfallWarnings(plan: Plan, result: Measured): string[] {
  const budget = planBudget(plan);
  const tasks = taskLister(plan, budget, Number.POSITIVE_INFINITY)(result);
  const open = tasks.filter((task) => roundsTo(task, budget.verdictRounds) > 0).flatMap(({ cases }) => cases);
  const unanswered = nameGroups(open.map((planned) => planned.case));
  const withoutCounts = result.cases.filter((item) => isMeasured(item) && item.isUncounted);
  const uncounted = nameGroups(withoutCounts).filter((group) => !unanswered.includes(group));
  const studies = unrunStudies(plan, result);
  const needed =
    (result.run.seconds ?? 0) +
    budget.verdictRounds * PROCESS_SECONDS +
    sumOf(tasks, (task) => roundsTo(task, budget.verdictRounds) * task.seconds + task.countingSeconds);
  const remedy = `${timeFlag(needed)} would probably be enough.`;
  return [
    unanswered.length > 0 &&
      `The time was too short for a verdict on ${plural(unanswered.length, 'group')}, which got few rounds or none: ${listNames(unanswered, MAX_NAMED.unanswered)}. ${remedy}`,
    uncounted.length > 0 &&
      `The time went to verdicts, so the probes and bytes of ${plural(uncounted.length, 'group')} were not counted: ${listNames(uncounted, MAX_NAMED.uncounted)}. ${remedy}`,
    studies.length > 0 &&
      `The time was too short for the ${studies.join(', ')} ${studies.length > 1 ? 'studies' : 'study'}. Give the run more --time.`,
  ].filter((warning) => typeof warning === 'string');
}
