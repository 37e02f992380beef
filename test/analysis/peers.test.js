import { expect, test } from 'vitest';
import { peerSummaries } from '../../src/analysis/peers.ts';
import { caseOf, resultOf, steady } from '../support/results.js';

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
