import { expect, test } from 'vitest';
import { compareResults } from '../../src/analysis/compare.ts';
import { historyOf } from '../../src/analysis/history.ts';
import { range } from '../../src/common/collections.ts';
import { caseOf, night, resultOf, steady } from '../support/results.js';

const at = (ns, rest, fields) => resultOf([caseOf(steady(ns), fields)], rest);
const change = (bases, next, force) => compareResults([bases].flat(), next, { threshold: 0.05, force }).changes[0];
const nights = (times) => times.map((ns, index) => at(ns, { run: { startedAt: night(index) } }));

test('a slower machine is not slower code', () => {
  const calibrated = (ns, slowdown) => at(ns, { run: { calibration: { arithmetic: steady(slowdown) } } });
  expect(change(calibrated(10, 1), calibrated(12, 1.2))).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringContaining('machine was slower'),
  });
  expect(change(calibrated(10, 1), calibrated(15, 1.2)).verdict).toBe('slower');
});

test('exact counts are gated without a test of significance', () => {
  const counted = (mean) => resultOf([caseOf([10], { probes: { mean } })]);
  expect(change(counted(1.5), counted(1.7))).toMatchObject({ verdict: 'slower', metric: 'probes' });
});

test.each([{ machine: { cpu: 'Another' } }, { run: { seed: 2 } }, { run: { method: 2 } }])(
  '%j is incomparable unless forced',
  (other) => {
    expect(change(at(10), at(20, other)).verdict).toBe('incomparable');
    expect(change(at(10), at(20, other), true).verdict).toBe('slower');
  },
);

test('a new Node is compared and named, and added, missing and failing cases are listed', () => {
  const named = (table) => caseOf(steady(10), { table });
  const failed = caseOf([], { table: 'c', status: 'failed', reason: 'wrong' });
  const base = resultOf(['a', 'b', 'c'].map(named), { machine: { node: '20' } });
  const { changes, comparison } = compareResults(
    [base],
    resultOf([named('a'), failed, named('d')], { machine: { node: '24' } }),
    { threshold: 0.05 },
  );
  expect(changes).toMatchObject([{ verdict: 'same' }]);
  expect(comparison).toMatchObject({
    added: [named('d').id],
    missing: [named('b').id],
    newlyFailing: [failed.id],
    notes: ['Changed: Node: 20 → 24.'],
  });
});

test('against a folder, a lucky night raises no alarm and a slow drift does', () => {
  expect(change(nights([10, 10, 10, 10, 10, 8]), at(10)).verdict).not.toBe('slower');
  expect(change(nights(range(30).map((index) => 10 * 1.005 ** index)), at(10 * 1.005 ** 30))).toMatchObject({
    verdict: 'slower',
    reason: expect.stringContaining('drift'),
  });
});

test('history has a series a machine, and says what changed at a step', () => {
  const results = range(20).map((index) =>
    at(index < 12 ? 10 : 13, {
      run: { startedAt: night(index), commit: `c${index}` },
      machine: { node: index < 12 ? '20' : '24' },
    }),
  );
  const [own, other] = historyOf([...results.reverse(), at(99, { machine: { cpu: 'Another' } })], 0.05);
  expect(own.changePoints).toMatchObject([
    { date: night(12), commit: 'c12', ratio: 1.3, environment: ['Node: 20 → 24'] },
  ]);
  expect(other.runs).toHaveLength(1);
});

test('history does not take the luck of one draw for a step, and still sees a real one', () => {
  const drawn = (ns) => [0.85, 0.9, 0.95, 1, 1, 1, 1.05, 1.1, 1.15].map((luck) => ns * luck);
  const steps = (ns) =>
    historyOf(
      range(20).map((index) =>
        resultOf([caseOf(index < 10 ? steady(10) : drawn(ns))], {
          run: { startedAt: night(index), redraws: index >= 10 },
        }),
      ),
      0.05,
    )[0].changePoints;
  expect(steps(11.5)).toEqual([]);
  expect(steps(20)).toMatchObject([{ date: night(10), lastGood: { date: night(9) } }]);
});
