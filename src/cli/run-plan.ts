// What `run` and `ab` share: from a plan to an exit code.
import { join } from 'node:path';
import { formatBytes, formatSeconds, plural } from '../common/units.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { scheduleOf } from '../plan/schedule.ts';
import { REPORT_FILE } from '../report/html.ts';
import { summaryText, verdictsText } from '../report/terminal.ts';
import { columns, paragraphs, titled } from '../report/text.ts';
import { describeKeyFile, failures } from '../results/cases.ts';
import { toJson } from '../results/file.ts';
import { shellWord } from '../results/reproduce.ts';
import type { Result } from '../results/schema.ts';
import { runSession } from '../session/session.ts';
import { EXIT, say, type Terminal } from './command.ts';
import { verdictCode } from './outcome.ts';
import { progressDisplay } from './progress-bar.ts';

function forecast(plan: Plan): string {
  const { workers, seconds, bytes } = scheduleOf(plan);
  const studies =
    plan.studies.length > 0
      ? ` and the ${plan.studies.join(', ')} ${plan.studies.length > 1 ? 'studies' : 'study'}`
      : '';
  return `${plural(plan.cases.length, 'case')}${studies}, ${plural(plan.rounds, 'round')}, ${plural(workers, 'worker')}: about ${formatSeconds(seconds)}, and up to ${formatBytes(bytes)} of memory.`;
}

export function dryRun(plan: Plan, json: boolean, terminal: Terminal): number {
  const { seconds, bytes, workers } = scheduleOf(plan);
  const cases = plan.cases.map((planned) =>
    isRunnable(planned)
      ? { ...planned.case, status: 'planned', reason: null, bytes: Math.ceil(planned.tableBytes + planned.inputBytes) }
      : { ...planned.case, status: planned.status, reason: planned.reason, bytes: null },
  );
  const { profile, seed, rounds, studies, keyFileRecords: keyFiles } = plan;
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
          cases,
        })
      : paragraphs(keyFiles.map(describeKeyFile), columns(rows), [forecast(plan)]),
  );
  return EXIT.fine;
}

export interface Measuring {
  plan: Plan;
  json: boolean;
  claim?(): string;
  earlier?: Result;
}

export function conclude(result: Result, folder: string | undefined, json: boolean, terminal: Terminal): number {
  const { changes, comparison, run } = result;
  for (const warning of run.warnings) say(terminal, `Warning: ${warning}`);
  const failed = titled('Failed', failures(result));
  const place = folder === undefined ? [] : [`Report: ${join(folder, REPORT_FILE)}`];
  const verdicts = changes && comparison && verdictsText(changes, comparison);
  if (json) terminal.out(toJson(result));
  else terminal.out(`\n${[run.pair && verdicts ? '' : summaryText(result), verdicts].filter(Boolean).join('\n')}\n`);
  if (place.length + failed.length > 0)
    (json ? (text: string) => terminal.err.write(text) : terminal.out)(paragraphs(place, failed));
  if (!run.complete) {
    say(
      terminal,
      `Interrupted.${folder === undefined || run.pair ? '' : ` What was measured is saved; finish it with: hashbench run --resume ${shellWord(folder)}`}`,
    );
    return EXIT.interrupted;
  }
  if (failed.length > 0) return EXIT.failed;
  return changes && comparison ? verdictCode(changes, comparison, terminal) : EXIT.fine;
}

export async function measure({ plan, json, claim, earlier }: Measuring, terminal: Terminal): Promise<number> {
  say(terminal, forecast(plan));
  const progress = progressDisplay(terminal, scheduleOf(plan).seconds);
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
  return conclude(result, folder, json, terminal);
}
