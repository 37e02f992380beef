// What `run` and `ab` share: from a plan to an exit code.

import { join } from 'node:path';
import { unique } from '../common/collections.ts';
import { formatBytes, formatSeconds, plural } from '../common/units.ts';
import { NOTHING_YET, schedulerOf } from '../measure/scheduler.ts';
import { runSession } from '../measure/session.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { resourcesOf } from '../plan/resources.ts';
import { REPORT_FILE } from '../report/html.ts';
import { closingText, endingText } from '../report/terminal/ending.ts';
import { columns, paragraphs } from '../report/terminal/text.ts';
import { failures } from '../results/cases.ts';
import { toJson } from '../results/file.ts';
import { describeKeyFile } from '../results/key-file-text.ts';
import { shellWord } from '../results/reproduce.ts';
import type { Result } from '../results/schema.ts';
import { EXIT, say, type Terminal } from './command.ts';
import { verdictCode } from './outcome.ts';
import { progressDisplay } from './progress-bar.ts';

/** `rounds` is what every case gets: all its rounds where `isFixed`, and else the least. */
function outlookOf(plan: Plan) {
  const { workers, bytes, groupLimit } = resourcesOf(plan);
  const { budget, timeLeft } = schedulerOf(plan, groupLimit);
  const most = Math.max(0, ...plan.cases.filter(isRunnable).map(({ mostRounds }) => mostRounds));
  const rounds = Math.min(budget.owedRounds, most || Number.POSITIVE_INFINITY);
  const isFixed = rounds === most || rounds === budget.mostRounds.gate;
  return { workers, bytes, rounds, isFixed, ...timeLeft({ ...NOTHING_YET, seconds: plan.seconds }) };
}

function forecast(plan: Plan): string {
  const { workers, seconds, bytes, rounds, isFixed, isUpperBound } = outlookOf(plan);
  const studies =
    plan.studies.length > 0
      ? ` and the ${plan.studies.join(', ')} ${plan.studies.length > 1 ? 'studies' : 'study'}`
      : '';
  return `${plural(plan.cases.length, 'case')}${studies}, ${isFixed ? `${plural(rounds, 'round')}, ` : ''}${plural(workers, 'worker')}: ${isUpperBound ? 'at most' : 'about'} ${formatSeconds(seconds)}, and up to ${formatBytes(bytes)} of memory.`;
}

export function dryRun(plan: Plan, json: boolean, terminal: Terminal): number {
  const { seconds, bytes, workers, rounds } = outlookOf(plan);
  const cases = plan.cases.map((planned) =>
    isRunnable(planned)
      ? { ...planned.case, status: 'planned', reason: null, bytes: Math.ceil(planned.tableBytes + planned.inputBytes) }
      : { ...planned.case, status: planned.status, reason: planned.reason, bytes: null },
  );
  const { profile, seed, studies, keyFileRecords: keyFiles } = plan;
  const rows = cases.map((item) => [item.id, item.bytes ? formatBytes(item.bytes) : `${item.status}: ${item.reason}`]);
  terminal.out(
    json
      ? toJson({
          profile,
          seed,
          rounds,
          workers,
          seconds: Math.ceil(seconds),
          bytes: Math.ceil(bytes),
          studies,
          keyFiles,
          trace: keyFiles.find((file) => file.trace)?.trace,
          cases,
        })
      : paragraphs(keyFiles.map(describeKeyFile), columns(rows), [forecast(plan)]),
  );
  const failed = cases.filter(({ status }) => status === 'failed');
  for (const line of unique(failed.map(({ table, reason }) => `Cannot use the table ${table}: ${reason}`)))
    say(terminal, line);
  return failed.length > 0 ? EXIT.badInput : EXIT.fine;
}

export interface Measuring {
  plan: Plan;
  json: boolean;
  isDetailed?: boolean;
  claim?(): string;
  earlier?: Result;
}

export interface Ending {
  /** The result's folder, if it has one. */
  folder: string | undefined;
  json: boolean;
  isDetailed?: boolean;
}

export function conclude(result: Result, { folder, json, isDetailed = false }: Ending, terminal: Terminal): number {
  const { changes, comparison, run } = result;
  for (const warning of run.warnings) say(terminal, `Warning: ${warning}`);
  const place = { result: folder, report: folder && join(folder, REPORT_FILE) };
  if (json) {
    terminal.out(toJson(result));
    terminal.err.write(closingText(result, place.report, true));
  } else terminal.out(`\n${endingText(result, place, isDetailed)}`);
  if (!run.complete) {
    say(
      terminal,
      `Interrupted.${folder === undefined ? '' : ` What was measured is saved; finish it with: hashbench run --resume ${shellWord(folder)}`}`,
    );
    return EXIT.interrupted;
  }
  if (failures(result).length > 0) return EXIT.failed;
  return changes && comparison ? verdictCode({ changes, comparison }, terminal) : EXIT.fine;
}

export async function measure(
  { plan, json, isDetailed, claim, earlier }: Measuring,
  terminal: Terminal,
): Promise<number> {
  say(terminal, forecast(plan));
  const progress = progressDisplay(terminal);
  let folder: string | undefined;
  const claimOnce = claim && ((): string => (folder ??= claim()));
  const session = {
    plan,
    earlier,
    claim: claimOnce,
    signal: terminal.signal,
    say: (message: string) => say(terminal, message),
    onProgress: progress.show,
  };
  const result = await runSession(session).finally(progress.stop);
  return conclude(result, { folder, json, isDetailed }, terminal);
}
