import { expect, test } from 'vitest';
import { changePoints, unconfirmedStep } from '../../../src/analysis/history/change-points.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { noisy } from '../../support/results.js';

const random = new Random(1, 'statistics');
const rounds = (count, ns, spread) => range(count).map(() => noisy(random, ns, spread));
const share = (trials, happens) => range(trials).filter(happens).length / trials;

test('change points are found where they are, and not in noise or at an odd night', () => {
  expect(changePoints([...rounds(60, 10, 0.01), ...rounds(40, 12, 0.01)], 0.05)).toEqual([
    { index: 60, ratio: expect.closeTo(1.2, 1) },
  ]);
  expect(changePoints(rounds(100, 10, 0.01).with(50, 30), 0.05)).toEqual([]);
  expect(share(200, () => changePoints(rounds(300, 10, 0.04), 0.05).length > 0)).toBeLessThan(0.05);
});

test.each([
  ['the last run at twice the time', [2], 20],
  ['the last two at twice the time', [2, 2], 20],
  ['the last two at 1.15 times', [1.15, 1.15], 20],
  ['the second of two, where the first is only a little slow', [1.1, 2], 21],
  ['nothing in one run at 1.06 times', [1.06], undefined],
  ['nothing in two slow runs that have passed', [2, 2, 1], undefined],
])('unconfirmedStep finds %s', (_, ratios, index) => {
  const times = [...range(20).map((run) => 10 + ((run * 7) % 5) / 10), ...ratios.map((ratio) => 10.2 * ratio)];
  expect(unconfirmedStep(times, [], 0.05)?.index).toBe(index);
});
