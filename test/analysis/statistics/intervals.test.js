// By seeded simulation, on skewed data.
import { expect, test } from 'vitest';
import { paired } from '../../../src/analysis/gate/paired.ts';
import { estimate, median } from '../../../src/analysis/statistics/estimate.ts';
import { pairedShift, roundsNeeded } from '../../../src/analysis/statistics/rank-tests.ts';
import { studentLimit } from '../../../src/analysis/statistics/student.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { noisy, steady } from '../../support/results.js';

const random = new Random(1, 'statistics');
const rounds = (count, ns, spread) => range(count).map(() => noisy(random, ns, spread));
const judge = (times, { threshold, alpha }) => paired.judge([{ ...times, threshold }], alpha)[0];
const share = (trials, happens) => range(trials).filter(happens).length / trials;

test.each([6, 9, 12, 30])("the median's interval over %i rounds covers the truth 19 times in 20", (count) => {
  const truth = median(rounds(100_000, 10));
  const covered = share(4000, () => {
    const { low, high } = estimate(rounds(count, 10));
    return low <= truth && truth <= high;
  });
  expect(covered).toBeGreaterThan(0.945);
  expect(covered).toBeLessThan(0.985);
});

/** The machine wanders by far more than the tables differ, and remembers the round before. */
function pairs(count, ratio, spread) {
  let machine = 0;
  const speeds = range(count).map(() => {
    machine = 0.8 * machine + Math.log(noisy(random, 1, 0.2));
    return 10 * Math.exp(machine);
  });
  return {
    base: speeds.map((ns) => noisy(random, ns, spread)),
    next: speeds.map((ns) => noisy(random, ratio * ns, spread)),
  };
}
const ONE_OF_20 = { threshold: 0.05, alpha: 0.05 / 20 };

test.each([12, 60])('the interval of %i pairs covers a true ratio 19 times in 20', (count) => {
  const covered = share(1500, () => {
    const { base, next } = pairs(count, 1.2, 0.03);
    const [low, high] = pairedShift(base.map(Math.log), next.map(Math.log)).interval(0.05);
    return low <= Math.log(1.2) && Math.log(1.2) <= high;
  });
  expect(covered).toBeGreaterThan(0.935);
  expect(covered).toBeLessThan(0.975);
});

test('identical code on a very noisy machine seldom alarms in any of 20 cases', () => {
  const alarms = share(400, () => range(20).some(() => judge(pairs(16, 1, 0.2), ONE_OF_20).verdict === 'slower'));
  expect(alarms).toBeLessThanOrEqual(0.04);
});

test('10% slower is caught, and only because the rounds are paired', () => {
  const caught = (arrange) =>
    share(300, () => {
      const { base, next } = pairs(32, 1.1, 0.015);
      return judge({ base, next: arrange(next) }, ONE_OF_20).verdict === 'slower';
    });
  expect(caught((next) => next)).toBeGreaterThan(0.8);
  expect(caught((next) => random.shuffle(next))).toBeLessThan(0.1);
});

test('a verdict needs the threshold as well as significance, and enough rounds or a doubling in each', () => {
  const verdict = (base, next) => judge({ base, next }, { threshold: 0.05, alpha: 0.05 });
  expect([10.3, 11, 9].map((ns) => verdict(steady(10), steady(ns)).verdict)).toEqual(['same', 'slower', 'faster']);
  expect(verdict([10, 10.1], [19, 30])).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringContaining('--rounds 6'),
  });
  expect(verdict([10, 10.1], [20, 30]).verdict).toBe('slower');
  expect(roundsNeeded(0.05)).toBe(6);
});

test.each([
  [0.025, 4, 2.776],
  [0.025, 30, 2.042],
  [0.0005, 6, 5.959],
  [0.0005, 20, 3.85],
  [0.0005, 1, 636.6],
  [1e-6, 2, 707.1],
  [0.05, Number.POSITIVE_INFINITY, 1.645],
  [1e-6, Number.POSITIVE_INFINITY, 4.753],
  [1e-8, Number.POSITIVE_INFINITY, 5.612],
])("Student's limit at %d with %d degrees of freedom is the tables' %d", (alpha, degreesOfFreedom, limit) => {
  expect(Math.abs(studentLimit(alpha, degreesOfFreedom) / limit - 1)).toBeLessThan(0.001);
});

/** The differences 1 to `count`, of which the smallest `negative` have a minus sign. */
function shiftOfRanks(count, negative) {
  const differences = range(count).map((index) => (index < negative ? -1 : 1) * (index + 1));
  return pairedShift(Array(count).fill(0), differences);
}

// The expected values are the normal approximation with a continuity correction of one rank, by the C library's erfc.
test.each([
  [55, 30, 0.0108629],
  [55, 20, 2.81868e-6],
  [55, 0, 1.17055e-10],
])('the p-value of %i pairs, of which the smallest %i are negative, is %d', (count, negative, pValue) => {
  expect(shiftOfRanks(count, negative).pValue / pValue).toBeCloseTo(1, 4);
});

test.each([40, 30, 20, 10])('an interval leaves out 0 once alpha passes the p-value, with %i negative', (negative) => {
  const { pValue, interval } = shiftOfRanks(60, negative);
  expect(interval(1.01 * pValue)[0]).toBeGreaterThan(0);
  expect(interval(0.99 * pValue)[0]).toBeLessThan(0);
});

test('in slow spells, an interval that allows for autocorrelation covers the truth far more often', () => {
  const random = new Random(1, 'spells');
  const covered = { plain: 0, allowing: 0 };
  for (const _ of range(400)) {
    let drift = 0;
    const logs = range(32).map(() => {
      drift = 0.6 * drift + random.fraction() - 0.5;
      return drift;
    });
    for (const way of ['plain', 'allowing']) {
      const shift = pairedShift(Array(32).fill(0), logs, way === 'allowing');
      const [low, high] = shift.interval(0.05);
      if (low <= 0 && high >= 0) covered[way]++;
      expect(shift.pValue <= 0.05).toBe(low > 0 || high < 0);
    }
  }
  expect(covered.plain / 400).toBeLessThan(0.75);
  expect(covered.allowing / 400).toBeGreaterThan(0.87);
});
