// Timing more sizes where two tables cross, on a scripted clock.
import { expect, test } from 'vitest';
import { simulate } from '../../scripts/trials/scripted-run.ts';
import { unique } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { planBuiltIn } from '../support/plans.js';
import { makeResult, noisy } from '../support/results.js';
import { findings } from '../support/wording.js';

const CACHES = [
  { level: 1, reportedBytes: 2 ** 15 },
  { level: 2, reportedBytes: 2 ** 20 },
  { level: 3, reportedBytes: 2 ** 25 },
];

/** cuckoo is slower than linear up to `crossing` slots, and faster beyond. */
async function play(crossing, flags, secondsOf = () => 0.02) {
  const options = checkOptions({ table: 'linear,cuckoo', slots: '2^10,2^16,2^22', ...flags }, FLAGS);
  const plan = await planBuiltIn({ suites: [], flags: options, config: {} });
  const random = new Random(1, 'crossings');
  const cuckooNs = (slots) => (slots > crossing ? 7 : 14);
  const timeOf = ({ table, slots }) => (table === 'linear' ? 10 : cuckooNs(slots));
  const { cases, baselineCases, run } = simulate(plan, {
    nsOf: (item) => noisy(random, timeOf(item), 0.01),
    secondsOf,
  });
  // The scripted run lists the sizes that it added with a baseline's cases.
  const result = makeResult([...cases, ...baselineCases], { machine: { caches: CACHES } });
  return { result, seconds: run.seconds, added: unique(baselineCases.map(({ slots }) => Math.log2(slots))).sort() };
}

test('a crossing is narrowed to a factor of two, and named by its cache level', async () => {
  const { result, added } = await play(2 ** 17, { rounds: 10 });
  expect(added).toEqual([17, 18, 19, 20]);
  expect(findings(result).join()).toContain(
    'cuckoo overtakes linear between 59k and 118k keys, on the way from L2 to L3.',
  );
});

test('a crossing beyond the measured part of L3 is at its edge', async () => {
  const { result } = await play(2 ** 21, { rounds: 10 });
  const cases = result.cases.map((item) => ({ ...item, bytes: 8 * item.slots }));
  const caches = CACHES.with(2, { ...CACHES[2], measuredBytes: 20 * 2 ** 20 });
  expect(findings(makeResult(cases, { machine: { caches } })).join()).toContain(
    'between 944k and 1.89M keys, at the edge of the L3 cache.',
  );
});

test('no size is added where the tables do not cross, or under --no-refine', async () => {
  expect((await play(2 ** 30, { rounds: 10 })).added).toEqual([]);
  const { result, added } = await play(2 ** 17, { rounds: 10, refine: false });
  expect(added).toEqual([]);
  expect(findings(result).join()).toMatch(/between 29\.5k and 1\.89M keys.*--refine times the sizes between/);
});

test('a short --time adds only the sizes that it can pay for', async () => {
  const { added, seconds } = await play(2 ** 17, { time: '20s' }, ({ slots }) => (slots === 2 ** 21 ? 9 : 0.05));
  expect(added).toContain(17);
  expect(seconds).toBeLessThan(22);
});

test('a wide range is divided evenly, and then only the part that has the crossing', async () => {
  const { result, added } = await play(2 ** 19, { slots: '2^8,2^22', time: '20s' });
  expect(added).toEqual([12, 15, 18, 19, 20, 21]);
  expect(findings(result).join()).toContain('between 236k and 472k keys');
});
