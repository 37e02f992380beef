import { expect, test } from 'vitest';
import { compareResults } from '../../src/analysis/compare.ts';
import { findings } from '../../src/analysis/findings.ts';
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

test('a tie says when one table was ahead round after round', () => {
  const ranking = (rounds) => findings(resultOf([caseOf(steady(10)), caseOf(rounds, { table: 'cuckoo' })])).join();
  expect(ranking(steady(10.05))).toMatch(/tie .*; linear was ahead in 9 of 9 rounds/);
  expect(ranking(steady(10.01).reverse())).not.toMatch(/ahead/);
});

test('overlapping intervals are a tie, and a flip needs two clear wins', () => {
  const pair = (ns, slots) => [caseOf(steady(10), { slots }), caseOf(steady(ns), { slots, table: 'cuckoo' })];
  expect(findings(resultOf(pair(10.05, 1024))).join()).toMatch(/linear and cuckoo tie/);
  expect(findings(resultOf([...pair(12, 1024), ...pair(8, 4096)])).join()).toMatch(
    /flips .* linear beats cuckoo at 2\^10/,
  );
  expect(findings(resultOf([...pair(10.05, 1024), ...pair(8, 4096)])).join()).not.toMatch(/flips/);
});
