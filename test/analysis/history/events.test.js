import { expect, test } from 'vitest';
import { changePoints, hiddenStep } from '../../../src/analysis/history/change-points.ts';
import { buildHistory } from '../../../src/analysis/history/history.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { describeEvent, describeLimits } from '../../../src/report/wording/history.ts';
import { makeCase, makeResult, night, noisy, steady } from '../../support/results.js';

const historyWith = (days, casesOn, more = () => ({})) =>
  buildHistory(
    range(days).map((day) =>
      makeResult(casesOn(day), { ...more(day), run: { startedAt: night(day), ...more(day).run } }),
    ),
    0.05,
  ).machines[0];
const one = (times, more) => historyWith(times.length, (day) => [makeCase(steady(times[day]))], more);
const STEP = [10, 10, 10, 10, 15, 15, 15];

test.each([
  [
    [41, 37, 42, 42, 34, 34, 44, 143, 134, 118, 39, 35, 35, 37, 37],
    [10, 7],
  ],
  [[42, 34, 34, 44, 143, 134, 118], [4]],
  [[41, 37, 42, 42, 34, 143, 134, 39, 35, 35, 37, 37], []],
])('%j steps at %j', (times, runs) => {
  const { changePoints: steps, drifts } = one(times);
  expect(steps.map(({ run }) => run)).toEqual(runs);
  expect(drifts).toEqual([]);
});

test.each([7, 15, 40])(
  'in %i runs, false steps are rare, and a step of the size that could hide is nearly always found',
  (count) => {
    const random = new Random(count, 'hidden');
    const series = range(500).map(() => range(count).map(() => noisy(random, 10, 0.04)));
    expect(series.filter((times) => changePoints(times, 0.05).length > 0).length).toBeLessThan(4);
    const found = series.filter((times) => {
      const ratio = hiddenStep(times, [], 0.05);
      return (
        changePoints(
          times.map((ns, run) => (run < count - 3 ? ns : ns * ratio)),
          0.05,
        ).length > 0
      );
    });
    expect(found.length).toBeGreaterThan(450);
  },
);

test('a quiet history says what it could not have seen', () => {
  const limits = (series) => describeLimits(series, series.cases);
  expect(limits(one([41, 37, 42, 42, 34, 34, 44]))).toEqual([expect.stringMatching(/could hide a step of \d{3}%/)]);
  expect(limits(one([10, 10, 12, 12]))).toEqual([expect.stringContaining('Too few runs')]);
});

test('many noisy cases that step together are one event', () => {
  const random = new Random(1, 'events');
  const { events } = historyWith(
    40,
    (day) =>
      range(48).map((index) =>
        makeCase([noisy(random, day < 20 ? 10 : 12, 0.02)], { table: 'cuckoo', load: (index + 1) / 100 }),
      ),
    () => ({ run: { commit: 'abc123' } }),
  );
  expect(events.map((event) => describeEvent(event))).toEqual([
    'cuckoo, 48 cases, 1.20x from 21 January 2026; the commit did not change.',
  ]);
});

test('clear steps on neighbouring days are separate events', () => {
  const { events } = historyWith(12, (day) =>
    [5, 5, 6].map((from, index) => makeCase(steady(day < from ? 10 : 15), { slots: 2 ** (8 + index) })),
  );
  expect(events.map(({ run, cases }) => [run, cases.length])).toEqual([
    [6, 1],
    [5, 2],
  ]);
});

test("a slowdown of the user's table comes with the command that finds its commit", () => {
  const tables = (day) => [
    { name: 'linear', argument: '/my lib/map.c@main', revision: 'main', commit: `${day}`.repeat(40), repo: '/lib' },
  ];
  const [{ bisect }] = one(STEP, (day) => ({ tables: tables(day) })).events;
  expect(bisect).toMatch(/^npx hashbench bisect '\/my lib\/map.c' 3{12}\.\.4{12} .*--workload hit .*--repo=\/lib/);
  expect(one(STEP, () => ({ tables: tables(1) })).events).toMatchObject([{ bisect: null }]);
});

test("a change of hashbench's method is no change of the table", () => {
  const upgraded = (times) => one(times, (day) => ({ run: { method: day < 4 ? 1 : 2 } }));
  const series = upgraded([...STEP, 15, 15, 15]);
  expect(series).toMatchObject({ changePoints: [], drifts: [] });
  expect(describeLimits(series, series.cases).at(-1)).toContain('changed how it measures on 5 January 2026');
  expect(upgraded([...STEP, 15, 20, 20, 20]).events).toMatchObject([{ run: 8 }]);
});
