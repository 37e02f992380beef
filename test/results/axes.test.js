// Every axis in the table reaches the help, the plan, the id, the heading, the filter, the CSV and the repeat command.
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { separateCores } from '../../src/machine/cores.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { toCsv } from '../../src/report/exports/csv.ts';
import { AXES, toFlagName, VARIANTS } from '../../src/results/axes.ts';
import { describeWork, searchText } from '../../src/results/cases.ts';
import { readResult } from '../../src/results/file.ts';
import { commandFor } from '../../src/results/reproduce.ts';
import { scratch } from '../support/command.js';
import { planBuiltIn } from '../support/plans.js';
import { makeCase, makeResult, steady } from '../support/results.js';

const FILES = {
  'log, 1.csv': `op,key,shop\n${Array.from({ length: 90 }, (_, i) => `${['set', 'get', 'cas'][i % 3]},${i % 31},s${i % 2}`).join('\n')}`,
  'keys.txt': '3\n5\n8\n13\n',
};
const TRACE = { trace: 'log, 1.csv', opMap: 'cas=set' };

/** For each axis, a value other than its default, and the flags under which that makes a difference. */
const EXAMPLES = {
  table: ['double'],
  workload: ['miss'],
  keyType: ['string'],
  keys: ['keys.txt', { load: 0.3 }],
  trace: [TRACE.trace, { opMap: 'cas=set' }],
  slots: ['2^9'],
  entries: [897, { load: 0.7 }],
  load: [0.9],
  hash: ['tabulation'],
  threads: [3],
  inputs: ['17M', { workload: 'udb3-count', inputs: '10M' }],
  valueBytes: [56, { keyType: 'u64' }],
  maps: [4, { entries: 10 }],
  grown: ['yes'],
  freshMemory: ['yes', { workload: 'insert' }],
  pressure: ['3M'],
  maxLoad: [0.7],
  pages: ['huge,small'],
  copies: [Math.min(separateCores().length, 2)],
  freshKeys: ['yes', { keyType: 'string' }],
  first: [60, TRACE],
  preload: [10, TRACE],
  opMap: ['cas=skip', TRACE],
  mapColumn: ['shop', TRACE],
};

async function planned(folder, flags) {
  const origin = { ...FLAGS, folder };
  return planBuiltIn({ suites: [], flags: checkOptions({ table: 'linear', ...flags }, origin), config: {} });
}

const asResult = (plan) =>
  makeResult(
    plan.cases.map((each) => makeCase(steady(5), each.case)),
    { keyFiles: plan.keyFileRecords, tables: plan.tables },
  );

/** The words of a command, as a shell splits them. */
async function wordsOf({ shell }, command) {
  return (await shell(`printf '%s\\n' ${command}`)).stdout.trimEnd().split('\n').slice(2);
}

async function idsPlannedBy(place, command) {
  const { data } = await place.json(...(await wordsOf(place, command)), '--dry-run');
  return data.cases.map(({ id }) => id);
}

// On one core, --copies has no other value.
test.each(Object.keys(AXES).filter((name) => name !== 'copies' || EXAMPLES.copies[0] > 1))(
  'the axis %s is not forgotten anywhere',
  async (name) => {
    const place = scratch(FILES);
    const [value, others = {}] = EXAMPLES[name];
    const plans = [await planned(place.folder, others), await planned(place.folder, { ...others, [name]: value })];
    const [plain, result] = plans.map(asResult);
    const [before] = plain.cases;
    const [item] = result.cases;
    expect((await place.hashbench('run', '--help')).stdout).toContain(`--${toFlagName(name)} `);
    expect(plans[1].warnings.join()).not.toContain('does not apply');
    expect(item.id).not.toBe(before.id);
    if (!['table', 'hash'].includes(name)) expect(describeWork(item)).not.toBe(describeWork(before));
    expect(await idsPlannedBy(place, commandFor(result, [item]))).toContain(item.id);
    if (!(name in VARIANTS)) return;
    expect(searchText(item)).toContain(toFlagName(name));
    expect(Papa.parse(toCsv(result), { header: true }).data[0][name]).toBe(String(item[name]));
  },
);

