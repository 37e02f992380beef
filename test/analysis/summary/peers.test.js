import { expect, test } from 'vitest';
import { peerSummaries } from '../../../src/analysis/summary/peers.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';
import { findings } from '../../support/wording.js';

test("chain is drawn, but is in neither a summary's figures nor its count of cases", () => {
  const result = makeResult(
    Object.entries({ hit: 5, miss: 20, chain: 80 }).flatMap(([workload, ns]) => [
      makeCase(steady(ns), { table: 'tuned', workload }),
      makeCase(steady(10), { table: 'boost', hash: 'own', workload }),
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

test('a size that was added to narrow a crossing does not pull the mean towards 1', () => {
  const pair = (ns, more) => [
    makeCase(steady(ns), { table: 'tuned', ...more }),
    makeCase(steady(10), { table: 'boost', hash: 'own', ...more }),
  ];
  const result = makeResult([...pair(5), ...pair(10, { slots: 2 ** 18, entries: 2 ** 17, isAdded: true })]);
  expect(peerSummaries(result)).toMatchObject([
    { matches: [{}, {}], counted: 1, mean: { ratio: expect.closeTo(0.5) } },
  ]);
});

test("the finding on peers rests on the native suite's cases alone", () => {
  const pair = (workload, rounds) => [
    makeCase(rounds(8), { table: 'tuned', workload }),
    makeCase(rounds(10), { table: 'boost', hash: 'own', workload }),
  ];
  const native = ['hit', 'miss'].flatMap((workload) => pair(workload, steady));
  const suite = { name: 'native', question: '', reading: '', chart: 'ratio', cases: native.map(({ id }) => id) };
  const result = makeResult([...native, ...pair('copy', (ns) => [ns, ns])], { suites: [suite] });
  expect(findings(result).join()).toMatch(/tuned takes 0\.80x .* as long as boost\..*a geometric mean over 2 cases/);
});

test('peers are known by their traits, whatever their names', () => {
  const traits = { quick: { role: 'fastest' }, weak: { role: 'peer', rank: 1 }, strong: { role: 'peer', rank: 0 } };
  const cases = ['weak', 'strong', 'quick'].map((table) => makeCase(steady(10), { table }));
  expect(peerSummaries(makeResult(cases, { traits })).map(({ name }) => name)).toEqual([
    'quick / strong',
    'quick / weak',
  ]);
});

test('a peer that was given the same hash is named with it, and a kernel is not', () => {
  const result = makeResult([makeCase(steady(5), { table: 'boost', sameHash: true }), makeCase(steady(10))]);
  expect(findings(result)[0]).toMatch(/boost \+ mix finds keys 2\.0x faster than linear\./);
});
