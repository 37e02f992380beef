// More threads than cores, on one table.
import { availableParallelism } from 'node:os';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { range, sumOf } from '../../../src/common/collections.ts';
import { allowedCpus } from '../../../src/machine/cores.ts';
import { sharedRegion } from '../../../src/tables/concurrent/shared-table.ts';
import { ThreadTeam } from '../../../src/tables/concurrent/team.ts';
import { workspace } from '../../support/tables.js';

const THREADS = Math.min(2 * availableParallelism() + 2, 48);
const SLOTS = 2 ** 12;
const team = new ThreadTeam(workspace.memory, allowedCpus());
beforeAll(() => team.growTo(THREADS));
afterAll(() => team.close());

const variants = ['linear', 'quadratic', 'double', 'cuckoo'].flatMap((table) =>
  ['u32', 'u64'].map((keyType) => [table, keyType]),
);

describe.each(variants)('%s, %s', (table, keyType) => {
  function open(seed) {
    const { plain, hashed } = sharedRegion({ table, hash: 'mix', keyType, slots: SLOTS }, workspace);
    team.run([hashed(['reset', seed])]);
    return {
      together: (call) => team.run(range(THREADS).map((thread) => hashed(call(thread)))).values,
      ask: (name) => team.run([plain([name])]).values[0] >>> 0,
      one: (call) => team.run([hashed(call)]).values[0],
    };
  }
  function lay(keys) {
    const address = workspace.reserve(8 * keys.length);
    if (keyType === 'u32') workspace.words(address, keys.length).set(keys);
    else workspace.longs(address, keys.length).set(keys.map((key) => BigInt(key) * 0x100000001n));
    return [address, keys.length];
  }

  test('threads that insert and delete the same keys do so once each', () => {
    const keys = lay([2 ** 32 - 1, ...range(1899)]);
    for (const seed of range(10)) {
      const { together, ask } = open(seed);
      expect(
        sumOf(
          together(() => ['insert', ...keys, 0]),
          Number,
        ),
      ).toBe(1900);
      expect(ask('size')).toBe(1900);
      expect(ask('iterate')).toBe((1900 * 1901) / 2);
      expect(
        sumOf(
          together(() => ['deleteKeys', ...keys]),
          Number,
        ),
      ).toBe(1900);
      expect(ask('size')).toBe(0);
    }
  });

  test('no update is lost, and no resident key is missed, while others are inserted and moved', () => {
    const residents = range(1000);
    const stored = lay(residents);
    const queries = lay(range(50_000).map((index) => index % 1000));
    for (const seed of range(20)) {
      const { together, one } = open(seed);
      one(['insert', ...stored, 0]);
      const newcomers = lay(range(60_000).map((index) => 5000 + Math.floor(index / 64)));
      // Of each ten keys a thread reads five, and adds the slot count to the other five.
      const sums = together((thread) => (thread === 1 ? ['insert', ...newcomers, 0] : ['update', ...queries, 5]));
      const read =
        50 *
        sumOf(
          residents.filter((key) => key % 10 < 5),
          (key) => key + 1,
        );
      expect(sums.toSpliced(1, 1)).toEqual(range(THREADS - 1).map(() => read));
      expect(one(['find', ...stored]) >>> 0).toBe((500_500 + (THREADS - 1) * 25_000 * SLOTS) % 2 ** 32);
    }
  });

  test('a full table refuses', () => {
    expect(() => open(1).one(['insert', ...lay(range(2 * SLOTS)), 0])).toThrow(/full|no draw/);
  });
});

test('a dead helper does not hang the others', async () => {
  const small = new ThreadTeam(workspace.memory, allowedCpus(), 300);
  await small.growTo(2);
  await small.helpers[0].worker.terminate();
  const { plain } = sharedRegion({ table: 'linear', hash: 'mix', keyType: 'u32', slots: 8 }, workspace);
  expect(() => small.run([plain(['size']), plain(['size'])])).toThrow(/thread died/);
});
