import { expect, test } from 'vitest';
import { changePoints } from '../../../src/analysis/history/change-points.ts';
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
