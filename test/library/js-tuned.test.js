import { expect, test } from 'vitest';
import { createTable } from '../../src/index.ts';
import { scratch } from '../support/command.js';
import { runCases, unfinished } from '../support/runs.js';

test('js-tuned answers rightly with every type of key, and has the bytes of a grown kernel', async () => {
  const flags = ['--entries', '900', '--key-type', 'u32,u64,string', '--workload', 'copy'];
  const cases = await runCases({}, '--table', 'js-tuned', ...flags);
  expect(cases).toHaveLength(3);
  expect(unfinished(cases)).toEqual([]);
  const grown = createTable({ entries: Array.from({ length: 900 }, (_, key) => [key, key]) });
  // 2,048 slots of 8 bytes, with a tag byte each and two bytes of counts for every 16, rounded up by the allocator.
  expect(grown.bytes).toBe(18944);
  expect(cases.find(({ keyType }) => keyType === 'u32').bytes).toBe(grown.bytes);
});

test('js-tuned is infeasible on more maps than have room for their memories', async () => {
  const flags = ['--table', 'js-tuned', '--entries', '8', '--maps', '4096,4097', '--dry-run'];
  expect((await scratch().json('run', ...flags)).data.cases).toMatchObject([
    { status: 'planned' },
    { status: 'infeasible', reason: expect.stringContaining('at most 4096 maps') },
  ]);
});

test("a table's methods work apart from it, and iterations may overlap", () => {
  const table = createTable();
  const { set, get, keys } = table;
  set(2 ** 32 - 1, 2 ** 32 - 2).set(1, 2);
  expect(get(2 ** 32 - 1)).toBe(2 ** 32 - 2);
  const pairs = [];
  for (const outer of keys()) for (const inner of keys()) pairs.push(outer - inner);
  expect(pairs.sort()).toEqual([2 - 2 ** 32, 0, 0, 2 ** 32 - 2]);
});

test.each([
  ['set', (table) => table.set(1, 7).set(2, 7), [7]],
  ['setMany', (table) => table.setMany(Uint32Array.of(1, 2), Uint32Array.of(7, 7)), [7]],
  ['delete', (table) => table.delete(1) && table.delete(2), []],
  ['deleteMany', (table) => table.deleteMany(Uint32Array.of(1, 2)), []],
  ['clear', (table) => table.clear(), []],
])('an iteration sees what %s does meanwhile', (_, change, rest) => {
  const table = createTable({ entries: [1, 2].map((key) => [key, 2 ** 32 - 1]) });
  const values = table.values();
  expect(values.next().value).toBe(2 ** 32 - 1);
  change(table);
  expect([...values]).toEqual(rest);
});

test.each([{}, { hash: 'mix' }, { table: 'linear' }])(
  'strings of every kind and length stay apart, with %j',
  (options) => {
    // The lengths lie around those at which a key takes another way into the table.
    const lengths = [0, 1, 2, 3, 4, 5, 47, 48, 49, 8191, 8192, 8193];
    const ends = ['', '\0', 'a', '\u0161', '\x80', '€', '😀', '\ud83d', '\ude00', '\ufffd'];
    const keys = lengths.flatMap((length) =>
      ends.flatMap((end) => ['a', '€'].map((mark) => mark.repeat(length) + end)),
    );
    const map = new Map(keys.map((key, index) => [key, index]));
    const table = createTable({ ...options, keyType: 'string', seed: 1, entries: map });
    expect(new Map(table)).toEqual(map);
    expect(table.deleteMany(keys)).toBe(map.size);
  },
);
