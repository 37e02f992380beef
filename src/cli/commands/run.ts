import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { refuseIfInUse } from '../../coordinator/folder-lock.ts';
import { claimFolder, saveWithReport } from '../../coordinator/output.ts';
import { prepare } from '../../coordinator/session.ts';
import { VERSION } from '../../coordinator/start.ts';
import { planDigest } from '../../plan/plan.ts';
import { isFolder, RESULT_FILE, RESUME_FILE, readResult } from '../../results/file.ts';
import { METHOD_VERSION } from '../../results/versions.ts';
import { type Arguments, type Command, say, type Terminal, valued } from '../command.ts';
import { CASE_FLAGS, DETAILS, gateFlags, grouped, LONG_RUNS, RUN_FLAGS, settingFlags, THE_RUN } from '../flags.ts';
import { loadRequest, readNote, writeNote } from '../resume.ts';
import { conclude, planAndRun, runAndReport } from '../run-plan.ts';

/** Flags given now go over the first ones, but must leave the plan as it was. */
async function resume(place: string, given: Arguments, terminal: Terminal): Promise<number> {
  const folder = existsSync(place) && !isFolder(place) ? dirname(place) : place;
  if (!given.flags.dryRun) refuseIfInUse(folder);
  const hasOnlyNote = !existsSync(join(folder, RESULT_FILE)) && existsSync(join(folder, RESUME_FILE));
  const earlier = hasOnlyNote ? undefined : readResult(folder);
  if (earlier?.run.complete) {
    say(terminal, `${folder} is already complete.`);
    if (existsSync(join(folder, RESUME_FILE))) saveWithReport(folder, earlier);
    return conclude(earlier, folder, given, terminal);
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
  const request = await loadRequest(note);
  const plan = await prepare({ ...request, flags: { ...request.flags, ...given.settings } }, terminal.signal);
  if (note.plan !== null && planDigest(plan) !== note.plan)
    throw new InputError(
      `The flags, config or key files are not those that ${folder} was started with. Give --resume alone and undo the changes, or start again.`,
    );
  function claim(): string {
    writeNote(claimFolder(folder), { ...note, plan: planDigest(plan) });
    return folder;
  }
  return runAndReport({ plan, earlier, claim }, given, terminal);
}

export const runCommand: Command = {
  name: 'run',
  words: ['[SUITE...]', 0, Number.POSITIVE_INFINITY],
  summary: 'Measure, and write result.json and report.html',
  options: {
    ...CASE_FLAGS,
    ...RUN_FLAGS,
    ...grouped(THE_RUN, { ...settingFlags('reference', 'refine'), ...DETAILS }),
    ...grouped(LONG_RUNS, { ...settingFlags('shard'), resume: valued("an interrupted run's folder, to finish") }),
    ...gateFlags('all but the last', settingFlags('baseline', 'force')),
  },
  examples: [
    ['run', 'the default suites, in under two minutes'],
    ['run load --table linear,robin-hood', 'one suite, on two tables'],
    ['run --table ./mine.ts,tuned --keys ids.txt', 'your table on your keys'],
    ['run gate --baseline nights/', 'exit 1 if slower than recent stored runs'],
  ],
  run: (given, terminal) =>
    given.flags.resume === undefined
      ? planAndRun(given, terminal)
      : resume(String(given.flags.resume), given, terminal),
};
