import { expect, test } from 'vitest';
import { pairFindings } from '../../../src/analysis/gate/ab.ts';
import { indexStoredRuns } from '../../../src/analysis/gate/compare.ts';
import { buildGateOutcome } from '../../../src/analysis/gate/outcome.ts';
import { findThreshold } from '../../../src/analysis/gate/rules.ts';
import { compareAllPairs } from '../../../src/analysis/statistics/comparisons.ts';
import { range } from '../../../src/common/collections.ts';
import { roundsWarning } from '../../../src/coordinator/scheduler/budget.ts';
import { trust } from '../../../src/report/wording/trust.ts';
import { readBaseline } from '../../../src/results/folder.ts';
import { scratch } from '../../support/command.js';
import { compareResults, exitCode, nightlyCodes } from '../../support/gate.js';
import { makeCase, makeResult, night, steady } from '../../support/results.js';

const at = (ns, fields, rest) => makeResult([makeCase(steady(ns), fields)], rest);
/** A run with a case for each of these times. */
const many = (times, rest) =>
  makeResult(
    times.map((ns, index) => makeCase(steady(ns), { table: `t${index}` })),
    rest,
  );
const verdicts = (...words) => compareResults(...words).changes.map(({ verdict }) => verdict);
const ab = (base, next, rules = {}) =>
  buildGateOutcome(
    pairFindings(
      makeResult([
        { ...base, id: 'a', table: 'a' },
        { ...next, id: 'b', table: 'b' },
      ]),
      ['a', 'b'],
      rules,
    ),
  );

test.each([
  ['slower', 30, 8192],
  ['larger', 10, 32_768],
  ['slower and larger', 30, 32_768],
])('a table that became %s alarms on three nights, and is then accepted', (_, ns, bytes) => {
  expect(nightlyCodes([at(10), ...range(5).map(() => at(ns, { bytes }))])).toEqual([1, 1, 1, 0, 0]);
});

test('an accepted regression leaves the older runs behind, and a mended one starts the count again', () => {
  const week = range(7).map(() => at(10));
  expect(nightlyCodes([...week, ...range(4).map(() => at(30))]).slice(6)).toEqual([1, 1, 1, 0]);
  expect(nightlyCodes([10, 30, 30, 10, 30, 30, 30].map((ns) => at(ns)))).toEqual([1, 1, 0, 1, 1, 1]);
});

test.each([
  [{ verdict: 'inconclusive', ratio: 1.2 }, 0],
  [{ verdict: 'inconclusive', ratio: 1.04, basis: 'paired' }, 0],
  [{ verdict: 'inconclusive', ratio: 1.04, basis: 'stored' }, 4],
  [{ verdict: 'slower', ratio: 1, metric: 'instructions' }, 4],
])('after four runs of %j, the baseline is run %i', (change, place) => {
  const judged = at(12, {}, { changes: [{ id: at(12).cases[0].id, ...change }] });
  const { earlier } = indexStoredRuns([at(10), ...Array(4).fill(judged)], at(12), {})(at(12).cases[0]);
  expect(earlier.at(-1).place).toBe(place);
});

test('ab compares bytes however each table was counted, and two releases that count differently do not', () => {
  const lean = {};
  const fat = { bytes: 16_384, bytesFrom: 'replay' };
  expect(exitCode(ab(makeCase(steady(10), lean), makeCase(steady(10), fat), { gateOn: ['bytes'] }))).toBe(1);
  const codes = [{}, { gateOn: ['bytes'] }, { strict: true }].map((rules) =>
    exitCode(compareResults([at(10, lean)], at(10, fat), rules)),
  );
  expect(codes).toEqual([0, 2, 1]);
});

test('a metric that is not gated on fails nothing, and neither does a rise within the error of weighing', () => {
  const sized = (bytes, bytesExact) => makeCase(steady(10), { bytes, bytesExact });
  expect(exitCode(ab(sized(1e7, true), sized(2e7, true)))).toBe(0);
  const gated = (isExact) => exitCode(ab(sized(1e7, isExact), sized(1.2e7, isExact), { gateOn: ['bytes'] }));
  expect([true, false].map(gated)).toEqual([1, 0]);
});

test('the order of the names in --gate-on changes nothing', () => {
  const gateOn = ['time', 'probes', 'lines', 'bytes'];
  const first = compareResults([at(10)], at(10), { gateOn, strict: true });
  const second = compareResults([at(10)], at(10), { gateOn: gateOn.toReversed(), strict: true });
  expect(first).toEqual(second);
  expect(exitCode(first)).toBe(1);
});

test('every metric has its own verdict, from its own judge', () => {
  const [{ metrics }] = compareResults([at(10, { probes: { mean: 2 } })], at(30, { probes: { mean: 1 } })).changes;
  expect(metrics.map(({ metric, verdict, basis }) => `${metric} ${verdict} ${basis}`)).toEqual([
    'time slower stored',
    'probes faster exact',
    'bytes same exact',
  ]);
});

test('the cases that an interrupted run did not reach are incomparable, and those it left out are not', () => {
  const whole = many([10, 10, 10]);
  const suites = [{ name: 'own', question: '', chart: null, cases: whole.cases.slice(0, 2).map(({ id }) => id) }];
  const cut = many([10], { run: { complete: false }, suites });
  expect(verdicts([whole], cut)).toEqual(['same', 'incomparable']);
  expect(verdicts([cut], whole)).toEqual(['same', 'incomparable']);
  expect([cut, many([10])].map((next) => exitCode(compareResults([whole], next, { strict: true })))).toEqual([1, 0]);
});

