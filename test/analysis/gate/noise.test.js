import { expect, test } from 'vitest';
import { stored } from '../../../src/analysis/gate/stored.ts';
import { range } from '../../../src/common/collections.ts';

/** A week in which each case moves by itself, with a deviation of about twice `step`. */
const slower = (step, moves) => {
  const makeRuns = (index) => range(7).map((place) => ({ place, date: '', log: step * (((place + index) % 7) - 3) }));
  const cases = moves.map((log, index) => ({ runs: makeRuns(index), log, threshold: 0.01 }));
  return stored.judge(cases, 0.04).filter(({ verdict }) => verdict === 'slower').length;
};
const oneOf = (count, move) => range(count).map((index) => (index ? 1e-5 : move));

test('one case among many must move further than one in twenty would by chance', () => {
  expect([0.14, 0.22].map((move) => slower(0.02, oneOf(20, move)))).toEqual([0, 1]);
});

test('a quiet week does not make a small move certain', () => {
  expect([0.04, 0.09].map((move) => slower(0.001, oneOf(20, move)))).toEqual([0, 1]);
});
