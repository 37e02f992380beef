import { expect, test } from 'vitest';
import { javascriptInstance, loadJavascriptTable } from '../../src/tables/javascript/instance.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { expectSet, runCases } from '../support/runs.js';
import { mapClass } from '../support/sources.js';
import { prepareWorkload, workspace } from '../support/tables.js';

test('a JavaScript set runs the workloads that a set has', () => expectSet('keys.mjs', 'export default Set;'));

test('a function or a class is a table, named after its file, and a persistent map gets a hint', async () => {
  const files = {
    'made.mjs': 'export default () => new Map();',
    'class.mjs': 'export default class Mine extends Map { constructor() { super(); } }',
    'plain.mjs': 'export default class extends Map {}',
    'persistent.mjs': mapClass('set(key, value) { return new Map(this).set(key, value); }'),
  };
  expect(await runCases(files, '--table', Object.keys(files).join(), '--entries', '100')).toMatchObject([
    { table: 'made', status: 'ok' },
    { table: 'class', status: 'ok' },
    { table: 'plain', status: 'ok' },
    { status: 'failed', reason: expect.stringContaining('persistent') },
  ]);
});

test('a timed copy of a table meets no other case', async () => {
  // Each copy of the module notes the sizes that it was made for, and fails once it has seen two.
  const source = `const sizes = new Set();
    export default ({ entries }) => {
      if (entries > 0) sizes.add(entries);
      const isTimed = !new Error().stack.includes('countingPass');
      if (isTimed && sizes.size > 1) throw new Error('this copy has served another case');
      return new Map();
    };`;
  const flags = ['--table', 'own.mjs', '--entries', '100,200', '--workers', '1', '--no-explain'];
  expect(await runCases({ 'own.mjs': source }, ...flags)).toMatchObject([{ status: 'ok' }, { status: 'ok' }]);
});

test('a loop gets bigints that were made before it, and not a typed array that makes one at each read', async () => {
  const loaded = await loadJavascriptTable({ create: () => new Map() }, 'u64');
  const block = { address: workspace.reserve(16), count: 2 };
  workspace.longs(block.address, 2).set([1n, 2n ** 64n - 1n]);
  const table = javascriptInstance(loaded, 'u64', workspace);
  table.reset(8, 2);
  expect(table.insert({ block, from: 0, count: 2 }, 0)).toBe(2);
  expect(loaded.views.get(block)).toStrictEqual([1n, 2n ** 64n - 1n]);
});

test.each(['iterate', 'iterate-sparse'])(
  '%s builds a JavaScript table once, so no scan collects another',
  async (name) => {
    let made = 0;
    function create() {
      made++;
      return new Map();
    }
    const workload = prepareWorkload({ workload: name, slots: 256, entries: 100, listLength: 1000 });
    const timer = new BatchTimer(
      javascriptInstance(await loadJavascriptTable({ create }, 'u32'), 'u32', workspace),
      workload,
    );
    for (let batch = 0; batch < 3; batch++) timer.runBatch();
    expect(made).toBe(1);
  },
);
