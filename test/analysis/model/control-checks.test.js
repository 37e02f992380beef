// A reason is given only where the controls behind it were what they are assumed to be.
import { expect, test } from 'vitest';
import { explainCases } from '../../../src/analysis/model/explanations.ts';
import { findCause } from '../../../src/analysis/model/reasons.ts';
import { KiB, MiB } from '../../../src/common/units.ts';
import { summaryText } from '../../../src/report/terminal/summary.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';
import { reasonFor } from '../../support/wording.js';

const machine = {
  mispredictNs: 8,
  caches: [{ level: 1, reportedBytes: 32 * KiB, measuredBytes: 32 * KiB, latencyNs: 1 }],
  latency: [
    { bytes: 32 * KiB, ns: 1 },
    { bytes: 64 * MiB, ns: 150 },
  ],
};
/** Searches that stop after each probe with probability one half, which comes to about one misprediction each. */
const COIN = [0, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1];
const LARGE = { slots: 2 ** 23, entries: 2 ** 22, bytes: 64 * MiB };

function controlled(table, [work, branches, memory = 0], fields, rounds = 9) {
  const whole = steady(work + branches + memory);
  const times = { whole, small: steady(work + branches), learnt: steady(work) };
  const controls = Object.fromEntries(Object.entries(times).map(([name, ns]) => [name, ns.slice(0, rounds)]));
  const counts = {
    probes: { mean: 2, max: 10, histogram: COIN },
    lines: table.startsWith('c-') ? null : { mean: 1.2 },
  };
  return makeCase(whole, { table, ...counts, controls: { entries: 256, ...controls }, ...fields });
}

const run = (...cases) => makeResult(cases, { machine });

/** Of the first case's win over the second. */
function reasonIn(...cases) {
  const result = run(...cases);
  return reasonFor(result, ...result.cases.slice(0, 2));
}

test('mispredictions that the predictable control did not remove are not called work', () => {
  const cases = [controlled('quadratic', [5.8, 12]), controlled('linear', [21, 0.3])];
  expect(reasonIn(...cases)).toBe(
    "The reason is not known: the branch predictor seems not to have learnt linear's predictable control.",
  );
  const result = run(...cases);
  expect([...explainCases(result).values()].map(({ fits }) => fits)).toEqual([true, false]);
  expect(summaryText(result, { isDetailed: true })).toMatch(/linear +not known +not known +0\.0 .*not to have learnt/);
  expect(reasonIn(cases[0], controlled('linear', [12, 12]))).toBe('It spends 5.8 ns computing and linear spends 12.');
});

test('such a control still shows the wait for memory, and a lower bound on mispredictions', () => {
  const far = controlled('double', [3, 11, 60], { ...LARGE, lines: { mean: 2 } });
  expect(reasonIn(controlled('linear', [13, 0.3, 20], LARGE), far)).toMatch(
    /waits 20 ns for memory and double waits 60/,
  );
  const branchless = controlled('cuckoo', [7, 0], { probes: { mean: 2, histogram: [0, 0, 9] } });
  expect(reasonIn(branchless, controlled('linear', [9, 5]))).toContain('linear loses at least 5.');
});

test('a small control with no room for the longest searches gives no wait for memory', () => {
  const crowded = { ...LARGE, lines: { mean: 25 }, probes: { mean: 200, max: 3000, histogram: COIN } };
  const fast = controlled('double', [18, 12, 20], LARGE);
  expect(reasonIn(fast, controlled('linear', [30, 12, 110], crowded))).toMatch(
    /^It makes 2 probes and linear 200\. What that costs is not known: linear's small control has no room/,
  );
  expect(reasonIn(fast, controlled('linear', [90, 12, 50], crowded))).toContain('linear spends at least 90.');
});

test('a small control beyond L1 gives no time for work', () => {
  expect(reasonIn(controlled('linear', [3, 11]), controlled('square', [20, 11], { bytes: MiB }))).toContain(
    "not known: square's small control does not fit in the L1 cache",
  );
});

test('a control that is slower than its case explains nothing', () => {
  const uncounted = { probes: null, lines: null };
  expect(reasonIn(controlled('a', [3, 1], uncounted), controlled('b', [20, -10], uncounted))).toContain(
    'not known: the controls of b do not explain its time',
  );
});

test('a winner whose hash collides gets no reason, and no hint that it might collide', () => {
  const colliding = { keys: 'dense', probes: { mean: 14, expected: 1.4 } };
  expect(reasonIn(controlled('a', [9, 10], colliding), controlled('b', [20, 17], { keys: 'dense' }))).toBe(
    'The reason is not known: the hash of a collides, so its time cannot be split into parts.',
  );
});

test('a table without counts is said to be unchecked', () => {
  expect(reasonIn(controlled('linear', [3, 11]), controlled('mine', [21, 0], { probes: null, lines: null }))).toContain(
    'Some of that may be mispredictions, since mine has no counts',
  );
});

