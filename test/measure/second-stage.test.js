import { expect, test } from 'vitest';
import { judgeAll } from '../../src/analysis/statistics/verdict.ts';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { makePlan } from '../../src/plan/plan.ts';
import { Progress } from '../../src/measure/progress.ts';
import { undecidedCases } from '../../src/measure/stages.ts';
import { caseOf, noisy, resultOf, steady } from '../support/results.js';

test('a second stage, given only to the pairs that look open, keeps the rate of false wins', () => {
  const random = new Random(3, 'second stage');
  const times = (rounds) => range(rounds).map(() => noisy(random, 10, 0.2));
  const isWin = (pair) => ['faster', 'slower'].includes(judgeAll([pair], 0.01)[0].verdict);
  const wins = range(2000).filter(() => {
    const first = { base: times(10), next: times(10), later: 0 };
    return (
      isWin(first) || isWin({ base: [...first.base, ...times(12)], next: [...first.next, ...times(12)], later: 12 })
    );
  });
  expect(wins.length / 2000).toBeLessThan(0.05);
  expect(wins.length).toBeGreaterThan(20);
});

const plan = async (flags, suites = [], config = {}) =>
  makePlan({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS) });

test('a second stage takes the undecided pairs alone, and only if there is time for them', async () => {
  const made = await plan({ table: 'linear,double', workload: 'hit,miss' });
  const wavering = [7, 13, 8, 12, 9, 14, 6, 11, 10];
  const timesOf = ({ table, workload }) =>
    table === 'linear' ? steady(10) : workload === 'hit' ? steady(20) : wavering;
  const cases = made.cases.map(({ case: item }) => caseOf(timesOf(item), item));
  const progress = new Progress(made, resultOf(cases));
  expect(undecidedCases(made, progress, 1).map((planned) => planned.case.workload)).toEqual(['miss', 'miss']);
  expect(undecidedCases(made, progress, 0)).toEqual([]);
});
