import { resolve } from 'node:path';
import { describeThrown, InputError } from '../../common/errors.ts';
import { claimFolder, refuseToOverwrite } from '../../measure/output.ts';
import { prepare } from '../../measure/session.ts';
import { findConfig, loadConfig } from '../../plan/config-file.ts';
import { checkOptions, FLAGS, tableReference } from '../../plan/options.ts';
import { planDigest } from '../../plan/plan.ts';
import { type Command, valued } from '../command.ts';
import { CASE_FLAGS, gateFlags, grouped, NATIVE_TABLES, RUN_FLAGS } from '../flags.ts';
import { forPair, writeNote } from '../resume.ts';
import { dryRun, measure } from '../run-plan.ts';

function reference(side: string, word: string | undefined): string {
  try {
    return tableReference(FLAGS)(word);
  } catch (thrown) {
    throw new InputError(`${side}: ${describeThrown(thrown)}`);
  }
}

const { table: _table, ...WORK_FLAGS } = CASE_FLAGS;

export const ab: Command = {
  name: 'ab',
  words: ['BASE NEW [SUITE...]', 2, Number.POSITIVE_INFINITY],
  summary: 'Measure two tables in pairs; exit 1 if NEW is slower',
  options: {
    ...WORK_FLAGS,
    ...RUN_FLAGS,
    out: { ...valued('a folder for result.json and report.html [none]'), group: RUN_FLAGS.out?.group },
    ...grouped(NATIVE_TABLES, {
      'base-cflags': valued('more flags for BASE alone: --base-cflags="-O2"'),
      'new-cflags': valued('the same for NEW'),
    }),
    ...gateFlags('time'),
  },
  examples: [
    ['ab old/mine.cpp mine.cpp', 'two versions of one table, on the gate suite'],
    ['ab mine.c mine.c --new-cflags="-O2"', 'one source, built two ways'],
    ['ab linear tuned --workload hit,miss --slots 2^20', 'two tables, on these cases'],
  ],
  async run({ flags: { config: named, dryRun: isDry, ...written }, words: [base, next, ...suites], json }, terminal) {
    const flags = checkOptions(written, FLAGS);
    const pair: [string, string] = [reference('BASE', base), reference('NEW', next)];
    const path = findConfig(named as string | undefined);
    const config = forPair(await loadConfig(path));
    if (!isDry) refuseToOverwrite(flags.out, flags.overwrite);
    const plan = await prepare({ suites, flags, config, pair }, terminal.signal);
    if (isDry) return dryRun(plan, json, terminal);
    function claim(): string {
      const folder = claimFolder(flags.out);
      const note = { from: process.cwd(), suites, flags: written, config: path ? resolve(path) : null, pair };
      writeNote(folder, { ...note, plan: planDigest(plan) });
      return folder;
    }
    return measure({ plan, json, claim: flags.out === undefined ? undefined : claim }, terminal);
  },
};
