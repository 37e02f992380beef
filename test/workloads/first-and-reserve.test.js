import { describe, expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { CLEAR, DELETE, FIRST, GET, ITERATE, KEEP_ALL, RESERVE, SET } from '../../src/keys/source.ts';
import { javascriptInstance, loadJavascriptTable } from '../../src/tables/javascript/instance.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { computeTraceAnswers } from '../../src/workloads/trace-answers.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { kernelFor, prepareWorkload, workspace } from '../support/tables.js';

const SIZE = { slots: 2 ** 15, entries: 10_000, workload: 'trace' };
const DYNAMIC = KERNEL_TABLES.filter(({ kind }) => kind !== 'static');

/** Each step is an operation, a key, an operand and a map. */
function makeTrace(steps) {
  const column = (pick) => Uint32Array.from(steps, pick);
  return {
    keys: column(([, key = 0]) => key),
    steps: column(([operation, , , map = 0]) => 8 * map + operation),
    operands: column(([, , operand = 0]) => operand),
    maps: 1 + Math.max(...steps.map((step) => step[3] ?? 0)),
    preload: 0,
  };
}

/** What a program does to three Maps. With `reuses` false, it touches no key after setting it. */
function randomTrace(seed, reuses) {
  const random = new Random(seed, 'trace');
  const maps = range(3).map(() => new Set());
  return makeTrace(
    range(3000).map((place) => {
      const map = random.below(3);
      const roll = random.below(100);
      const key = reuses ? random.below(300) : place;
      const held = maps[map];
      const [first] = maps[map];
      if (roll < 45) return held.add(key) && [SET, key, 0, map];
      if (roll < 55) return [GET, key, 0, map];
      if (roll < 65) return held.delete(key) ? [DELETE, key, 0, map] : [FIRST, 0, KEEP_ALL, map];
      if (roll < 95) return held.delete(first) ? [FIRST, first, held.size, map] : [FIRST, 0, KEEP_ALL, map];
      return roll < 99 || !reuses ? [RESERVE, 0, random.below(place + 1), map] : [ITERATE, 0, 0, map];
    }),
  );
}

function replay(table, prepared) {
  const timer = new BatchTimer(table, prepared);
  timer.runBatch();
  timer.audit();
}

describe.each(['u32', 'u64', 'string'])('with %s keys', (keyType) => {
  test.each([false, true])('every kernel replays first and reserve, where keys recur: %s', (reuses) => {
    const prepared = prepareWorkload({ ...SIZE, keyType, keys: 'dense', trace: randomTrace(1, reuses) });
    expect(prepared.dependsOnOrder).toBe(reuses);
    for (const { name } of DYNAMIC.filter(({ keyTypes }) => keyTypes.includes(keyType)))
      expect(() => replay(kernelFor(name, { ...SIZE, keyType }), prepared), name).not.toThrow();
  });
});

test.each([Map, Set])('a JavaScript table replays them, and is told what to reserve', async (Kind) => {
  const prepared = prepareWorkload({
    ...SIZE,
    trace: makeTrace([
      [RESERVE, 0, 77],
      [SET, 1],
      [SET, 2],
      [FIRST, 2, 1],
    ]),
  });
  const reserved = [];
  const made = Object.assign(new Kind(), { reserve: (entries) => reserved.push(entries) });
  const table = javascriptInstance(await loadJavascriptTable({ create: () => made }, 'u32'), 'u32', workspace);
  new BatchTimer(table, prepared).runBatch();
  expect(reserved).toEqual([77]);
  expect([...made.values()]).toHaveLength(1);
});

test.each(DYNAMIC.filter(({ kind }) => kind === 'general'))('$name has room after reserve', ({ name }) => {
  const prepared = prepareWorkload({
    ...SIZE,
    trace: makeTrace([
      [SET, 1],
      [RESERVE, 0, 5000],
    ]),
  });
  const table = kernelFor(name, SIZE);
  replay(table, prepared);
  expect(table.footprint().slots).toBeGreaterThanOrEqual(5000);
});

const TAKE = [
  [SET, 1],
  [SET, 2],
  [FIRST, 1, 1],
];
test.each([
  ['a key that was there', [...TAKE, [GET, 2]], true],
  ['the key that the program took', [...TAKE, [SET, 1]], true],
  ['a loop', [...TAKE, [ITERATE]], true],
  ['a new key', [...TAKE, [SET, 3], [GET, 3]], false],
  ['another map', [...TAKE, [GET, 2, 0, 1]], false],
  ['a key after the map was drained', [...TAKE, [FIRST, 2, 0], [SET, 1], [GET, 2]], false],
  ['a key after a clear', [...TAKE, [CLEAR], [GET, 2]], false],
])('whether an answer depends on the order, for %s', (_, steps, expected) => {
  expect(computeTraceAnswers(makeTrace(steps)).dependsOnOrder).toBe(expected);
});

test('a table that loses a key is caught, though the answers depend on the order', () => {
  const prepared = prepareWorkload({ ...SIZE, trace: randomTrace(2, true) });
  const table = kernelFor('linear', SIZE);
  const lossy = { ...table, replay: (keys, ...rest) => table.replay({ ...keys, count: keys.count >> 1 }, ...rest) };
  expect(() => replay(lossy, prepared)).toThrow(/wrong answer/);
});
