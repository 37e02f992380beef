import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { createTable, findAll } from '../../src/index.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';

test.each([-1, 2 ** 32, 1.5, Number.NaN, '1', 1n])('%s is refused as a u32 key or value', (bad) => {
  const table = createTable();
  expect(() => table.set(bad, 1)).toThrow(/u32 key/);
  expect(() => table.set(1, bad)).toThrow(/u32 value/);
  expect(table.size).toBe(0);
});

test.each([-1n, 2n ** 64n, 1])('%s is refused as a u64 key', (bad) => {
  expect(() => createTable({ keyType: 'u64' }).set(bad, 1n)).toThrow(/u64 key/);
});

test('bad options name the remedy', () => {
  expect(() => createTable({ table: 'cukoo' })).toThrow(/Did you mean "cuckoo"/);
  expect(() => createTable({ hash: 'polynomial-33' })).toThrow(/2 to 32/);
  expect(() => createTable({ table: 'fks', entries: [[1, 2]] }).set(3, 4)).toThrow(/static/);
  expect(() => createTable({ table: 'direct' }).set(2 ** 31, 1)).toThrow(/universe/);
});

test('the trie takes keys that share a megabyte', () => {
  const long = 'x'.repeat(2 ** 20);
  const table = createTable({ table: 'trie' }).set(`${long}a`, 1).set(`${long}b`, 2).set('', 3);
  expect(table.delete(`${long}a`)).toBe(true);
  expect(table.get(`${long}b`)).toBe(2);
  expect(table.get(long)).toBeUndefined();
  expect(table.get('')).toBe(3);
});

test('findAll agrees with startsWith', () => {
  const text = (maxLength) =>
    fc.string({ unit: fc.constantFrom('a', 'a', 'b', '\0', '😀', '\ud83d'), maxLength, size: 'max' });
  const property = fc.property(text(60), text(4), (whole, part) => {
    expect(findAll(whole, part)).toEqual(range(whole.length + 1).filter((at) => whole.startsWith(part, at)));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(findAll(`${'.'.repeat(2 ** 20 - 2)}ababa`, 'aba')).toEqual([2 ** 20 - 2, 2 ** 20]);
});

test.each(KERNEL_TABLES.flatMap(({ name, keyTypes, kind }) => keyTypes.map((keyType) => [name, keyType, kind])))(
  "%s's bulk methods agree with a Map, with %s keys",
  (name, keyType, kind) => {
    const random = new Random(1, name);
    const Words = keyType === 'u64' ? BigUint64Array : Uint32Array;
    const word = keyType === 'u64' ? BigInt : Number;
    const randomKeys = (count, among = 3000) => {
      const keys = range(count).map(() => random.below(among));
      if (keyType === 'string') return keys.map((key) => `${key % 2 ? 'é' : 'k'}${key}`);
      return Words.from(keys, word);
    };
    const keys = randomKeys(5001);
    const values = Words.from(range(keys.length), (index) => word(2 ** 32 - 1 - index));
    const map = new Map(range(keys.length).map((index) => [keys[index], values[index]]));
    const table = createTable({ table: name, keyType, seed: 1, ...(kind === 'static' && { entries: map }) });
    if (kind === 'static') expect(() => table.setMany(keys, values)).toThrow(/static/);
    else {
      expect(table.setMany(keys, values)).toBe(map.size);
      const leaving = randomKeys(2100);
      expect(table.deleteMany(leaving)).toBe([...leaving].filter((key) => map.delete(key)).length);
    }
    for (const asked of [randomKeys(0), randomKeys(4099), randomKeys(3000, 2 ** 20), keys]) {
      const { values: got, found } = table.getMany(asked);
      expect([...got]).toEqual([...asked].map((key) => map.get(key) ?? word(0)));
      expect([...found]).toEqual([...asked].map((key) => Number(map.has(key))));
    }
  },
);

test.each(['tuned', 'linear', 'cuckoo'])('a batch that %s refuses says how far it got, and loses nothing', (name) => {
  const table = createTable({ table: name, maxBytes: 200_000, seed: 1 });
  const keys = Uint32Array.from(range(50_000));
  let refusal;
  try {
    table.setMany(keys, keys);
  } catch (thrown) {
    refusal = thrown;
  }
  expect(refusal.done).toBe(table.size);
  expect(refusal.added).toBe(table.size);
  expect(refusal.message).toContain(`first ${table.size} of`);
  expect(table.getMany(keys).found).toEqual(Uint8Array.from(keys, (key) => key < refusal.done));
  expect(() => table.getMany([1])).toThrow(/must be a Uint32Array/);
});
