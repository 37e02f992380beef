// By seeded simulation, on skewed data.
import { expect, test } from 'vitest';
import { changePoints } from '../../src/analysis/change-points.ts';
import { estimate, median } from '../../src/analysis/estimate.ts';
import { pairedShift, roundsNeeded, unpairedShift } from '../../src/analysis/rank-tests.ts';
import { judge } from '../../src/analysis/verdict.ts';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { noisy, steady } from '../support/results.js';

const random = new Random(1, 'statistics');
const rounds = (count, ns, spread) => range(count).map(() => noisy(random, ns, spread));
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

test.each([
  ['paired', pairedShift, 12],
  ['paired', pairedShift, 60],
  ['unpaired', unpairedShift, 9],
  ['unpaired', unpairedShift, 45],
])('the %s interval covers a true shift 19 times in 20 (%#)', (_, shift, count) => {
  const covered = share(1500, () => {
    const [low, high] = shift(rounds(count, 10).map(Math.log), rounds(count, 12).map(Math.log)).interval(0.05);
    return low <= Math.log(1.2) && Math.log(1.2) <= high;
  });
  expect(covered).toBeGreaterThan(0.935);
  expect(covered).toBeLessThan(0.975);
});

test.each([true, false])(
  'identical code on a very noisy machine seldom alarms in any of 20 cases (paired: %s)',
  (isPaired) => {
    const alarms = share(400, () =>
      range(20).some(
        () =>
          judge(rounds(16, 10, 0.2), rounds(16, 10, 0.2), { threshold: 0.05, cases: 20, isPaired }).verdict ===
          'slower',
      ),
    );
    expect(alarms).toBeLessThanOrEqual(0.04);
  },
);

test('10% slower is caught', () => {
  const caught = share(
    300,
    () =>
      judge(rounds(16, 10, 0.015), rounds(16, 11, 0.015), { threshold: 0.05, cases: 20, isPaired: true }).verdict ===
      'slower',
  );
  expect(caught).toBeGreaterThan(0.8);
});

test('a verdict needs the threshold as well as significance, and enough rounds', () => {
  const standard = { threshold: 0.05, cases: 1, isPaired: false };
  expect([10.3, 11, 9].map((ns) => judge(steady(10), steady(ns), standard).verdict)).toEqual([
    'same',
    'slower',
    'faster',
  ]);
  expect(judge([10, 10.1], [20, 20.1], standard)).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringContaining('--rounds 4'),
  });
  expect(roundsNeeded(0.05, true)).toBe(6);
});

test('change points are found where they are, and not in noise or at an odd night', () => {
  expect(changePoints([...rounds(60, 10, 0.01), ...rounds(40, 12, 0.01)], 0.05)).toEqual([
    { index: 60, ratio: expect.closeTo(1.2, 1) },
  ]);
  expect(changePoints(rounds(100, 10, 0.01).with(50, 30), 0.05)).toEqual([]);
  expect(share(200, () => changePoints(rounds(300, 10, 0.04), 0.05).length > 0)).toBeLessThan(0.05);
});
