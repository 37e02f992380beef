import { expect, test } from 'vitest';
import { pairFindings } from '../../../src/analysis/gate/ab.ts';
import { findLeak, LEAK_STAGES } from '../../../src/analysis/gate/leaks.ts';
import { buildGateOutcome, regressions } from '../../../src/analysis/gate/outcome.ts';
import { range } from '../../../src/common/collections.ts';
import { nextPowerOfTwo } from '../../../src/common/units.ts';
import { toMarkdown } from '../../../src/report/exports/markdown.ts';
import { verdictsText } from '../../../src/report/terminal/verdicts.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';

const OPERATIONS = 2 ** 18;
const ON_BYTES = { gateOn: ['time', 'bytes'] };

/** The gate's outcome for two tables with the same time, whose cases have these fields. */
function judge(base, next, rules = ON_BYTES, more = []) {
  const cases = [makeCase(steady(10), { table: 'a', ...base }), makeCase(steady(10), { table: 'b', ...next }), ...more];
  const result = makeResult(cases, { run: { pair: ['a', 'b'] } });
  return { ...result, ...buildGateOutcome(pairFindings(result, ['a', 'b'], rules)) };
}

function swept(bytesAt) {
  const entries = range(161).map((step) => Math.floor(64 * 2 ** (step / 16)));
  return { sweep: { entries, bytes: entries.map(bytesAt) } };
}
const upToLoad = (load) => (entries) => 8 * nextPowerOfTwo(entries / load);

test.each([
  ['a lower highest load', upToLoad(0.5), 'slower'],
  ['a load that is a little lower', upToLoad(0.7), 'slower'],
  ['a load that is all but the same', upToLoad(0.79), 'same'],
  ['a large minimum', (entries) => Math.max(upToLoad(0.8)(entries), 4096), 'slower'],
  ['a larger step at the end', (entries) => upToLoad(0.8)(entries) * (entries > 50_000 ? 2 : 1), 'slower'],
  ['other sizes of the same mean', (entries) => (8 / 1.5) * nextPowerOfTwo((1.5 * entries) / 0.8), 'same'],
  ['a higher load', upToLoad(0.99), 'faster'],
])('over a sweep of sizes, %s has its verdict', (_, bytesAt, verdict) => {
  const { changes } = judge(swept(upToLoad(0.8)), swept(bytesAt));
  expect(changes[0].metrics.find(({ metric }) => metric === 'bytes').verdict).toBe(verdict);
});

function leakOf(bytesAfter, isOnHeap = false) {
  const stops = LEAK_STAGES.flat().map((share) => share * OPERATIONS);
  return findLeak(
    stops.map((operations) => ({ operations, bytes: 50_000 + bytesAfter(operations) })),
    isOnHeap,
  );
}

test('memory that grows steadily or by doubling leaks, and memory that settles or cycles does not', () => {
  const { bytes, operations } = leakOf((done) => 16 * done);
  expect(bytes / operations).toBe(16);
  expect(leakOf((done) => done / 100).bytes).toBeGreaterThan(0);
  for (const size of range(12))
    expect(leakOf((done) => nextPowerOfTwo((1 + size / 12) * done)).bytes).toBeGreaterThan(0);
  expect(leakOf((done) => done / 100, true).bytes).toBe(0);
  for (const limit of range(64)) expect(leakOf((done) => (done > 4096 * limit ? 50_000 : 0)).bytes).toBe(0);
  for (const period of range(500)) expect(leakOf((done) => 16 * (done % (1000 + 97 * period))).bytes).toBe(0);
  expect(leakOf((done) => 1e6 * (1 - Math.exp(-done / 30_000))).bytes).toBe(0);
});

test('a new leak fails the gate however slow it is, and an old one does not', () => {
  const leaking = (bytes) => ({ leak: { operations: OPERATIONS, bytes }, bytes: 1e6 });
  expect(regressions(judge(leaking(0), leaking(2048)))).toHaveLength(1);
  // A ratio would only tell how long the check ran.
  expect(toMarkdown(judge(leaking(0), leaking(2 ** 24)))).not.toMatch(/x the bytes/);
  expect(regressions(judge(leaking(2048), leaking(2100)))).toEqual([]);
  expect(judge(leaking(2048), leaking(0)).changes[0].reason).toContain('no longer grows');
});

test('a rise in memory leads the terminal and the Markdown, though it fails no gate', () => {
  const result = judge({ leak: { operations: 1000, bytes: 0 } }, { leak: { operations: 1000, bytes: 24_000 } }, {});
  expect(regressions(result)).toEqual([]);
  expect(verdictsText(result.changes, result.comparison)).toMatch(
    /^Memory leaks.*without end, by 24 bytes an operation/,
  );
  expect(toMarkdown(result).split('\n\n')[1]).toMatch(/^\*\*Memory leaks/);
  const { changes, comparison } = judge({ bytes: 1000 }, { bytes: 4000 }, {});
  expect(verdictsText(changes, comparison)).toMatch(/^Memory rose in 1 of 1 case.*bytes rose to 4 times/);
});

test('a count that barely moved is not mentioned', () => {
  const [change] = judge({ probes: { mean: 1.5 } }, { probes: { mean: 1.49998 } }).changes;
  expect(change).toMatchObject({ reason: null, counts: [{ name: 'probes' }] });
});

test('a case that the base cannot run fails no job, even under --strict', () => {
  const clone = (table, fields) => makeCase(steady(10), { table, workload: 'clone', ...fields });
  const cannot = { status: 'infeasible', reason: 'it has no copy' };
  const strictly = (...more) => judge({}, {}, { strict: true }, more);
  expect(regressions(strictly(clone('a', cannot), clone('b', cannot)))).toEqual([]);
  expect(regressions(strictly(clone('a', cannot), clone('b')))).toEqual([]);
  expect(strictly(clone('a', cannot), clone('b')).comparison.added).toEqual([clone('b').id]);
  expect(strictly(clone('a'), clone('b', cannot)).comparison.lost).toHaveLength(1);
});

test("a failure is new unless the base failed too, even if the run stopped before the base's turn", () => {
  const hung = (table) => makeCase(steady(10), { table, workload: 'delete', status: 'failed', reason: 'it hung' });
  expect(judge({}, {}, {}, [hung('b')]).comparison.newlyFailing).toEqual([hung('b').id]);
  expect(judge({}, {}, {}, [hung('a'), hung('b')]).comparison.newlyFailing).toEqual([]);
});
