import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { compareResults } from '../../support/gate.js';
import { makeCase, makeResult, night, steady } from '../../support/results.js';

const at = (ns, rest, fields) => makeResult([makeCase(steady(ns), fields)], rest);
const change = (bases, next, force) => compareResults([bases].flat(), next, { threshold: 0.05, force }).changes[0];
const storedRuns = (times) => times.map((ns, index) => at(ns, { run: { startedAt: night(index) } }));

const calibrated = (ns, ...kernels) =>
  at(ns, { run: { calibration: Object.fromEntries(kernels.map((time, index) => [`kernel ${index}`, steady(time)])) } });

test('a slower machine is not slower code, and a faster one hides none', () => {
  expect(change(calibrated(10, 1), calibrated(12, 1.2))).toMatchObject({
    verdict: 'inconclusive',
    ratio: 1,
    reason: expect.stringContaining('machine was 20% slower'),
  });
  expect(change(calibrated(10, 1), calibrated(18, 1.2)).verdict).toBe('slower');
  expect(
    change(
      range(7).map(() => calibrated(10, 1, 1, 1)),
      calibrated(10.2, 0.85, 0.85, 0.85),
    ),
  ).toMatchObject({
    verdict: 'slower',
    ratio: 1.2,
  });
});

test('one calibration kernel excuses nothing', () => {
  expect(
    change(
      range(7).map(() => calibrated(10, 1, 1, 1)),
      calibrated(11, 1, 1, 1.06),
    ),
  ).toMatchObject({ verdict: 'slower', ratio: 1.1 });
});

test("a case's noise is its own history's", () => {
  expect(change(storedRuns([10, 10.05, 9.95, 10, 10.05, 9.95, 10]), at(11)).verdict).toBe('slower');
  expect(change(storedRuns([10, 11.5, 9, 10, 11, 8.7, 10]), at(11.5)).verdict).toBe('inconclusive');
});

const counted = (fields, digest) =>
  at(10, { tables: digest ? [{ name: 'linear', argument: 'linear.c', digest }] : [] }, fields);
const probing = (mean, digest) => counted({ probes: { mean, firstDraw: mean } }, digest);

test('peak bytes are gated, and weighed bytes only far beyond their error', () => {
  expect(change(counted({ peakBytes: 1e4 }), counted({ peakBytes: 2e4 }))).toMatchObject({
    verdict: 'slower',
    metric: 'bytes',
  });
  const weighed = (bytes) => counted({ bytes, bytesExact: false });
  expect([1.2e6, 2e6].map((bytes) => change(weighed(1e6), weighed(bytes)).verdict)).toEqual(['same', 'slower']);
});

test('a count that creeps is caught, and one whose step was accepted is not', () => {
  expect(
    change(
      [1, 1.03].map((mean) => probing(mean)),
      probing(1.06),
    ),
  ).toMatchObject({ verdict: 'slower', metric: 'probes' });
  expect(
    change(
      [1, 1.5, 1.5].map((mean) => probing(mean)),
      probing(1.51),
    ).verdict,
  ).not.toBe('slower');
});

test.each(['one digest', undefined])('counts that vary under %s get a test', (digest) => {
  const history = [1.5, 1.62, 1.45, 1.58, 1.4, 1.55, 1.42].map((mean) => probing(mean, digest));
  expect([1.63, 2.5].map((mean) => change(history, probing(mean, digest)).metric)).toEqual(['time', 'probes']);
});

test('a run of one draw raises no alarm by its luck or its counts', () => {
  const drawn = (ns) =>
    makeResult(
      [
        makeCase(
          [0.85, 0.9, 0.95, 1, 1, 1, 1.05, 1.1, 1.15].map((luck) => ns * luck),
          { probes: { mean: 1.6, firstDraw: 1.4 } },
        ),
      ],
      { run: { redraws: true } },
    );
  const old = range(7).map(() => counted({ probes: { mean: 1.4 } }));
  expect(change(old, drawn(12))).toMatchObject({ verdict: 'inconclusive', counts: [] });
  expect(change(old, drawn(16)).verdict).toBe('slower');
});

