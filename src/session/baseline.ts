// `run --baseline`: a suspect is measured again before it raises the alarm.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { compareResults, RECENT_RUNS, type Rules, type Verdicts } from '../analysis/compare.ts';
import { InputError } from '../common/errors.ts';
import { plural } from '../common/units.ts';
import { groupKey } from '../plan/groups.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { scheduleOf } from '../plan/schedule.ts';
import { hardwareChanges } from '../results/environment.ts';
import { isFolder, RESULT_FILE, readResult } from '../results/file.ts';
import { resultsIn } from '../results/folder.ts';
import type { Machine } from '../results/machine-schema.ts';
import { shellWord } from '../results/reproduce.ts';
import type { Result } from '../results/schema.ts';
import { Progress } from '../run/coordinator/progress.ts';
import { runRounds } from '../run/coordinator/rounds.ts';

/** Fixed beforehand: measuring until a difference shows, or goes away, would decide the verdict. */
export const CONFIRMING_ROUNDS = 15;

/** One result, or a folder's recent complete runs, oldest first. Runs on this hardware are preferred. */
export function readBaseline(
  path: string,
  machine: Machine,
  warn: (message: string) => void,
  notAfter?: string,
): Result[] {
  if (!isFolder(path) || existsSync(join(path, RESULT_FILE))) return [readResult(path)];
  const skipped: string[] = [];
  const [own, others]: [Result[], Result[]] = [[], []];
  for (const result of resultsIn(path, skipped)) {
    if (
      !result.run.complete ||
      result.run.pair ||
      (notAfter && Date.parse(result.run.startedAt) >= Date.parse(notAfter))
    )
      continue;
    const kept = hardwareChanges(result.machine, machine).length === 0 ? own : others;
    kept.push(result);
    kept.sort((left, right) => Date.parse(left.run.startedAt) - Date.parse(right.run.startedAt));
    if (kept.length > RECENT_RUNS) kept.shift();
  }
  for (const message of skipped) warn(`Skipped: ${message}`);
  if (own.length + others.length === 0)
    throw new InputError(
      `${path} holds no complete earlier result. Make one first, with "hashbench run --out ${shellWord(join(path, 'first'))}".`,
    );
  return own.length > 0 ? own : others;
}

export async function confirmedVerdicts(
  run: { plan: Plan; result: Result; bases: Result[]; rules: Rules },
  say: (message: string) => void,
  signal?: AbortSignal,
): Promise<Verdicts> {
  const { plan, result, bases, rules } = run;
  const first = compareResults(bases, result, rules);
  // With too few rounds for a verdict, whatever looks slower is a suspect.
  const suspects = first.changes.filter(
    ({ verdict, metric, ratio, low }) =>
      metric === 'time' && (verdict === 'slower' || (low === null && (ratio ?? 0) > 1 + rules.threshold)),
  );
  if (suspects.length === 0) return first;
  say(`Measuring ${plural(suspects.length, 'suspect')} again, in ${CONFIRMING_ROUNDS} new rounds...`);

  // A suspect's neighbours run too: they share the caches with it, as they did in the baseline.
  const runnable = plan.cases.filter(isRunnable);
  const groups = new Set(
    runnable
      .filter((planned) => suspects.some(({ id }) => id === planned.case.id))
      .map((planned) => groupKey(planned.case)),
  );
  const isOk = (id: string): boolean => result.cases.some((item) => item.id === id && item.status === 'ok');
  const cases = runnable
    .filter((planned) => groups.has(groupKey(planned.case)) && isOk(planned.case.id))
    .map((planned) => ({ ...planned, rounds: CONFIRMING_ROUNDS }));
  const again: Plan = { ...plan, cases, studies: [], rounds: CONFIRMING_ROUNDS };
  const progress = new Progress(again, { ...result, run: { ...result.run, calibration: {} }, cases: [] });
  await runRounds({ plan: again, schedule: scheduleOf(again), progress }, () => {}, signal);

  const second = compareResults(bases, progress.snapshot(), { ...rules, cases: first.changes.length });
  const changes = first.changes.map((change) => {
    const confirmed = suspects.includes(change) && second.changes.find(({ id }) => id === change.id);
    if (!confirmed) return change;
    const note = `${confirmed.verdict === 'slower' ? 'confirmed' : 'not confirmed'} in ${CONFIRMING_ROUNDS} new rounds`;
    return {
      ...confirmed,
      reason: [note, confirmed.reason].filter(Boolean).join('; '),
      rounds: progress.snapshot().cases.find(({ id }) => id === change.id)?.rounds,
    };
  });
  return { changes, comparison: first.comparison };
}
