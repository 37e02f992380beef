import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { createTable } from '../../../src/index.ts';
import { kernelFor, stageKeys, workspace } from '../../support/tables.js';

beforeEach(() => workspace.rewind());

test.each(['linear', 'quadratic', 'double', 'robin-hood'])(
  '%s wraps round, fills up and empties as a Map does',
  (name) => {
    const table = kernelFor(name, { hash: 'identity', slots: 8, entries: 7 });
    // Under identity, all of these are at home in the last two slots or the first.
    const key = fc
      .tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: -2, max: 0 }))
      .map(([lap, place]) => 8 * lap + place);
    const property = fc.property(fc.array(fc.tuple(fc.nat(3), key), { maxLength: 100, size: 'max' }), (steps) => {
      const model = new Map();
      table.reset(8, 7);
      for (const [value, [choice, each]] of steps.entries()) {
        if (choice === 0) expect(table.kernel.deleteOne(each) !== 0).toBe(model.delete(each));
        else if (model.size === 7 && !model.has(each)) expect(() => table.kernel.set(each, value)).toThrow(/full/);
        else for (const target of [table.kernel, model]) target.set(each, value);
        expect(range(33).filter((sought) => table.kernel.locate(sought))).toEqual(
          [...model.keys()].sort((a, b) => a - b),
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  },
);

test.each(['cuckoo', 'cuckoo-single'])('%s loses nothing when rehashes fail in a row', (name) => {
  const table = kernelFor(name, { slots: 64, entries: 31 });
  table.reset(64, 31);
  let stored = 0;
  expect(() => {
    for (; ; stored++) table.kernel.set(stored + 1, stored);
  }).toThrow(/no draw/);
  expect(table.kernel.draws()).toBeGreaterThanOrEqual(24);
  expect(table.size()).toBe(stored);
  for (const index of range(stored)) expect(table.find(stageKeys([index + 1]))).toBe(index + 1);
});

test('a hash that can never place the keys throws, and the entries stay', () => {
  const table = createTable({ table: 'cuckoo', hash: 'identity', keyType: 'u64' })
    .set(1n << 32n, 1n)
    .set(2n << 32n, 2n);
  expect(() => table.set(3n << 32n, 3n)).toThrow(/stronger hash/);
  expect([...table.values()].sort()).toEqual([1n, 2n]);
});

test.each([
  ['tuned', 'mix', 1, 300],
  ['tuned', 'identity', 2 ** 20, 300],
  ['tuned', 'mix', 1, 900_000],
  // These keys run from 0 to the largest, which the inner loops leave to the outer ones.
  ...['linear', 'double', 'cuckoo', 'cuckoo-branchless'].map((name) => [name, 'mix', 0x01010101, 256]),
])("%s's batches agree with a Map on repeated keys: %s, stride %i, %i keys", (name, hash, stride, universe) => {
  const table = kernelFor(name, { hash, slots: 2 ** 20, entries: 2 ** 20, workload: 'grow' });
  const model = new Map();
  const random = new Random(1, hash);
  const add = (key, value) => Number(model.size < model.set(key, value).size);
  const each = {
    insert: (key, index) => add(key, index),
    find: (key) => (model.get(key) ?? -1) + 1,
    deleteKeys: (key) => Number(model.delete(key)),
    churn(key, index) {
      if (index % 2 === 0) return Number(model.delete(key));
      return model.has(key) ? 0 : add(key, 0);
    },
    increment: (key) => model.set(key, (model.get(key) ?? 0) + 1).get(key),
    toggle: (key) => (model.delete(key) ? 0 : add(key, 0)),
  };
  table.reset(0, 0);
  for (let turn = 0; turn < (universe > 1000 ? 6 : 300); turn++) {
    const [operation, apply] = Object.entries(each)[turn % 6];
    const keys = range(2 * (universe > 1000 ? 500_000 : random.below(400))).map(() => stride * random.below(universe));
    expect(table[operation](stageKeys(keys), 0) >>> 0, operation).toBe(
      keys.reduce((sum, key, index) => (sum + apply(key, index)) >>> 0, 0),
    );
    expect(table.size()).toBe(model.size);
  }
  // Nine reads of stored keys and a write, which is often of a new key.
  const stored = [...model.keys()];
  const keys = range(20_000).map((index) =>
    index % 10 === 9 ? stride * random.below(universe) : stored[random.below(stored.length)],
  );
  const mixed = (key, index) => (index % 10 === 9 ? 0 * add(key, (index - 9) / 10) : model.get(key) + 1);
  expect(table.mixed(stageKeys(keys), 0) >>> 0).toBe(
    keys.reduce((sum, key, index) => (sum + mixed(key, index)) >>> 0, 0),
  );
  expect(table.size()).toBe(model.size);
});

test('a batch of hits in tuned finds no key that an earlier table left in the same memory', () => {
  const table = kernelFor('tuned', { slots: 128, entries: 100 });
  // Each key comes four times, as many as one step of the loop takes.
  const old = stageKeys(range(400).map((index) => 1000 + (index >> 2)));
  const others = stageKeys([1, 2, 3, 4]);
  for (let seed = 0; seed < 50; seed++) {
    table.reset(128, 100);
    table.insert(old, 0);
    table.reseed(seed + 2);
    table.reset(128, 100);
    table.insert(others, 0);
    // After a batch that found every key, the next takes the loop for hits.
    for (let batch = 0; batch < 2; batch++) expect(table.find(others)).toBe(1 + 2 + 3 + 4);
    expect(table.find(old)).toBe(0);
  }
});

test('the trie stores only distinguishing prefixes as nodes', () => {
  const table = kernelFor('trie', { keyType: 'string', slots: 8, entries: 5 });
  table.reset(8, 5);
  for (const word of ['cow', 'cat', 'rat', 'rabbit', 'dog']) {
    const record = workspace.reserve(16);
    workspace.words(record, 1)[0] = workspace.bytes(record + 4, 12).write(word);
    table.kernel.set(record, 1);
  }
  // The root, c, co, ca, r, ra, rat, rab and d.
  expect(table.kernel.slots()).toBe(9);
});
