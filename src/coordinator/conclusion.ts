// What a run adds to its result once its last round is over: how it ended, its warnings, and the gate's verdicts.

import { pairFindings } from '../analysis/gate/ab.ts';
import { bisectNotes } from '../analysis/gate/bisect-notes.ts';
import { describeLeak } from '../analysis/gate/memory.ts';
import { buildGateOutcome } from '../analysis/gate/outcome.ts';
import { median } from '../analysis/statistics/estimate.ts';
import { splitIntoGroups, unique } from '../common/collections.ts';
import { type Activity, activity, activityWarnings } from '../machine/noise.ts';
import type { Plan } from '../plan/plan.ts';
import type { Resources } from '../plan/resources.ts';
import { isMeasured } from '../results/cases.ts';
import type { Result } from '../results/schema.ts';
import { baselineFindings } from './baseline.ts';
import { roundsHad } from './case-record.ts';
import { roundsWarning } from './scheduler/budget.ts';
import type { RunEnding } from './scheduler/scheduler.ts';
import { listUntimed, shortfallWarnings } from './shortfall.ts';
import { decideSideBySide } from './side-by-side.ts';
import { warningsAbout } from './warnings.ts';

export interface FinishedRun {
  plan: Plan;
  resources: Resources;
  ending: RunEnding;
  /** The machine's activity when the run began. */
  before: Activity;
  /** The stored runs of --baseline. */
  bases?: Result[];
}

/** A leak that the baseline had too gets no verdict, and is still worth knowing of. Each table's fastest is named. */
function leakWarnings({ cases }: Result): string[] {
  const leaking = cases.flatMap(({ id, table, leak }) => (leak?.bytes ? { id, table, leak } : []));
  const fastestFirst = leaking.sort((left, right) => right.leak.bytes - left.leak.bytes);
  return splitIntoGroups(fastestFirst, ({ table }) => table).map(
    ([{ id, leak }]) => `In ${id}, ${describeLeak(leak)}.`,
  );
}

/** Adds the gate's verdicts, if the plan has a gate. */
function withVerdicts(measured: Result, plan: Plan, bases: Result[] | undefined): Result {
  const { options, pair } = plan;
  const result = { ...measured };
  const unchanged = new Set(plan.matches.flatMap(({ id, isSameCode }) => (isSameCode ? id : [])));
  if (pair) Object.assign(result, buildGateOutcome(pairFindings(result, pair, options, unchanged)));
  if (bases) Object.assign(result, buildGateOutcome(baselineFindings(plan, bases, result)));
  if (bases) result.comparison?.notes.push(...bisectNotes(bases, result, options));
  return result;
}

/** A run that was stopped keeps the verdicts that its rounds allow. */
export function stoppedResult(measured: Result, plan: Plan, bases: Result[] | undefined): Result {
  if (measured.cases.length === 0) return measured;
  const untimed = listUntimed(plan, measured);
  return { ...withVerdicts({ ...measured, run: { ...measured.run, untimed } }, plan, bases), run: measured.run };
}

export function completeResult(measured: Result, { plan, resources, ending, before, bases }: FinishedRun): Result {
  const { options } = plan;
  const unchanged = plan.matches.flatMap(({ base, next, isSameCode }) =>
    isSameCode ? [base.case.id, next.case.id] : [],
  );
  const rounds = measured.cases.filter((item) => isMeasured(item) && !unchanged.includes(item.id)).map(roundsHad);
  const untimed = listUntimed(plan, measured);
  const warnings = [
    ...measured.run.warnings,
    rounds.length > 0 && roundsWarning(plan, Math.floor(median(rounds))),
    ...(ending === 'time' ? shortfallWarnings(plan, measured) : []),
    ...activityWarnings(before, activity()),
    decideSideBySide(measured.machine, resources).warning,
    ...warningsAbout(measured),
    ...leakWarnings(measured),
  ];
  const result: Result = {
    ...measured,
    run: {
      ...measured.run,
      ending,
      time: options.time,
      precision: options.precision,
      ...(untimed.length > 0 && { untimed }),
      complete: true,
      warnings: unique(warnings.filter((warning) => typeof warning === 'string')),
    },
  };
  return withVerdicts(result, plan, bases);
}
