// A finding says what its ratio leaves out, and how full each table really was.
import { expect, test } from 'vitest';
import { recorded } from '../../../src/analysis/gate/rules.ts';
import { advise } from '../../../src/analysis/summary/advice.ts';
import { summaryText } from '../../../src/report/terminal/summary.ts';
import { verdictsText } from '../../../src/report/terminal/verdicts.ts';
import { describeFindings } from '../../../src/report/wording/findings.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';

const group = (times, fields) => Object.entries(times).map(([table, ns]) => makeCase(steady(ns), { table, ...fields }));
const first = (cases, rest) => describeFindings(makeResult(cases, rest))[0];
const LOG = { name: 'log.csv', arguments: [], digest: '', keysDigest: '', keyType: 'u32', keys: 512, duplicates: 0 };

test('a win at deleting comes with what the deletes cost later', () => {
  const deletes = group({ quadratic: 5, linear: 10 }, { workload: 'delete' });
  expect(first(deletes).detail).toMatch(/tombstones do: --workload churn,aged counts that/);
  const churn = group({ quadratic: 14, linear: 10 }, { workload: 'churn' });
  expect(first([...deletes, ...churn]).detail).toContain('linear is 1.40x faster in churn');
});

test.each([
  [{ boost: 5, std: 10 }, 'On log.csv, boost replays the trace 2.0x faster than std'],
  [{ boost: 5, std: 5 }, 'are the same to within 5%'],
  [{ boost: 5 }, 'takes 5 ns in boost'],
])('what a replay leaves out ends the sentence of its verdict, for %j', (times, verdict) => {
  const leftOut = [{ what: 'partial loops', count: 1200 }];
  const { headline } = first(group(times, { workload: 'trace', keys: 'log.csv', leftOut }), { keyFiles: [LOG] });
  expect(headline).toContain(`${verdict}, though the replay leaves out the program's partial loops (1,200).`);
});

test("and of the gate's", () => {
  const leftOut = [{ what: 'partial loops', count: 3 }];
  const comparison = {
    ...recorded({}, ['time'], [{ id: 'a', leftOut }]),
    added: [],
    missing: [],
    lost: [],
    newlyFailing: [],
  };
  expect(verdictsText([], comparison)).toMatch(
    /0 slower.*, though the replay leaves out the program's partial loops \(3\)\./,
  );
});

test('a ratio between a JavaScript table and another says that it leaves out the call', () => {
  const tables = [{ name: 'mine', argument: '/mine.mjs' }];
  expect(first(group({ tuned: 5, 'js-map': 10 })).detail).toMatch(/time of tuned leaves out the call.*js-tuned/);
  expect(first(group({ boost: 20, mine: 10 }), { tables }).detail).toContain('time of boost leaves out the call');
  expect(first(group({ 'js-tuned': 5, mine: 10 }), { tables }).detail).not.toContain('the call');
});

test('a trace from logMap is answered from JavaScript tables first', () => {
  const trace = { operations: 9, gets: 9, sets: 0, deletes: 0, hits: 0, mostLive: 512, language: 'javascript' };
  const file = { name: 't.csv', arguments: [], digest: '', keysDigest: '', keyType: 'u32', keys: 9, duplicates: 0 };
  const replay = (times) =>
    makeResult(group(times, { workload: 'trace', keys: 't.csv' }), { keyFiles: [{ ...file, trace }] });
  const both = replay({ tuned: 2, 'js-map': 10, 'js-tuned': 15 });
  expect(describeFindings(both)[0].headline).toBe('On t.csv, js-map replays the trace 1.50x faster than js-tuned.');
  expect(describeFindings(both)[1].detail).toContain('the others leave out the call');
  const { rows } = advise(both, { entries: 512, keyType: 'u32', keys: 't.csv', mix: { trace: 1 } });
  expect(rows.map(({ label }) => label)).toEqual(['js-map', 'js-tuned', 'tuned']);
  expect(describeFindings(replay({ tuned: 2, 'js-map': 10 }))[0].detail).toContain('--table js-map,js-tuned');
});

test("each table's own load or bytes stands beside the ratio, and never the load that was asked for", () => {
  const asked = { workload: 'miss', load: 0.9, hash: 'own' };
  const boost = makeCase(steady(2), { ...asked, table: 'boost', realLoad: 0.48 });
  expect(first([boost, makeCase(steady(20), { ...asked, hash: 'mix' })])).toMatchObject({
    headline: expect.not.stringContaining('load'),
    scope: expect.stringContaining('load 0.48 in boost, load 0.9 in linear'),
  });
  const screen = summaryText(makeResult([boost, makeCase(steady(20), { ...asked, table: 'js-map' })]), {});
  expect(screen).toContain('load 0.48 in boost, 16 bytes an entry in js-map');
  expect(screen).not.toContain('load 0.9');
});

test('a part that rounds to nothing has no sign', () => {
  const controls = { whole: steady(10), small: steady(10.02), learnt: steady(10.02) };
  const text = summaryText(makeResult([makeCase(steady(10), { controls })]), { isDetailed: true });
  expect(text).toMatch(/linear +10\.0 \S+ +0\.0 +0\.0 /);
});
