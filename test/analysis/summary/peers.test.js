import { expect, test } from 'vitest';
import { peerSummaries } from '../../../src/analysis/summary/peers.ts';
import { caseOf, resultOf, steady } from '../../support/results.js';
import { findings } from '../../support/wording.js';

test("chain is drawn, but is in neither a summary's figures nor its count of cases", () => {
  const result = resultOf(
    Object.entries({ hit: 5, miss: 20, chain: 80 }).flatMap(([workload, ns]) => [
      caseOf(steady(ns), { table: 'tuned', workload }),
      caseOf(steady(10), { table: 'boost', hash: 'own', workload }),
    ]),
  );
  expect(peerSummaries(result)).toMatchObject([
    {
      name: 'tuned / boost',
      matches: Array(3).fill({}),
      counted: 2,
      mean: { ratio: expect.closeTo(1) },
      worst: expect.closeTo(2),
    },
  ]);
});

test("the finding on peers rests on the native suite's cases alone", () => {
  const pair = (workload, rounds) => [
    caseOf(rounds(8), { table: 'tuned', workload }),
    caseOf(rounds(10), { table: 'boost', hash: 'own', workload }),
  ];
  const native = ['hit', 'miss'].flatMap((workload) => pair(workload, steady));
  const suite = { name: 'native', question: '', reading: '', chart: 'ratio', cases: native.map(({ id }) => id) };
  const result = resultOf([...native, ...pair('copy', (ns) => [ns, ns])], { suites: [suite] });
  expect(findings(result).join()).toMatch(/tuned takes 0\.80x .* as long as boost\..*a geometric mean over 2 cases/);
});

test('peers are known by their traits, whatever their names', () => {
  const traits = { quick: { role: 'fastest' }, weak: { role: 'peer', rank: 1 }, strong: { role: 'peer', rank: 0 } };
  const cases = ['weak', 'strong', 'quick'].map((table) => caseOf(steady(10), { table }));
  expect(peerSummaries(resultOf(cases, { traits })).map(({ name }) => name)).toEqual([
    'quick / strong',
    'quick / weak',
  ]);
});

test('a peer that was given the same hash is named with it, and a kernel is not', () => {
  const result = resultOf([caseOf(steady(5), { table: 'boost', sameHash: true }), caseOf(steady(10))]);
  expect(findings(result)[0]).toMatch(/boost \+ mix finds keys 2\.0x faster than linear\./);
});
