import { expect, test } from 'vitest';
import { Unsupported } from '../../src/tables/instance.ts';
import { javascriptInstance, loadJavascriptTable } from '../../src/tables/javascript/instance.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { kernelFor, prepareWorkload, workspace } from '../support/tables.js';

const SIZE = { workload: 'clone', slots: 256, entries: 100, listLength: 1000 };

function runClone(workload, table) {
  const timer = new BatchTimer(table, workload);
  workload.setUp(table);
  for (let batch = 0; batch < 3; batch++) timer.runBatch();
  timer.audit();
  return table.size();
}

async function cloneClass(Class) {
  const workload = prepareWorkload(SIZE);
  const loaded = await loadJavascriptTable({ create: () => new Class() }, 'u32');
  return runClone(workload, javascriptInstance(loaded, 'u32', workspace));
}

const copyingBy = (copy) =>
  class extends Map {
    clone() {
      return copy(this);
    }
  };

test.each([
  ['a Map', Map],
  ['a Set', Set],
  ['a class that extends Map', class extends Map {}],
  ['a class with clone()', copyingBy((map) => new Map(map))],
])('%s is cloned', async (_, Class) => {
  expect(await cloneClass(Class)).toBe(SIZE.entries);
});

test.each([
  ['loses an entry', (map) => new Map([...map].slice(1))],
  ['changes the values', (map) => new Map([...map].map(([key]) => [key, 0]))],
  ['is the original', (map) => map],
])('a copy that %s is a wrong answer', async (_, copy) => {
  await expect(cloneClass(copyingBy(copy))).rejects.toThrow(/wrong answer/);
});

test('a table with no copy of its own is infeasible, and not failed', async () => {
  class TakesNoEntries extends Map {
    constructor() {
      super();
      this.name = 'mine';
    }
  }
  await expect(cloneClass(TakesNoEntries)).rejects.toThrow(Unsupported);
  expect(() => runClone(prepareWorkload(SIZE), kernelFor('linear', SIZE))).toThrow(Unsupported);
});
