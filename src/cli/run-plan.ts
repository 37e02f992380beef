// What `run` and `ab` share: from a command line to an exit code.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { unique } from '../common/collections.ts';
import { Interrupted } from '../common/errors.ts';
import { formatBytes, formatSeconds, plural } from '../common/units.ts';
import { claimFolder, refuseToOverwrite } from '../coordinator/output.ts';
import { NOTHING_YET, Scheduler } from '../coordinator/scheduler/scheduler.ts';
import { prepare, runSession, type Session } from '../coordinator/session.ts';
import { findConfig } from '../plan/config-file.ts';
import { settingsAmong } from '../plan/options.ts';
import { isRunnable, type Plan, planDigest } from '../plan/plan.ts';
import { planResources } from '../plan/resources.ts';
import { markSameCode } from '../plan/same-code.ts';
import { REPORT_FILE } from '../report/html.ts';
import { closingText, endingText } from '../report/terminal/ending.ts';
import { columns, paragraphs } from '../report/terminal/text.ts';
import { failures } from '../results/cases.ts';
import { RESULT_FILE, toJson } from '../results/file.ts';
import { describeKeyFile } from '../results/key-file-text.ts';
import { shellWord } from '../results/reproduce.ts';
import type { Result } from '../results/schema.ts';
import { type Arguments, EXIT, say, type Terminal, warn } from './command.ts';
import { verdictCode } from './outcome.ts';
import { progressDisplay } from './progress-bar.ts';
import { loadRequest, writeNote } from './resume.ts';

/** `rounds` is what every case gets: all its rounds where `isFixed`, and else the minimum. */
function forecastRun(plan: Plan) {
  const { workers, bytes, groupLimit } = planResources(plan);
  const scheduler = new Scheduler(plan, groupLimit);
  const { budget } = scheduler;
  const roundLimit = Math.max(0, ...plan.cases.filter(isRunnable).map(({ maxRounds }) => maxRounds));
  const rounds = Math.min(budget.owedRounds, roundLimit || Number.POSITIVE_INFINITY);
  const isFixed = rounds === roundLimit || rounds === budget.maxRounds.gate;
  return { workers, bytes, rounds, isFixed, ...scheduler.forecast({ ...NOTHING_YET, seconds: plan.seconds }) };
}

function describeForecast(plan: Plan): string {
  const { workers, seconds, bytes, rounds, isFixed, bound } = forecastRun(plan);
  const noun = plan.studies.length > 1 ? 'studies' : 'study';
  const studies = plan.studies.length > 0 ? ` and the ${plan.studies.join(', ')} ${noun}` : '';
  return `${plural(plan.cases.length, 'case')}${studies}, ${isFixed ? `${plural(rounds, 'round')}, ` : ''}${plural(workers, 'worker')}: ${bound} ${formatSeconds(seconds)}, and up to ${formatBytes(bytes)} of memory.`;
}

export function dryRun(plan: Plan, json: boolean, terminal: Terminal): number {
  const { seconds, bytes, workers, rounds } = forecastRun(plan);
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
      : paragraphs(keyFiles.map(describeKeyFile), columns(rows), [describeForecast(plan)]),
  );
  warn(terminal, plan.warnings);
  const failed = cases.filter(({ status }) => status === 'failed');
  for (const line of unique(failed.map(({ table, reason }) => `Cannot use the table ${table}: ${reason}`)))
    say(terminal, line);
  return failed.length > 0 ? EXIT.badInput : EXIT.fine;
}

/** `folder` is the result's, if it has one. */
export function conclude(result: Result, folder: string | undefined, given: Arguments, terminal: Terminal): number {
  const { changes, comparison, run } = result;
  const place = { result: folder, report: folder && join(folder, REPORT_FILE) };
  if (given.json) {
    terminal.out(toJson(result));
    terminal.err.write(closingText(result, place.report, true));
  } else terminal.out(`\n${endingText(result, place, given.flags.details === true)}`);
  warn(terminal, run.warnings);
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

/** Measures a plan, or under --dry-run shows it. */
export async function runAndReport(
  { plan, claim, earlier }: Session,
  given: Arguments,
  terminal: Terminal,
): Promise<number> {
  await markSameCode(plan);
  if (given.flags.dryRun) return dryRun(plan, given.json, terminal);
  say(terminal, describeForecast(plan));
  const progress = progressDisplay(terminal);
  let folder: string | undefined;
  const result = await runSession({
    plan,
    // The verdicts of a stopped run would be out of date after the next round.
    earlier: earlier && { ...earlier, changes: undefined, comparison: undefined },
    claim: claim && ((): string => (folder ??= claim())),
    signal: terminal.signal,
    say: (message) => say(terminal, message),
    onProgress: progress.show,
  }).finally(progress.stop);
  return conclude(result, folder, given, terminal);
}

/** Starts a run of the suites in `given.words`. With a `pair` it is an `ab`, which is saved only where --out asks. */
export async function planAndRun(given: Arguments, terminal: Terminal, pair?: [string, string]): Promise<number> {
  const { flags, words: suites } = given;
  const config = findConfig(flags.config) ?? null;
  const note = { from: process.cwd(), suites, flags: settingsAmong(flags), config, pair, plan: null };
  const request = await loadRequest(note);
  const { out, overwrite } = pair ? request.flags : { ...request.config, ...request.flags };
  if (!flags.dryRun) refuseToOverwrite(out, overwrite);
  function claim(plan?: Plan): string {
    const folder = claimFolder(out);
    writeNote(folder, { ...note, plan: plan ? planDigest(plan) : null });
    return folder;
  }
  try {
    const plan = await prepare(request, terminal.signal);
    return await runAndReport(
      { plan, claim: pair && out === undefined ? undefined : () => claim(plan) },
      given,
      terminal,
    );
  } catch (thrown) {
    // Stopped before its first save, as in a long compile. A requeued job will still ask to resume it.
    if (thrown instanceof Interrupted && !flags.dryRun && out !== undefined && !existsSync(join(out, RESULT_FILE)))
      say(terminal, `Nothing was measured yet. Go on with: hashbench run --resume ${shellWord(claim())}`);
    throw thrown;
  }
}