test('a doubling needs no test, but it must pass the threshold', () => {
  const base = makeCase([10, 10]);
  const next = makeCase([25, 26]);
  expect([0.05, 2].map((threshold) => exitCode(ab(base, next, { threshold })))).toEqual([1, 0]);
  const noisy = [10, 5, 20].map((ns) => at(ns));
  expect([0.05, 2].flatMap((threshold) => verdicts(noisy, at(25), { threshold }))).toEqual(['slower', 'inconclusive']);
});

test('paired cases share the significance level, and say how many rounds that takes', () => {
  const cases = range(10).flatMap((index) =>
    ['a', 'b'].map((table, side) => makeCase(steady(10 + 2 * side).slice(0, 7), { table, slots: 8 << index })),
  );
  const [change] = buildGateOutcome(pairFindings(makeResult(cases), ['a', 'b'], {})).changes;
  expect(change).toMatchObject({ verdict: 'inconclusive', reason: expect.stringContaining('--rounds 9') });
});

test.each([{ machine: { node: '24' } }, { run: { version: '2' } }])('calibration is not applied across %j', (other) => {
  const calibrated = (ns, kernel, { run, machine } = {}) =>
    at(ns, {}, { run: { version: '1', calibration: { a: [kernel] }, ...run }, machine: { node: '20', ...machine } });
  const same = compareResults([calibrated(10, 2)], calibrated(10.01, 1, {}));
  const changed = compareResults([calibrated(10, 2)], calibrated(10.01, 1, other));
  expect(exitCode(same)).toBe(1);
  expect(exitCode(changed)).toBe(0);
  expect(changed.changes[0].ratio).toBe(1.001);
});

test('against one stored run, a case that leaves the others is slower, and a small move of them all is inconclusive', () => {
  const base = [many(Array(12).fill(10))];
  const slower = (times) => verdicts(base, many(times)).filter((verdict) => verdict === 'slower').length;
  const some = (count, ns, others = 10.01) => range(12).map((index) => (index < count ? ns : others));
  expect([some(1, 12), some(1, 11), some(6, 15), some(12, 12), some(12, 15)].map(slower)).toEqual([1, 0, 6, 0, 12]);
  // The others became faster, which says nothing against the first.
  expect(slower(some(1, 10.6, 5))).toBe(0);
  // Cases that scatter this widely show a noisy night.
  expect(slower([12.5, 8, 11.5, 8.6, 11, 9, 10.5, 9.5, 12, 8.3, 10.2, 9.8])).toBe(0);
});

test('when most cases are slower, one that is within its own noise is not', () => {
  const week = range(7).map((day) => many(range(8).map((index) => 10 + (index ? 0.1 : 1) * (day / 2 - 1.5))));
  expect(verdicts(week, many([10.8, ...Array(7).fill(12)]))).toEqual(['inconclusive', ...Array(7).fill('slower')]);
});

test('one odd run does not hide a regression, and noisy rounds do not make one', () => {
  const week = [10, 10, 10, 30, 10, 10, 10].map((ns) => at(ns));
  expect(verdicts(week, at(12))).toEqual(['slower']);
  expect(verdicts(week, makeResult([makeCase([8, 10, 12, 14, 16])]))).toEqual(['inconclusive']);
});

test('a step that is weeks old is no drift', () => {
  expect(
    verdicts(
      range(24).map((day) => at(day < 8 ? 10 : 13)),
      at(13.01),
    ),
  ).toEqual([expect.stringMatching(/same|inconclusive/)]);
});

test('the first entry of thresholds that matches decides, for counts too', () => {
  const thresholds = [
    { cases: 'mine/*/grow/2^10', threshold: 0.25 },
    { cases: '*/grow/*', threshold: 0.5 },
  ];
  const ids = ['mine/u32/grow/2^10', 'mine (new)/u32/grow/2^10', 'mine/u32/grow/2^100', 'mine/u32/hit/2^10'];
  expect(ids.map((id) => findThreshold({ threshold: 0.1, thresholds }, id))).toEqual([0.25, 0.25, 0.5, 0.1]);
  expect([{}, { threshold: 0.1 }].map((rules) => findThreshold(rules, '', 'instructions'))).toEqual([0.005, 0.1]);
  const rules = { thresholds: [{ cases: 'linear/*', threshold: 0.6 }] };
  expect([{}, rules].map((each) => exitCode(compareResults([at(10)], at(15, { bytes: 12_000 }), each)))).toEqual([
    1, 0,
  ]);
});

test('a folder whose runs are all newer says so', () => {
  const { path } = scratch({ 'n/1/result.json': at(10, {}, { run: { startedAt: night(5) } }) });
  expect(() => readBaseline(path('n'), at(10).machine, () => {}, night(1))).toThrow(/all newer/);
});

test('rounds that are too few for a winner say how many are enough, and those are', () => {
  const run = (rounds) =>
    makeResult([1, 10, 10, 10].map((ns, index) => makeCase(steady(ns).slice(0, rounds), { table: `t${index}` })));
  const winner = (result) => compareAllPairs(result).ratio(result.cases[0], result.cases[1]);
  expect(winner(run(6))).toMatchObject({ verdict: 'inconclusive', reason: expect.stringContaining('--rounds 8') });
  expect(trust(run(6))).toContain('--rounds 8');
  expect(winner(run(8)).verdict).toBe('faster');
  const plan = { options: {}, varied: [], cases: run(1).cases.map((item) => ({ case: item, source: {} })) };
  expect([6, 8].map((rounds) => roundsWarning(plan, rounds))).toEqual([
    expect.stringContaining('--rounds 8'),
    undefined,
  ]);
});
