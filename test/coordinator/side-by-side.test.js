import { expect, test } from 'vitest';
import { decideSideBySide } from '../../src/coordinator/side-by-side.ts';
import { privateCacheLevel } from '../../src/machine/cores.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { planSampling } from '../../src/plan/sampling.ts';
import { planBuiltIn } from '../support/plans.js';

const MiB = 2 ** 20;
const caches = [
  { level: 1, reportedBytes: 32768 },
  { level: 2, reportedBytes: MiB },
];
const decide = (coreSlowdown, workers = 4) =>
  decideSideBySide({ caches, coreSlowdown }, { cores: [0, 1, 2, 3], workers }, 2);

test("on separate cores, tables that fit in a core's own cache are timed side by side", () => {
  expect(decide({ cores: 4, ratio: 1.05 })).toEqual({ privateCacheBytes: 0.75 * MiB });
});

test('cores that slow each other down fall back to timing alone, with a note', () => {
  expect(decide({ cores: 4, ratio: 1.7 })).toEqual({
    privateCacheBytes: 0,
    warning: expect.stringContaining('calls 4 cores separate, but a loop takes 1.70x as long'),
  });
});

test.each([
  ['one worker', { cores: 4, ratio: 1 }, 1],
  ['more workers than cores', { cores: 4, ratio: 1 }, 8],
  ['more workers than were tried together', { cores: 2, ratio: 1 }, 4],
  ['threads that cannot be pinned', undefined, 4],
])('with %s, every table is timed alone', (_, coreSlowdown, workers) => {
  expect(decide(coreSlowdown, workers)).toEqual({ privateCacheBytes: 0 });
});

test.each([
  ['its own L2, shared only with its other thread', (cpu) => `${cpu},${cpu + 8}`, 2],
  ['an L2 for each cluster of four', () => '0-3', 1],
])('a core with %s', (_, sharersOfL2, level) => {
  function read(path) {
    const [, cpu, index, file] = /cpu(\d+)\/cache\/index(\d)\/(\w+)/.exec(path);
    if (file === 'level') return ['1', '1', '2', '3'][index];
    return index === '2' ? sharersOfL2(Number(cpu)) : cpu;
  }
  expect(privateCacheLevel([0, 1, 2, 3], read)).toBe(level);
  expect(privateCacheLevel([0, 1], () => undefined)).toBe(0);
});

async function sampling(flags, source) {
  const { cases } = await planBuiltIn({ suites: [], flags: checkOptions(flags, FLAGS), config: {} });
  const others = source ? [{ ...cases[0], source }] : [];
  return planSampling([...cases, ...others], { min: 2, long: 0, max: 100 });
}

test.each([
  ['kernels that look keys up', { workload: 'hit' }, undefined, false],
  ['kernels that insert, and may rehash', { workload: 'insert' }, undefined, true],
  ['kernels that churn, and may rebuild', { workload: 'churn' }, undefined, true],
  ['lookups, where one table is native', { workload: 'hit' }, { kind: 'native' }, true],
  ['lookups, where one table is JavaScript', { workload: 'hit' }, { kind: 'javascript' }, true],
])('whether %s may have rare costs', async (_, flags, source, expected) => {
  expect((await sampling(flags, source)).mayHaveRareCosts).toBe(expected);
});

test("a draw's list of operations grows with the table, and with the operations that are timed", async () => {
  expect((await sampling({ slots: '2^10' })).listLength).toBe(2 ** 17);
  expect((await sampling({ slots: '2^10' }, { kind: 'native' })).listLength).toBe(2 ** 18);
  expect((await sampling({ slots: '2^22' })).listLength).toBe(2 ** 20);
});
