import { describeThrown, InputError } from '../../common/errors.ts';
import { FLAGS, tableReference } from '../../plan/options.ts';
import { type Command, valued } from '../command.ts';
import { CASE_FLAGS, gateFlags, grouped, NATIVE_TABLES, RUN_FLAGS, settingFlags } from '../flags.ts';
import { planAndRun } from '../run-plan.ts';

function reference(side: string, word: string | undefined): string {
  try {
    return tableReference(word, FLAGS);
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
    ...grouped(NATIVE_TABLES, settingFlags('baseCflags', 'newCflags')),
    ...gateFlags('time'),
  },
  examples: [
    ['ab old/mine.cpp mine.cpp', 'two versions of one table, on the gate suite'],
    ['ab mine.c mine.c --new-cflags="-O2"', 'one source, built two ways'],
    ['ab linear tuned --workload hit,miss --slots 2^20', 'two tables, on these cases'],
  ],
  run: ({ words: [base, next, ...suites], ...given }, terminal) =>
    planAndRun({ ...given, words: suites }, terminal, [reference('BASE', base), reference('NEW', next)]),
};