test.each([
  ['one control fails', [21, 0.3], [7.3, 13.5], 'doubt'],
  ['their controls differ', [10, 11], [5.8, 15], 'doubt'],
  ['their controls agree', [9, 12], [9.3, 12], 'part'],
])('a kernel and its twin get the same reason where %s', (_, kernel, twin, kind) => {
  const result = run(controlled('quadratic', [5.8, 11]), controlled('linear', kernel), controlled('c-linear', twin));
  const [winner, ...losers] = result.cases;
  expect(losers.map((loser) => findCause(result, winner, loser).kind)).toEqual([kind, kind]);
});

test("a twin has its kernel's cache lines", () => {
  const result = run(
    controlled('linear', [3, 11, 20], LARGE),
    controlled('double', [4, 11, 40], { ...LARGE, lines: { mean: 2 } }),
    controlled('c-double', [4, 11, 41], LARGE),
  );
  const [winner, ...losers] = result.cases;
  expect(losers.map((loser) => findCause(result, winner, loser).count.name)).toEqual(['lines', 'lines']);
});

test('with equal probes and lines, more work is the reason for a longer wait', () => {
  const reason = reasonIn(controlled('late', [3, 11, 30], LARGE), controlled('early', [3.6, 11, 60], LARGE));
  expect(reason).toMatch(/^It spends 3 ns computing and early spends 3\.6\. That also lets it overlap/);
});

test('without counts, a table that is faster in L1 does not wait longer because of its work', () => {
  const uncounted = { ...LARGE, probes: null, lines: null };
  const reason = reasonIn(controlled('linear', [1.8, 4, 21], uncounted), controlled('both', [2.9, 0, 39], uncounted));
  expect(reason).toBe('It waits 21 ns for memory and both waits 39.');
});

test('where each lookup waits for the last, more work is no reason for a longer wait', () => {
  const chain = { ...LARGE, workload: 'chain' };
  const reason = reasonIn(controlled('a', [6, 8, 150], chain), controlled('b', [9, 8, 175], chain));
  expect(reason).toBe('It waits 150 ns for memory and b waits 175.');
});

test('only a table whose probes are unknown is suspected of colliding', () => {
  const reason = (fields) =>
    reasonIn(controlled('a', [3, 1], { keys: 'dense' }), controlled('b', [20, -10], { keys: 'dense', ...fields }));
  expect(reason({ probes: null })).toContain('--keys uniform');
  expect(reason({})).not.toContain('--keys uniform');
});

test('a cause takes three rounds of controls, most of which show it', () => {
  const pair = (rounds) => [controlled('a', [3, 11], {}, rounds), controlled('b', [9, 11], {}, rounds)];
  expect(reasonIn(...pair(2))).toContain('not known: the controls ran in only 2 rounds');
  expect(reasonIn(...pair(3))).toContain('It spends 3 ns computing');
  const [fast, slow] = pair(3);
  slow.controls.learnt[0] = 2;
  expect(reasonIn(fast, slow)).toContain('not known: no one part');
});

test('controls that were timed in a slow spell still give their reason', () => {
  const fields = { probes: { mean: 2, histogram: [0, 0, 9] } };
  const { controls } = controlled('cuckoo', [8, 0], fields);
  const branchless = controlled('cuckoo', [6, 0], { ...fields, controls });
  expect(reasonIn(branchless, controlled('linear', [5, 12]))).toContain('linear loses 12.');
});

test('without counts of lines, the longer wait of a table that is slower in L1 too is not put down to its layout', () => {
  const uncounted = { ...LARGE, probes: null, lines: null };
  const reason = (parts) =>
    reasonIn(controlled('plain', [1.4, 1.6, 8.6], uncounted), controlled('busy', parts, uncounted));
  expect(reason([2.9, 1.9, 31])).toBe(
    'It waits 8.6 ns for memory and busy waits 31. Whether that comes from more cache lines or from more work is not known: the lines were not counted, and busy is slower in L1 too (4.8 ns against 3).',
  );
  expect(reason([1.4, 1.6, 31])).toBe('It waits 8.6 ns for memory and busy waits 31.');
});

test('a count of mispredictions that cannot account for the time lost is no evidence', () => {
  const branchless = controlled('branchless', [2, 0.3], { probes: { mean: 2, histogram: [0, 0, 9] } });
  const bucket = controlled('bucket', [1.7, 8.1], { probes: { mean: 1.03, histogram: [0, 97, 3] } });
  expect(reasonIn(branchless, bucket)).toBe('It loses 0.3 ns to mispredictions and bucket loses 8.1.');
  expect(reasonIn(branchless, controlled('linear', [1.7, 11]))).toMatch(/^It mispredicts no branches and linear 0\.99/);
  expect(summaryText(run(branchless, bucket), { isDetailed: true })).toMatch(
    /bucket .*branches that are not simulated/,
  );
});

test('the model does not explain a case under cache pressure or in fresh memory, which it cannot see', () => {
  const modelled = (fields) =>
    explainCases(run(controlled('linear', [3, 11], { controls: undefined, ...fields }))).size;
  expect([{}, { pressure: 32 * MiB }, { freshMemory: true }].map(modelled)).toEqual([1, 0, 0]);
});
