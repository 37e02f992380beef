import { expect, test } from 'vitest';
import { buildHistory } from '../../../src/analysis/history/history.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { makeCase, makeResult, night, noisy, steady } from '../../support/results.js';

const at = (ns, rest, fields) => makeResult([makeCase(steady(ns), fields)], rest);
const storedRuns = (times) => times.map((ns, index) => at(ns, { run: { startedAt: night(index) } }));

test('history calls a drift a drift, and a step a step', () => {
  const random = new Random(1, 'drifts');
  const found = (shape) =>
    buildHistory(storedRuns(range(60).map((day) => noisy(random, 10 * shape(day), 0.008))), 0.05).machines[0];
  for (const shape of [(day) => 1.005 ** day, (day) => 1.015 ** Math.min(Math.max(day - 20, 0), 20)])
    expect(found(shape)).toMatchObject({ changePoints: [], drifts: [{ ratio: expect.closeTo(1.345, 1) }] });
  expect(found((day) => (day < 25 ? 1 : 1.15))).toMatchObject({ changePoints: [{ date: night(25) }], drifts: [] });
  expect(found(() => 1)).toMatchObject({ changePoints: [], drifts: [] });
});

test('history has a series a machine, and says what changed at a step', () => {
  const results = range(20).map((index) =>
    at(index < 12 ? 10 : 13, {
      run: { startedAt: night(index), commit: `c${index}` },
      machine: { node: index < 12 ? '20' : '24' },
    }),
  );
  const [own, other] = buildHistory([...results.reverse(), at(99, { machine: { cpu: 'Another' } })], 0.05).machines;
  expect(own.changePoints).toMatchObject([
    { date: night(12), commit: 'c12', ratio: 1.3, environment: ['Node: 20 → 24'] },
  ]);
  expect(other.runs).toHaveLength(1);
});

test('history does not take the luck of one draw for a step, and still sees a real one', () => {
  const drawn = (ns) => [0.85, 0.9, 0.95, 1, 1, 1, 1.05, 1.1, 1.15].map((luck) => ns * luck);
  const steps = (ns) =>
    buildHistory(
      range(20).map((index) =>
        makeResult([makeCase(index < 10 ? steady(10) : drawn(ns))], {
          run: { startedAt: night(index), redraws: index >= 10 },
        }),
      ),
      0.05,
    ).machines[0].changePoints;
  expect(steps(11.5)).toEqual([]);
  expect(steps(20)).toMatchObject([{ date: night(10), lastGood: { date: night(9) } }]);
});

function twoSteps(day) {
  if (day >= 22) return 2.25;
  return day >= 20 ? 1.5 : 1;
}

test.each([
  ['an odd night just before it', (day) => (day === 18 || day >= 20 ? 1.5 : 1), [20]],
  ['another two nights later', twoSteps, [22, 20]],
])('history blames the right night for a step with %s', (_, shape, days) => {
  for (const seed of range(20)) {
    const random = new Random(seed, 'steps');
    const times = range(30).map((day) => 10 * shape(day) * (1 + 0.02 * random.fraction()));
    expect(buildHistory(storedRuns(times), 0.05).machines[0].changePoints.map(({ date }) => date)).toEqual(
      days.map(night),
    );
  }
});