test('exact counts are gated without a test of significance', () => {
  const counted = (mean) => makeResult([makeCase([10], { probes: { mean } })]);
  expect(change(counted(1.5), counted(1.7))).toMatchObject({ verdict: 'slower', metric: 'probes' });
});

test.each([{ machine: { cpu: 'Another' } }, { run: { seed: 2 } }])('%j is incomparable unless forced', (other) => {
  expect(change(at(10), at(20, other)).verdict).toBe('incomparable');
  expect(change(at(10), at(20, other), true).verdict).toBe('slower');
});

test('a new Node is compared and named, and added, missing and failing cases are listed', () => {
  const named = (table) => makeCase(steady(10), { table });
  const failed = makeCase([], { table: 'c', status: 'failed', reason: 'wrong' });
  const base = makeResult(['a', 'b', 'c'].map(named), { machine: { node: '20' } });
  const { changes, comparison } = compareResults(
    [base],
    makeResult([named('a'), failed, named('d')], { machine: { node: '24' } }),
    { threshold: 0.05 },
  );
  expect(changes).toMatchObject([{ verdict: 'same' }, { id: failed.id, verdict: 'incomparable' }]);
  expect(comparison).toMatchObject({
    added: [named('d').id],
    missing: [named('b').id],
    newlyFailing: [failed.id],
    notes: ['Changed: Node: 20 → 24.'],
  });
});

test('against a folder, a lucky run raises no alarm and a slow drift does', () => {
  expect(change(storedRuns([10, 10, 10, 10, 10, 8]), at(10)).verdict).not.toBe('slower');
  expect(change(storedRuns(range(30).map((index) => 10 * 1.005 ** index)), at(10 * 1.005 ** 30))).toMatchObject({
    verdict: 'slower',
    reason: expect.stringContaining('drift'),
  });
});

test('a lost case alarms for three nights, failures between do not hide it, and an old failure is named', () => {
  const runs = (statuses) =>
    statuses.map((status) => makeResult([makeCase(steady(10), status === 'ok' ? {} : { status, reason: 'why' })]));
  const summary = (...statuses) =>
    compareResults(runs(statuses.slice(0, -1)), runs(statuses).at(-1), { threshold: 0.05 }).comparison;
  const lost = (...between) => summary('ok', ...between, 'infeasible').lost.length;
  expect(range(4).map((count) => lost(...Array(count).fill('infeasible')))).toEqual([1, 1, 1, 0]);
  expect(lost(...Array(4).fill('failed'))).toBe(1);
  expect(summary('ok', 'failed', 'failed').notes).toEqual([expect.stringContaining('Failed in both runs')]);
});

test('weighed bytes that creep are caught, and a doubling of a few is shown without an alarm', () => {
  const weighed = (bytes) => counted({ bytes, bytesExact: false });
  expect(change([8e6, 9.6e6].map(weighed), weighed(11.5e6))).toMatchObject({ verdict: 'slower', metric: 'bytes' });
  expect(change([8e6, 9.6e6, 11.5e6].map(weighed), weighed(11.51e6)).verdict).not.toBe('slower');
  expect(change(weighed(2e4), weighed(2e5))).toMatchObject({
    verdict: 'same',
    reason: expect.stringContaining('10 times as many'),
  });
});

test.each([
  [{ gateOn: ['probes'] }, 'incomparable'],
  [{ gateOn: ['bytes', 'lines'], strict: true }, 'incomparable'],
  [{ gateOn: ['bytes', 'lines'] }, 'same'],
  [{ strict: true }, 'same'],
])('a gate on a count that was not taken, as %j, is %s', (rules, verdict) => {
  const { changes, comparison } = compareResults([at(10)], at(10), { threshold: 0.05, ...rules });
  expect(changes[0].verdict).toEqual(verdict);
  expect(/not counted/.test(comparison.notes)).toEqual('gateOn' in rules);
});
