// Many tables in one kernel, against as many Maps.
import { describe, expect, test } from 'vitest';
import { range, sumOf } from '../../../src/common/collections.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { Random } from '../../../src/common/random.ts';
import { CLEAR, DELETE, GET, ITERATE, OPERATION_BITS, SET, writeKeys } from '../../../src/keys/source.ts';
import { Unsupported } from '../../../src/tables/instance.ts';
import { KERNEL_TABLES, kernelTable } from '../../../src/tables/registry.ts';
import { emptyMapsBytes, kernelInstance, REGION_OVERHEAD } from '../../../src/tables/wasm/kernel.ts';
import { workspace } from '../../support/tables.js';

/** Key 0 is 0, and key 1 is the largest: the two that tables of slots keep in their records. */
function keysOf(indexes, keyType, name) {
  const isLargest = (index) => index === 1 && name !== 'direct';
  const source = {
    keyType,
    low: (index) => (isLargest(index) ? 2 ** 32 - 1 : index),
    high: (index) => (isLargest(index) ? 2 ** 32 - 1 : 0),
    maxBytes: () => 8,
    write: (index, bytes, at) => at + bytes.write(String(index), at),
  };
  return { block: writeKeys(workspace, source, Uint32Array.from(indexes)), from: 0, count: indexes.length };
}

function stepsOf(steps) {
  const address = workspace.reserve(4 * steps.length);
  workspace.words(address, steps.length).set(steps.map(({ map, operation }) => (map << OPERATION_BITS) + operation));
  return address;
}

function open(name, keyType, options) {
  workspace.rewind();
  const choice = { table: kernelTable(name), hash: 'mix', keyType, seed: 1, bytes: 2 ** 22, ...options };
  return kernelInstance(choice, workspace);
}

function expectReplay(table, { name, keyType }, maps, length) {
  const random = new Random(maps, name);
  const choices = [...range(100).flatMap(() => [GET, SET, SET, DELETE]), CLEAR, ITERATE, ITERATE];
  const steps = range(length).map(() => ({
    map: random.below(maps),
    operation: choices[random.below(choices.length)],
    key: random.below(60),
  }));
  const models = range(maps).map(() => new Map());
  const sum = sumOf([...steps.entries()], ([index, { map, operation, key }]) => {
    const model = models[map];
    if (operation === GET) return (model.get(key) ?? -1) + 1;
    if (operation === DELETE) return Number(model.delete(key));
    if (operation === ITERATE) return sumOf([...model.values()], (value) => value + 1);
    if (operation === SET) model.set(key, 7 + index);
    else model.clear();
    return 0;
  });
  const keys = keysOf(
    steps.map(({ key }) => key),
    keyType,
    name,
  );
  expect(table.replay(keys, stepsOf(steps), 7) >>> 0).toBe(sum >>> 0);
  expect(table.size()).toBe(sumOf(models, (model) => model.size));
}

const variants = KERNEL_TABLES.filter(({ kind }) => kind !== 'static').flatMap((table) =>
  table.keyTypes.map((keyType) => ({ name: table.name, keyType })),
);

describe.each(variants)('$name with $keyType keys', (variant) => {
  const { name, keyType } = variant;

  test.each([false, true])('replays as Maps do, alone and among many (counting: %s)', (counting) => {
    const table = open(name, keyType, { counting });
    table.resetMaps(40, 8, 0);
    expectReplay(table, variant, 40, 8000);
    if (counting) expect(table.counts.read().operations).toBe(8000);
    table.reset(8, 0);
    expectReplay(table, variant, 1, 2000);
  });

  test('empty maps fit in their stated memory, and their records count as bytes', () => {
    const bytes = REGION_OVERHEAD + emptyMapsBytes(kernelTable(name), keyType, 4096);
    const table = open(name, keyType, { bytes });
    table.reset(8, 0);
    const one = table.footprint();
    table.resetMaps(4096, 8, 0);
    const recordBytes = table.footprint().bytes / 4096 - one.bytes;
    expect(recordBytes).toBeGreaterThanOrEqual(12);
    expect(recordBytes).toBeLessThanOrEqual(64);
    expect(table.footprint().slots).toBe(4096 * one.slots);
  });

  test('clearing frees the entries, so filling and clearing again takes no more memory', () => {
    const table = open(name, keyType);
    const keys = keysOf(range(500), keyType, name);
    table.reset(8, 0);
    const [first, second] = range(2).map(() => {
      expect(table.insert(keys, 0)).toBe(500);
      const { slots } = table.footprint();
      table.clear();
      expect(table.size()).toBe(0);
      expect(table.find(keys)).toBe(0);
      expect(table.iterate()).toBe(0);
      expect(table.footprint().slots).toBe(name === 'trie' ? 1 : slots);
      return table.footprint().bytes;
    });
    // Linear hashing splits a bucket at every overflow, however many it has.
    if (!name.startsWith('linear-hashing')) expect(second).toBe(first);
  });
});

test.each(['mix', 'tabulation'])("one cuckoo table's rehash leaves the others whole, under %s", (hash) => {
  const table = open('cuckoo-single', 'u32', { hash });
  table.resetMaps(200, 8, 0);
  expectReplay(table, { name: 'cuckoo-single', keyType: 'u32' }, 200, 60_000);
  expect(table.footprint().draws).toBeGreaterThan(10);
});

test('a module kept from release 0.2 replays what that release could, and says so of the rest', () => {
  const table = open('direct', 'u32', { module: packagePath('test', 'fixtures', 'direct.u32.0.2.wasm') });
  const keys = keysOf([5, 5, 5, 5], 'u32', 'direct');
  const on = (map, ...operations) => stepsOf(operations.map((operation) => ({ map, operation })));
  table.resetMaps(1, 8, 0);
  expect(table.replay(keys, on(0, GET, SET, GET, DELETE), 0)).toBe(0 + 2 + 1);
  expect(() => table.replay(keys, on(0, GET, SET, CLEAR, GET), 0)).toThrow(Unsupported);
  expect(() => table.replay(keys, on(1, GET, SET, GET, GET), 0)).toThrow(Unsupported);
  expect(() => table.replay(keys, on(0, GET, SET, GET, GET), 9)).toThrow(Unsupported);
  expect(() => table.resetMaps(2, 8, 0)).toThrow(Unsupported);
});

test('a refusal in the middle of a batch leaves the record true to the slots', () => {
  const table = open('linear', 'u32');
  table.reset(64, 10);
  const keys = keysOf(range(102).slice(2), 'u32', 'linear');
  expect(() => table.insert(keys, 0)).toThrow(/full/);
  expect(table.size()).toBe(63);
  expect(table.iterate()).toBe((63 * 64) / 2);
});
