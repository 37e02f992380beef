import { expect, test } from 'vitest';
import { collectFindings } from '../../../src/analysis/summary/findings.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';

const timed = (table, ns, fields) => makeCase([...steady(ns), ...steady(ns)], { table, ...fields });
const found = (kind, cases, rest) =>
  collectFindings(makeResult(cases, rest)).filter((finding) => finding.kind === kind);
const winsIn = (cases, rest) =>
  found('win', cases, rest).map(({ winner, loser }) => `${winner.table} over ${loser.table}`);

test('a win names the faster table, and how many times slower the other is', () => {
  expect(found('win', [timed('linear', 20), timed('double', 10)])).toMatchObject([
    { winner: { table: 'double' }, loser: { table: 'linear' }, ratio: { ratio: expect.closeTo(2, 2) } },
  ]);
});

test('tables that are not told apart get a tie and no win, and a lone table its time', () => {
  const cases = [timed('linear', 10), timed('double', 10)];
  expect(winsIn(cases)).toEqual([]);
  expect(found('tie', cases)).toHaveLength(1);
  expect(found('time', cases)).toHaveLength(0);
  expect(found('time', [timed('linear', 10)])).toMatchObject([{ item: { table: 'linear' } }]);
});

test('without a reference the widest gap leads, and with one only its own pairs do', () => {
  const cases = [timed('linear', 10), timed('double', 20), timed('cuckoo', 60)];
  expect(winsIn(cases)).toEqual(['linear over cuckoo']);
  expect(winsIn(cases, { run: { reference: 'double' } })).toEqual(['double over cuckoo']);
});

test.each([
  ['within 3%', 1.53, [], true],
  ['10% above', 1.65, [], false],
  ['10% below', 1.35, [], false],
  ['10% above, by the luck of the seeds', 1.65, [1.45, 1.85, 1.5, 1.8], true],
  ['10% above under every seed', 1.65, [1.64, 1.66, 1.65, 1.65], false],
])("probes that are %s agree with the textbook's or do not", (_, mean, byDraw, agrees) => {
  const item = timed('linear', 10, { slots: 2 ** 16, entries: 2 ** 15 });
  const result = makeResult([item]);
  result.cases[0].probes = { mean, expected: 1.5, byDraw };
  expect(collectFindings(result).filter(({ kind }) => kind === 'probes')).toMatchObject([{ agrees }]);
});

test('a theorem that fails is named, once', () => {
  const experiment = (id, holds) => ({ id, claim: id, predicted: 1, measured: 1, holds });
  const theorems = (holds) =>
    found('theorems', [], { experiments: [experiment('fks', holds), experiment('birthday', true)] });
  expect(theorems(false)).toMatchObject([{ broken: ['fks'], count: 2 }]);
  expect(theorems(true)).toMatchObject([{ broken: [], count: 2 }]);
});