test('the command for a case of ab runs both sides, each with its own compiler flags', () => {
  const record = (name, ...flags) => ({ name, argument: '/x/a.c', flags: ['-O3', '-std=gnu11', '-I.', ...flags] });
  const pair = ['a (base)', 'a (new)'];
  const result = makeResult([makeCase(steady(1), { table: pair[0], hash: 'own' })], {
    run: { pair },
    tables: [record(pair[0]), record(pair[1], '-O2')],
  });
  expect(commandFor(result, result.cases)).toMatch(
    / ab \/x\/a.c \/x\/a.c .* --base-cflags=-I. '--new-cflags=-I. -O2'$/,
  );
});

test.each([
  [{ freshMemory: 'yes' }, '--fresh-memory does not apply to hit.'],
  [{ grown: 'no,yes', workload: 'insert' }, '--grown does not apply to insert.'],
  [{ ...TRACE, maps: 4 }, '--maps does not apply to trace on log, 1.csv.'],
  [{ ...TRACE, load: '0.1,0.9' }, '--load does not apply to trace on log, 1.csv.'],
  [{ entries: 99, workload: 'grow', load: '0.1,0.9' }, '--load does not apply to grow from empty.'],
  [{ keys: 'keys.txt', slots: '64,128' }, '--slots does not apply to hit on keys.txt.'],
  [{ workload: 'udb3-count', keyType: 'u64' }, '--key-type does not apply to udb3-count.'],
  [{ freshKeys: 'no,yes' }, '--fresh-keys does not apply to u32 keys.'],
  [{ freshKeys: 'yes', keyType: 'string', workload: 'iterate' }, '--fresh-keys does not apply to iterate.'],
  [{ inputs: '10M' }, '--inputs does not apply to hit.'],
  [{ keyColumn: 'x,y' }, '--key-column does not apply to generated keys.'],
  [{ preload: 5 }, '--preload does not apply to hit.'],
  [{ table: 'js-map', hash: 'mix,tabulation' }, '--hash does not apply to js-map.'],
])('%j makes one case, and a note', async (flags, note) => {
  const { cases, warnings } = await planned(scratch(FILES).folder, flags);
  expect(cases).toHaveLength(1);
  expect(warnings.join()).toContain(note);
});

test('a JavaScript table cannot have fresh memory', async () => {
  const { cases } = await planned('.', { table: 'js-map', workload: 'insert', freshMemory: 'yes' });
  expect(cases).toMatchObject([{ status: 'infeasible', reason: expect.stringContaining('--fresh-memory is for') }]);
});

test("a trace that an earlier release stored is read with today's id, and so is a pattern for it", async () => {
  const place = scratch(FILES);
  const plan = await planned(place.folder, { ...TRACE, preload: 10 });
  const { preload: _preload, opMap: _opMap, ...item } = plan.cases[0].case;
  const old = (load) => makeCase(steady(5), { ...item, id: `linear/mix/u32/log, 1.csv/trace/${load}` });
  const path = place.write('result.json', makeResult([old(0.1), old(0.9)], { keyFiles: plan.keyFileRecords }));
  expect(readResult(path).cases.map(({ id }) => id)).toEqual([
    'linear/mix/u32/log, 1.csv/trace/auto/preload10/ops:cas=set',
    old(0.9).id,
  ]);
  expect(item.id).toBe(readResult(path).cases[0].id);
  const { thresholds } = checkOptions({ thresholds: [{ cases: '*/trace/0.45', threshold: 0.1 }] }, FLAGS);
  expect(thresholds[0].cases).toBe('*/trace/auto');
});

test("the CSV has the machine, the ratio against the reference, and the table's commit", () => {
  const cases = [makeCase(steady(10)), makeCase(steady(20), { table: 'mine' })];
  const tables = [{ name: 'mine', argument: '/x/mine.c', commit: 'abc' }];
  const { data } = Papa.parse(toCsv(makeResult(cases, { tables, run: { reference: 'mine' } })), { header: true });
  expect(data[0]).toMatchObject({ machine: 'A processor', reference: cases[1].id, ratio: '0.5', verdict: 'faster' });
  expect(data[1].commit).toBe('abc');
});
