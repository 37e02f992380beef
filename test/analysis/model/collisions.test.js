// A hash that collides is named as such, and its cost is never put down to memory.
import { expect, test } from 'vitest';
import { explainCases } from '../../../src/analysis/model/explanations.ts';
import { collectFindings } from '../../../src/analysis/summary/findings.ts';
import { buildOverview } from '../../../src/analysis/summary/overview.ts';
import { KiB, MiB } from '../../../src/common/units.ts';
import { describeAnswers } from '../../../src/report/wording/answers.ts';
import { describeFindings } from '../../../src/report/wording/findings.ts';
import { plainText } from '../../../src/report/wording/words.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';
import { reasonFor } from '../../support/wording.js';

const machine = {
  caches: [{ level: 1, reportedBytes: 48 * KiB, measuredBytes: 48 * KiB, latencyNs: 1 }],
  latency: Object.entries({ [4 * KiB]: 1, [48 * KiB]: 1, [MiB]: 4, [64 * MiB]: 150 }).map(([bytes, ns]) => ({
    bytes: Number(bytes),
    ns,
  })),
};

function native(table, [ns, small, uniform], fields) {
  const controls = {
    whole: steady(ns),
    small: steady(small),
    learnt: steady(small),
    uniform: uniform && [uniform, uniform],
  };
  return makeCase(steady(ns), { table, hash: 'own', keys: 'high-bits', bytes: 32 * KiB, controls, ...fields });
}

const run = (...cases) => makeResult(cases, { machine });
const said = (result) => describeFindings(result).map(plainText).join('\n');
const colliding = (result) =>
  collectFindings(result).flatMap(({ kind, item }) => (kind === 'collision' ? item.table : []));

test('a table in L1 cannot wait for memory, whatever its controls say', () => {
  const result = run(native('good', [3, 3]), native('bad', [680, 90]));
  expect(explainCases(result).get(result.cases[1])).toMatchObject({ fits: false, parts: { memory: 0 } });
  expect(said(result)).toMatch(/The reason is not known.*--keys uniform/);
  expect(said(result)).not.toContain('for memory');
});

test('the same times in a table beyond the caches are waits for memory', () => {
  const large = { bytes: 64 * MiB, keys: 'uniform' };
  expect(said(run(native('good', [30, 20], large), native('bad', [300, 20], large)))).toContain(
    'It waits 10 ns for memory and bad waits 280.',
  );
});

test.each([32 * KiB, 64 * MiB])('a table of %i bytes that is much faster on uniform keys collides', (bytes) => {
  const result = run(native('good', [3, 3, 3], { bytes }), native('bad', [300, 90, 5], { bytes }));
  expect(colliding(result)).toEqual(['bad']);
  expect(said(result)).toMatch(/its hash collides on these keys\. A hit takes 300 ns on them, and 5 on uniform keys/);
  expect(said(result)).not.toContain('for memory');
});

test('a case of the same run on uniform keys serves as well as a control', () => {
  expect(colliding(run(native('bad', [300, 90]), native('bad', [5, 5], { keys: 'uniform' })))).toEqual(['bad']);
});

test('long strings, which slow every table, are no collision', () => {
  const strings = { keyType: 'string', keys: 'urls.txt' };
  const tables = [native('a', [90, 90, 20], strings), native('b', [120, 120, 25], strings)];
  expect(colliding(run(...tables))).toEqual([]);
  expect(colliding(run(tables[0]))).toEqual([]);
  expect(colliding(run(...tables, native('c', [900, 300, 20], strings)))).toEqual(['c']);
});

test('probes show a collision, but one unlucky seed does not', () => {
  const counted = (byDraw) =>
    run(makeCase(steady(10), { hash: 'identity', keys: 'strided', probes: { mean: 9, expected: 1.5, byDraw } }));
  expect(said(counted([9, 9, 9]))).toMatch(/collides on these keys\. A hit takes 9 probes.*Try --hash mix/);
  expect(colliding(counted([1.5, 24, 1.5]))).toEqual([]);
});

test('a prediction is never given as what uniform keys took', () => {
  const constant = (keys) =>
    makeCase(steady(30), {
      hash: 'constant',
      keys,
      probes: { mean: 15.5, expected: 1.15, byDraw: [15.5, 15.5, 15.5] },
    });
  expect(said(run(constant('dense')))).toContain(
    '15.5 probes on them. The textbook predicts 1.15 for an ideal hash. Try',
  );
  expect(said(run(constant('dense'), constant('uniform')))).toMatch(
    /15\.5 probes on them, and 15\.5 on uniform keys\..*the keys are not to blame/,
  );
});

test('one round on uniform keys, one slow round or one seed names no collision', () => {
  const timed = (rounds, uniform) =>
    makeCase(rounds, { table: 'std', hash: 'own', keys: 'ids.txt', controls: { uniform } });
  expect(colliding(run(timed([30, 31], [10])))).toEqual([]);
  expect(colliding(run(timed(steady(30), [10])))).toEqual([]);
  expect(colliding(run(timed([30, 31, 30], [10, 28])))).toEqual([]);
  expect(colliding(run(timed([12, 31, 30], [10, 11])))).toEqual([]);
  expect(colliding(run(timed([29, 31, 30], [10, 11])))).toEqual(['std']);
  const oneSeed = { hash: 'multiply-shift', keys: 'strided', probes: { mean: 24, expected: 1.5, byDraw: [24] } };
  expect(colliding(makeResult([makeCase(steady(10), oneSeed)], { run: { redraws: true } }))).toEqual([]);
});

const probing = (table, ns, byDraw, fields) =>
  makeCase(steady(ns), { table, hash: 'weak', probes: { mean: byDraw[0], expected: 1.4, byDraw }, ...fields });

test('a hash collides on uniform keys if every seed shows it', () => {
  expect(said(run(probing('linear', 13, [14.5, 14.5, 14.5])))).toContain(
    'its hash collides even on uniform keys. A hit takes 14.5 probes on them. The textbook predicts 1.40 for an ideal hash. Try',
  );
  expect(colliding(run(probing('linear', 13, [14.5, 14.5, 1.5])))).toEqual([]);
  expect(colliding(run(probing('linear', 13, [14.5])))).toEqual([]);
});

test("the loser's collisions are not the whole reason where the winner's hash collides too", () => {
  const keys = { keys: 'strided' };
  const result = run(probing('linear', 111, [231, 231], keys), probing('double', 158, [335, 335], keys));
  expect(reasonFor(result, ...result.cases)).toBe(
    'The hash collides on these keys in both linear + weak and double + weak: linear + weak makes 231 probes and double + weak 335.',
  );
});

test("a third table's collisions are not given as the reason for a tie", () => {
  const keys = { keys: 'strided' };
  const healthy = ['linear', 'quadratic'].map((table) => probing(table, 5, [1.4, 1.4], keys));
  const result = run(...healthy, probing('double', 158, [335, 335], keys));
  expect(plainText(describeAnswers(buildOverview(result), result)[0])).toMatch(
    /take the same time for a hit\. double \+ weak is slower because its hash collides on these keys\.$/,
  );
});
