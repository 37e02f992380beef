// Paired verdicts over a run, by seeded simulation on skewed data.
import { expect, test } from 'vitest';
import { compareAllPairs } from '../../../src/analysis/statistics/comparisons.ts';
import { isDecided, judgeAll } from '../../../src/analysis/statistics/verdict.ts';
import { range, sumOf } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { mergeShards } from '../../../src/results/merge.ts';
import { makeCase, makeResult, noisy, steady } from '../../support/results.js';
import { findings } from '../../support/wording.js';

const random = new Random(1, 'comparisons');
/** The machine's speed in nine rounds, which every table meets alike. */
const MACHINE = [1, 1.3, 0.9, 1.5, 1.1, 0.8, 1.25, 1.05, 1.4];
const wandering = (ns) => MACHINE.map((slowdown) => noisy(random, ns * slowdown, 0.005));

function verdict(first, second) {
  const result = makeResult([first, { ...second, table: 'cuckoo', id: 'second' }]);
  return compareAllPairs(result).ratio(result.cases[1], result.cases[0]);
}

/** Groups of four tables, whose rounds share a machine that wanders and is slow for several rounds at a time. */
function simulatedRun(groups, timesOf, noise) {
  const pairs = range(groups).flatMap((group) => {
    const machine = [1];
    while (machine.length < 10) machine.push(machine.at(-1) ** 0.7 * Math.exp(0.3 * (random.fraction() - 0.5)));
    const tables = timesOf(group).map((ns) => ({
      ns,
      rounds: machine.map((slowdown) => noisy(random, ns * slowdown, noise)),
    }));
    return tables.flatMap((base, index) =>
      tables.slice(index + 1).map((next) => ({ base: base.rounds, next: next.rounds, truth: next.ns / base.ns })),
    );
  });
  return judgeAll(pairs, 0.05).map((judgement, index) => ({ ...judgement, truth: pairs[index].truth }));
}

test.each([
  ['no table differs', 1, () => [10, 10, 10, 10]],
  ['no table differs', 40, () => [10, 10, 10, 10]],
  ['a few differ', 40, (group) => (group < 8 ? [10, 10, 20, 30] : [10, 10, 10, 10])],
  ['half differ', 40, () => [10, 10, 10, 20]],
])('at most one in twenty of the wins are false when %s, in %i groups', (_, groups, timesOf) => {
  const shares = range(groups === 1 ? 2000 : 100).map(() => {
    const wins = simulatedRun(groups, timesOf, 0.1).filter(isDecided);
    return (
      wins.filter(({ verdict, truth }) => (verdict === 'slower' ? truth <= 1 : truth >= 1)).length / (wins.length || 1)
    );
  });
  expect(sumOf(shares, Number) / shares.length).toBeLessThanOrEqual(0.05);
});

test('differences of 15% are decided through the noise that tables share, and the intervals cover the truth', () => {
  const judged = simulatedRun(200, () => [10, 11.5, 13.3, 15.4], 0.03);
  expect(judged.filter(isDecided).length / judged.length).toBeGreaterThan(0.9);
  expect(judged.filter(({ low, high, truth }) => low <= truth && truth <= high).length / judged.length).toBeGreaterThan(
    0.93,
  );
});

test('of 20 true differences among 600 pairs, as many are found in 55 rounds as in 54', () => {
  // The p-value is exact up to 54 rounds, and comes from the normal approximation after that.
  const noise = new Random(1, 'many rounds');
  const times = (ns) => range(55).map(() => noisy(noise, ns, 0.1));
  const pairs = range(600).map((index) => ({ base: times(10), next: times(index < 20 ? 12 : 10) }));
  function countFound(rounds) {
    const shortened = pairs.map(({ base, next }) => ({ base: base.slice(0, rounds), next: next.slice(0, rounds) }));
    return judgeAll(shortened, 0.05).slice(0, 20).filter(isDecided).length;
  }
  const foundIn54 = countFound(54);
  expect(foundIn54).toBeGreaterThan(15);
  expect(countFound(55)).toBeGreaterThanOrEqual(foundIn54);
});

test('each of the four verdicts', () => {
  const against = (rounds) => verdict(makeCase(wandering(10)), makeCase(rounds)).verdict;
  expect([12, 8, 10.2].map((ns) => against(wandering(ns)))).toEqual(['slower', 'faster', 'same']);
  expect(against(wandering(10).reverse())).toBe('inconclusive');
});

test.each([1, 2, 5])('%i rounds give no win, however large the difference', (rounds) => {
  const result = makeResult([
    makeCase(steady(1).slice(0, rounds)),
    makeCase(steady(99).slice(0, rounds), { table: 'cuckoo' }),
  ]);
  expect(compareAllPairs(result).ratio(...result.cases)).toMatchObject({ verdict: 'inconclusive', low: null });
  expect(findings(result)).toEqual([expect.stringContaining('too few rounds')]);
});

test('rounds are paired by their ids, and not by their places', () => {
  const skipping = makeCase(wandering(12).toSpliced(1, 1), { roundIds: [0, 2, 3, 4, 5, 6, 7, 8] });
  expect(verdict(makeCase(wandering(10)), skipping)).toMatchObject({
    verdict: 'slower',
    low: expect.closeTo(1.2, 1),
    high: expect.closeTo(1.2, 1),
  });
  const apart = makeCase(wandering(20), { roundIds: range(9).map((id) => id + 9) });
  expect(verdict(makeCase(wandering(10)), apart)).toMatchObject({
    verdict: 'inconclusive',
    reason: 'they shared no round',
  });
});

test('cases from different shards are never paired', () => {
  const shard = (index) => ({
    name: `s${index}`,
    result: makeResult([makeCase(steady(index), { table: `t${index}` })], {
      run: { shard: { index, count: 2, plan: 'p' } },
    }),
  });
  const { result } = mergeShards([shard(1), shard(2)]);
  expect(compareAllPairs(result).ratio(...result.cases).verdict).toBe('inconclusive');
});

test('a pair in the other order is never given a reason that names the wrong side', () => {
  const result = makeResult([makeCase(steady(10)), makeCase(steady(10.2), { table: 'cuckoo' })]);
  const [faster, slower] = result.cases;
  const { ratio } = compareAllPairs(result);
  expect(ratio(slower, faster)).toMatchObject({ verdict: 'same', reason: 'slower, but within the threshold' });
  expect(ratio(faster, slower)).toMatchObject({ verdict: 'same', reason: null });
});
