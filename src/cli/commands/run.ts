import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, Interrupted } from '../../common/errors.ts';
import { refuseIfInUse } from '../../measure/folder-lock.ts';
import { claimFolder, refuseToOverwrite, saveWithReport } from '../../measure/output.ts';
import { prepare } from '../../measure/session.ts';
import { VERSION } from '../../measure/start.ts';
import { findConfig, loadConfig } from '../../plan/config-file.ts';
import { checkOptions, FLAGS } from '../../plan/options.ts';
import { type Plan, planDigest } from '../../plan/plan.ts';
import { isFolder, RESULT_FILE, RESUME_FILE, readResult } from '../../results/file.ts';
import { shellWord } from '../../results/reproduce.ts';
import { METHOD_VERSION } from '../../results/versions.ts';
import { type Arguments, type Command, say, type Terminal, valued } from '../command.ts';
import { CASE_FLAGS, DETAILS, FORCE, gateFlags, grouped, LONG_RUNS, REFERENCE, RUN_FLAGS, THE_RUN } from '../flags.ts';
import { forPair, readNote, writeNote } from '../resume.ts';
import { conclude, dryRun, measure } from '../run-plan.ts';

async function start(
  { flags: { config: named, dryRun: isDry, details, ...written }, words: suites, json }: Arguments,
  terminal: Terminal,
): Promise<number> {
  const flags = checkOptions(written, FLAGS);
  const path = findConfig(named as string | undefined);
  const config = await loadConfig(path);
  const { out, overwrite } = { ...config, ...flags };
  if (!isDry) refuseToOverwrite(out, overwrite);
  function claim(plan: Plan | undefined): string {
    const folder = claimFolder(out);
    const digest = plan ? planDigest(plan) : null;
    writeNote(folder, {
      from: process.cwd(),
      suites,
      flags: written,
      config: path ? resolve(path) : null,
      plan: digest,
    });
    return folder;
  }
  try {
    const plan = await prepare({ suites, flags, config }, terminal.signal);
    if (isDry) return dryRun(plan, json, terminal);
    return await measure({ plan, json, isDetailed: details === true, claim: () => claim(plan) }, terminal);
  } catch (thrown) {
    // Stopped before its first save, as in a long compile. A requeued job will still ask to resume it.
    if (thrown instanceof Interrupted && !isDry && out !== undefined && !existsSync(join(out, RESULT_FILE)))
      say(terminal, `Nothing was measured yet. Go on with: hashbench run --resume ${shellWord(claim(undefined))}`);
    throw thrown;
  }
}

/** Flags given now go over the first ones, but must leave the plan as it was. */
async function resume(
  place: string,
  { flags: { config: _config, dryRun: isDry, details, ...written }, json }: Arguments,
  terminal: Terminal,
): Promise<number> {
  const folder = existsSync(place) && !isFolder(place) ? dirname(place) : place;
  if (!isDry) refuseIfInUse(folder);
  const hasOnlyNote = !existsSync(join(folder, RESULT_FILE)) && existsSync(join(folder, RESUME_FILE));
  const earlier = hasOnlyNote ? undefined : readResult(folder);
  if (earlier?.run.complete) {
    say(terminal, `${folder} is already complete.`);
    if (existsSync(join(folder, RESUME_FILE))) saveWithReport(folder, earlier);
    return conclude(earlier, { folder, json, isDetailed: details === true }, terminal);
  }
  const note = readNote(folder);
  if (earlier?.run.version && earlier.run.version !== VERSION)
    throw new InputError(
      `${folder} was started by hashbench ${earlier.run.version}, whose rounds are not like those of ${VERSION}. Finish it with that version, or start again with --out and --overwrite.`,
    );
  if (earlier && earlier.run.method !== METHOD_VERSION)
    throw new InputError(
      `${folder} was started by a hashbench with another method of timing. Finish it with that one, or start again with --out and --overwrite.`,
    );
  const flags = { ...checkOptions(note.flags, { ...FLAGS, folder: note.from }), ...checkOptions(written, FLAGS) };
  const { suites, pair } = note;
  const config = await loadConfig(note.config ?? undefined);
  const plan = await prepare({ suites, flags, config: pair ? forPair(config) : config, pair }, terminal.signal);
  if (note.plan !== null && planDigest(plan) !== note.plan)
    throw new InputError(
      `The flags, config or key files are not those that ${folder} was started with. Give --resume alone and undo the changes, or start again.`,
    );
  function claim(): string {
    writeNote(claimFolder(folder), { ...note, plan: planDigest(plan) });
    return folder;
  }
  return isDry
    ? dryRun(plan, json, terminal)
    : measure({ plan, json, isDetailed: details === true, earlier, claim }, terminal);
}

export const run: Command = {
  name: 'run',
  words: ['[SUITE...]', 0, Number.POSITIVE_INFINITY],
  summary: 'Measure, and write result.json and report.html',
  options: {
    ...CASE_FLAGS,
    ...RUN_FLAGS,
    ...grouped(THE_RUN, { ...REFERENCE, ...DETAILS }),
    ...grouped(LONG_RUNS, {
      shard: valued('K/N: run part K of N, for "merge" to join'),
      resume: valued("an interrupted run's folder, to finish"),
    }),
    ...gateFlags('all but the last', { baseline: valued('a result, or a folder of them, to compare with'), ...FORCE }),
  },
  examples: [
    ['run', 'the default suites, in under two minutes'],
    ['run load --table linear,robin-hood', 'one suite, on two tables'],
    ['run --table ./mine.ts,tuned --keys ids.txt', 'your table on your keys'],
    ['run gate --baseline nights/', 'exit 1 if slower than recent nights'],
  ],
  run({ flags: { resume: place, ...flags }, ...rest }, terminal) {
    return place === undefined
      ? start({ ...rest, flags }, terminal)
      : resume(String(place), { ...rest, flags }, terminal);
  },
};
