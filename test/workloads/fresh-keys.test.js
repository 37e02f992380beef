// --fresh-keys: which cases it makes, what a table is given, and what the run then says.
import { closeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.ts';
import { pack, unpack } from '../../src/keys/files/packed-keys.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import { readTrace } from '../../src/keys/traces/read.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { describeEffects } from '../../src/report/wording/effects.ts';
import { Workspace } from '../../src/shared-memory.ts';
import { javascriptInstance, loadJavascriptTable } from '../../src/tables/javascript/instance.ts';
import { workloadNamed } from '../../src/workloads/registry.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { scratch } from '../support/command.js';
import { planBuiltIn } from '../support/plans.js';
import { makeCase, makeResult, steady } from '../support/results.js';

const FILES = { 'words.csv': 'set,ann\nget,ann\nget,bob\n', 'numbers.csv': 'set,1\nget,1\nget,2\n' };

function plan(flags) {
  const origin = { ...FLAGS, folder: scratch(FILES).folder };
  return planBuiltIn({ suites: [], flags: checkOptions(flags, origin), config: {} });
}

test.each([
  [{ trace: 'words.csv', table: 'js-map' }, ['auto', 'auto/fresh-keys'], ['freshKeys']],
  [{ trace: 'words.csv', table: 'js-map', first: 2 }, ['auto/first2', 'auto/first2/fresh-keys'], ['freshKeys']],
  [{ trace: 'words.csv', table: 'js-map', freshKeys: 'no' }, ['auto'], []],
  [{ trace: 'words.csv', table: 'js-map', freshKeys: 'yes' }, ['auto/fresh-keys'], []],
  [{ trace: 'words.csv', table: 'linear' }, ['auto'], []],
  [{ trace: 'numbers.csv', table: 'js-map' }, ['auto'], []],
])('the replay %j has the cases %j', async (flags, ends, varied) => {
  const planned = await plan(flags);
  expect(planned.cases.map((each) => each.case.id.split('/trace/')[1])).toEqual(ends);
  expect(planned.varied).toEqual(varied);
});

test('fresh keys are timed on the JavaScript tables, unless others are named', async () => {
  const { cases } = await plan({ keyType: 'string', freshKeys: 'yes' });
  expect(cases.map((each) => each.case.table)).toEqual(['js-map', 'js-tuned']);
});

test.each(['hit', 'miss', 'chain', 'mixed', 'insert', 'delete', 'churn'])(
  'in %s, each string is made anew for each use, off the clock',
  async (name) => {
    const workspace = new Workspace();
    const definition = { name: 'map', create: () => new Map() };
    const table = javascriptInstance(await loadJavascriptTable(definition, 'string'), 'string', workspace);
    const input = { workspace, source: patternSource('uniform', 'string', 1), random: new Random(1, 'queries') };
    const workload = workloadNamed(name).prepare({ ...input, slots: 2048, entries: 700, listLength: 1200 });
    workload.setUp?.(table);
    let now = 0;
    const { renewKeys } = table;
    table.renewKeys = (keys) => {
      now += keys.count;
      return renewKeys(keys);
    };
    const timer = new BatchTimer(table, workload, { freshKeys: true, clock: () => now });
    // Each batch checks its own answers.
    expect(timer.runBatch()).toBe(0);
    expect(timer.runBatch()).toBe(0);
    expect(now).toBe(2 * workload.operations);
  },
);

test('a run of both kinds of keys names the winner of each, and the programs that each fits', async () => {
  const { cases, varied, keyFileRecords } = await plan({ trace: 'words.csv', table: 'js-map,js-tuned' });
  const times = [30, 60, 90, 60];
  const result = makeResult(
    cases.map((each, index) => makeCase(steady(times[index]), each.case)),
    { run: { varied }, keyFiles: keyFileRecords },
  );
  const text = JSON.stringify(describeEffects(result));
  expect(text).toMatch(/With reused keys, js-map is fastest, but with fresh keys, js-tuned is 1.50x/);
  expect(text).toMatch(/Go by fresh keys if your program has just parsed/);
});

test.each([
  ["today's logMap", '# javascript 1 1\n# lives', true],
  ["an earlier release's logMap", '# javascript 1 1', undefined],
  ['the C++ logger', '# c++\n# lives', undefined],
])('a trace of %s says whether equal reused keys are one object', async (_, head, isInterned) => {
  const { path } = scratch({ 'trace.csv': `op,key,map\n${head}\nset,"ann",0\nget,"ann",0\n` });
  const { keys, trace } = await readTrace(path('trace.csv'), {});
  const packed = pack(keys, 'string', trace);
  expect(unpack(packed).trace.isInterned || undefined).toBe(isInterned);
  closeSync(packed.descriptor);
});
