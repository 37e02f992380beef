import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { ONCE, scratch } from '../support/command.js';
import { runCases } from '../support/runs.js';
import { mapClass } from '../support/sources.js';

test('a trace of two maps is replayed with a preload, in fresh memory and under pressure', async () => {
  const lines = range(4000).map((index) => {
    const map = index % 2;
    if (index % 500 === 499) return `${index % 3 ? 'iterate' : 'clear'},,${map}`;
    return `${['upsert', 'get', 'get', 'delete', 'set'][index % 5]},${((index * index) % 211) - 100},${map}`;
  });
  const files = { 'log.csv': `op,key,map\n${lines.join('\n')}`, 'w.mjs': mapClass('clear() {}') };
  const flags = ['--trace', 'log.csv', '--preload', '700', '--fresh-memory', 'no,yes', '--pressure', '0,1M'];
  const cases = await runCases(files, ...flags, '--table', 'linear,js-map,w.mjs');
  expect(cases.map(({ table, status }) => `${table} ${status}`).sort()).toEqual(
    ['js-map infeasible', 'js-map ok', 'linear ok', 'linear ok', 'w failed', 'w infeasible'].flatMap((line) => [
      line,
      line,
    ]),
  );
  expect((await scratch(files).json('run', '--trace', 'log.csv', '--dry-run')).data.trace).toMatchObject({
    operations: 4000,
    maps: 2,
  });
});

test('a trace is replayed on kernels and JavaScript, a wrong table fails it, and no key is kept', async () => {
  const lines = range(3000).map(
    (index) => `${['set', 'get', 'get', 'del', 'set'][index % 5]},secret${(index * index) % 211}`,
  );
  const wrong =
    "export default { name: 'wrong', create: () => new (class extends Map { delete(key) { return this.has(key); } })() }";
  const { code, data, stdout } = await scratch({ 'log.csv': lines.join('\n'), 'w.mjs': wrong }).json(
    'run',
    ...ONCE,
    '--trace',
    'log.csv',
    '--table',
    'linear,cuckoo,trie,js-map,w.mjs',
  );
  expect(code).toBe(3);
  const statuses = ['ok', 'ok', 'ok', 'ok', 'failed'];
  // Strings are replayed with reused keys, and then with fresh ones.
  expect(data.cases.map(({ status }) => status)).toEqual([...statuses, ...statuses]);
  expect(data.cases[0].id).toBe('linear/mix/string/log.csv/trace/auto');
  expect(String(data.run.warnings)).toContain('branch predictor');
  expect(stdout).not.toContain('secret');
});
