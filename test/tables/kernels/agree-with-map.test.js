// Every registered table against a Map. A new table is tested by being registered.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/common/random.ts';
import { createTable } from '../../../src/index.ts';
import { HASH_NAMES, whyHashUnsupported } from '../../../src/tables/hashes.ts';
import { KERNEL_TABLES } from '../../../src/tables/registry.ts';

const KEYS = {
  u32: fc.oneof(fc.nat(40), fc.constantFrom(0, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1), fc.nat(2 ** 32 - 1)),
  u64: fc.oneof(
    fc.bigInt(0n, 30n),
    fc.bigInt(0n, 30n).map((high) => high << 32n),
    fc.constant(2n ** 64n - 1n),
    fc.bigInt(0n, 2n ** 64n - 1n),
  ),
  string: fc.oneof(
    fc.string({ unit: fc.constantFrom('a', 'b', '\0'), maxLength: 4 }),
    fc.constantFrom('\ud800', '\udc00', 'x'.repeat(300)),
    fc.string({ unit: 'binary' }),
  ),
};
const convert = (keyType, number) => ({ u32: Number, u64: BigInt, string: String })[keyType](number);
const valueFor = (keyType, number) => (keyType === 'u64' ? BigInt(number) * 0x100000001n : number);

const variants = KERNEL_TABLES.flatMap((table) => table.keyTypes.map((keyType) => ({ ...table, keyType })));

describe.each(variants)('$name with $keyType keys', ({ name, kind, keyType }) => {
  const keys = name === 'direct' ? fc.nat(300).map((key) => convert(keyType, key)) : KEYS[keyType];
  const hashes = HASH_NAMES.filter((hash) => hash !== 'identity' && !whyHashUnsupported(hash, keyType));
  const step = fc.tuple(fc.constantFrom('set', 'set', 'delete', 'get'), keys, fc.nat(2 ** 32 - 1));

  test('behaves as a Map under every hash family', () => {
    for (const [seed, hash] of hashes.entries()) {
      const property = fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
        const model = new Map();
        const entries = steps.map(([, key, value]) => [key, valueFor(keyType, value)]);
        const table = createTable({
          table: name,
          hash,
          keyType,
          seed,
          entries: kind === 'static' ? entries.slice(20) : [],
        });
        if (kind === 'static') for (const entry of entries.slice(20)) model.set(...entry);
        for (const [operation, key, value] of steps) {
          if (operation === 'get' || kind === 'static') expect(table.get(key)).toBe(model.get(key));
          else if (operation === 'delete') expect(table.delete(key)).toBe(model.delete(key));
          else for (const each of [table, model]) each.set(key, valueFor(keyType, value));
        }
        expect(table.size).toBe(model.size);
        expect(new Map(table)).toEqual(model);
      });
      fc.assert(property, { seed, numRuns: 5 });
    }
  });

  if (kind === 'static') return;

  test('keeps every entry through long churn, growth and emptying', () => {
    const table = createTable({ table: name, keyType, seed: 1 });
    const model = new Map();
    const random = new Random(1, name);
    let wrong = 0;
    for (let turn = 0; turn < 60_000; turn++) {
      const key = convert(keyType, random.below(4000));
      if (random.below(10) < (turn < 40_000 ? 4 : 9)) wrong += Number(table.delete(key) !== model.delete(key));
      else for (const each of [table, model]) each.set(key, valueFor(keyType, turn));
    }
    expect(wrong).toBe(0);
    expect(new Map(table)).toEqual(model);
  });

  test('refuses to outgrow its memory, and keeps every entry', () => {
    const table = createTable({ table: name, keyType, seed: 1, maxBytes: 200_000 });
    let stored = 0;
    expect(() => {
      for (; ; stored++) table.set(convert(keyType, stored), valueFor(keyType, stored));
    }).toThrow(/cannot grow further/);
    expect(stored).toBeGreaterThan(1000);
    expect(new Map(table)).toEqual(
      new Map(Array.from({ length: stored }, (_, key) => [convert(keyType, key), valueFor(keyType, key)])),
    );
  });
});
