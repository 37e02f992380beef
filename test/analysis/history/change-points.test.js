import { expect, test } from 'vitest';
import { changePoints, findLastJump } from '../../../src/analysis/history/change-points.ts';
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
  ['the later of two jumps', [1, 1, 2, 2, 4, 4], 1, 4],
  ['a jump at the last value', [1, 1, 2], 1, 2],
  ['no jump in a fall', [4, 2, 1], 1, 0],
  ['no jump at an outlier within the window', [1, 1, 1, 9, 1, 1, 1], 3, 0],
  ['a jump with a whole window on each side', [1, 1, 1, 2, 2, 2], 3, 3],
  ['no jump in a series shorter than two windows', [1, 1, 2, 2, 2], 3, 0],
])('findLastJump finds %s', (_, values, window, index) => {
  expect(findLastJump(values, window, (before, after) => after > 1.5 * before)).toBe(index);
});
