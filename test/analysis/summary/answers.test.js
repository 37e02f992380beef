// The words of a report: the overview, the findings and the terminal's screen.
import { expect, test } from 'vitest';
import { advise } from '../../../src/analysis/summary/advice.ts';
import { buildOverview } from '../../../src/analysis/summary/overview.ts';
import { leadingWins } from '../../../src/analysis/summary/wins.ts';
import { range } from '../../../src/common/collections.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { summaryText } from '../../../src/report/terminal/summary.ts';
import { describeAnswers, describeQuestion } from '../../../src/report/wording/answers.ts';
import { probesAndLines } from '../../../src/report/wording/probes-and-lines.ts';
import { plainText } from '../../../src/report/wording/words.ts';
import { readResult } from '../../../src/results/file.ts';
import { manyMaps } from '../../support/many-maps.js';
import { makeCase, makeResult, steady } from '../../support/results.js';
import { findings, reasonFor } from '../../support/wording.js';

const example = readResult(packagePath('test', 'fixtures', 'default-run'));
const answers = (result) => describeAnswers(buildOverview(result), result).map(plainText);
const screen = (result) => summaryText(result, { isDetailed: false });

test("a default run's first five findings are comparisons with their reasons", () => {
  const wins = leadingWins(example);
  expect(wins).toHaveLength(5);
  expect(wins.slice(0, 2).map(({ winner, loser }) => [winner.table, loser.table, winner.workload])).toEqual([
    ['linear', 'double', 'hit'],
    ['double', 'linear', 'miss'],
  ]);
  const said = findings(example);
  for (const [index, { winner, loser }] of wins.entries()) {
    expect(said[index]).toContain(reasonFor(example, winner, loser));
    expect(winner.workload).toBeOneOf(['hit', 'miss', 'chain', 'zipf', 'hit-or-miss', 'insert', 'grow', 'delete']);
  }
});

/** Linear and double at 8 KiB and at 8 MiB, on a machine whose last-level cache has this size. */
function sweep(linearNs, lastCacheBytes) {
  const counts = (probes, lines) => ({ probes: { mean: probes, expected: probes }, lines: { mean: lines } });
  const cases = [2 ** 10, 2 ** 20].flatMap((slots) => {
    const size = { slots, entries: slots / 2, bytes: 8 * slots };
    return [
      makeCase(steady(linearNs), { ...size, ...counts(1.5, 1.06) }),
      makeCase(steady(20), { ...size, ...counts(1.39, 1.39), table: 'double' }),
    ];
  });
  const caches = [2 ** 15, 2 ** 19, lastCacheBytes].map((bytes, index) => ({
    level: index + 1,
    measuredBytes: bytes,
    latencyNs: 4 ** index,
  }));
  return makeResult(cases, { machine: { caches, memoryLatencyNs: 90 } });
}

test('a table that fits in a cache is never said to be in memory', () => {
  expect(answers(sweep(10, 2 ** 22))).toEqual([
    expect.stringMatching(/^In the L1 cache/),
    expect.stringMatching(/^In memory, linear finds keys fastest/),
  ]);
  expect(answers(sweep(10, 2 ** 25))[1]).toMatch(/^In the L3 cache, .*did not reach memory/);
  expect(screen(sweep(10, 2 ** 25)) + probesAndLines(sweep(10, 2 ** 25)).paragraphs).not.toMatch(/in memory/i);
});

test('more probes are called faster only where they were', () => {
  const said = (ns) =>
    Object.values(probesAndLines(sweep(ns, 2 ** 22)))
      .slice(0, 2)
      .join();
  expect(said(10)).toMatch(/Why is it still faster.*1\.50 probes in linear.*1\.06 cache lines.*linear is 2\.0x/);
  expect(said(30)).toMatch(/Is it still faster\?,It is not faster.*double is 1\.50x/);
  expect(said(20)).toMatch(/does not show that it is.*the same time/);
});

test("the user's table leads, against its strongest rival", () => {
  const cases = Object.entries({ linear: 10, double: 90, mine: 15 }).map(([table, ns]) =>
    makeCase(steady(ns), { table }),
  );
  const result = makeResult(cases, { tables: [{ name: 'mine', argument: '/mine.c' }] });
  expect(describeQuestion(buildOverview(result), result)).toBe('How does mine compare on this machine?');
  expect(findings(result)[0]).toMatch(/, linear finds keys 1\.50x faster than mine/);
});

test('tables with the same mean time are not called the same if their pauses differ', () => {
  const result = makeResult([
    makeCase(steady(10), { workload: 'grow', longestPauseNs: 1_668_000 }),
    makeCase(steady(10), { workload: 'grow', longestPauseNs: 600, table: 'smooth' }),
  ]);
  expect(findings(result)[0]).toMatch(
    /same mean time .* but the longest pause is 0\.600 µs in smooth and 1,668 µs in linear/,
  );
  expect(screen(result)).toContain('same mean, other pauses');
});

test('one screen keeps the fastest table and the reference, however many others there are', () => {
  const cases = ['hit', 'miss'].flatMap((workload) =>
    range(14).map((index) => makeCase(steady(index === 12 ? 1 : 10), { table: `t${index}`, workload })),
  );
  const text = screen(makeResult(cases, { run: { reference: 't13' } }));
  expect(text).toMatch(/^ {2}t12 +0\.10x.*\n {2}t13 +1 .*\n {2}and 4 more tables/m);
});

test('a bound keeps its direction, and a large gap is a multiple', () => {
  const figures = { claim: '', predicted: 2, measured: 1, holds: true };
  const experiments = [{ id: 'bound', ...figures, checks: [{ ...figures, relation: '<=', error: 0, tolerance: 0 }] }];
  expect(screen(makeResult([], { experiments }))).toMatch(/bound +at most 2 +1 +holds/);
  const crowded = makeCase(steady(10), { slots: 2 ** 14, probes: { mean: 378, expected: 1.5 } });
  expect(findings(makeResult([crowded])).at(-1)).toContain("252 times the textbook's");
});

test('a replay says whether its winner depends on memory pressure, or how to find out', () => {
  const replay = (ns, pressure) => [
    makeCase(steady(10), { workload: 'trace', pressure }),
    makeCase(steady(ns), { workload: 'trace', pressure, table: 'double' }),
  ];
  const said = (...cases) => findings(makeResult(cases.flat())).join('\n');
  expect(said(replay(20))).toContain('--fresh-memory no,yes --pressure 0,32M');
  expect(said(replay(20), replay(30, 2 ** 25))).toMatch(/does not depend on cache pressure\. linear/);
  expect(said(replay(20), replay(10, 2 ** 25))).not.toContain('depend');
  const flipped = said(replay(20), replay(5, 2 ** 25));
  expect(flipped).toMatch(/depends on .* linear is fastest, but under 32 MiB .* double replays the trace 2\.0x/);
  expect(flipped).not.toContain('--pressure');
});

test('many maps get a finding, and stay out of the answers about one table', () => {
  const result = makeResult(manyMaps());
  expect(findings(result).join('\n')).toMatch(
    /depends on the number of maps.* in each of 32,768 maps, b finds keys 1\.49x/,
  );
  expect(answers(result)).toEqual([
    expect.stringMatching(/^With 100 u32 keys, in one map, a finds keys fastest/),
    expect.stringMatching(/^In each of 32,768 maps, b finds keys fastest/),
  ]);
  const mixed = { ...example, cases: [...example.cases, ...result.cases] };
  expect(answers(mixed).map((sentence) => sentence.split(',')[0])).toEqual(
    answers(example).map((sentence) => sentence.split(',')[0]),
  );
  expect(findings(mixed).slice(0, 5).join()).not.toContain('maps');
  const best = (maps) =>
    advise(result, { entries: 100, maps, keyType: 'u32', keys: 'uniform', mix: { hit: 1 } }).rows[0].label;
  expect(best(undefined)).toBe('a');
  expect(best(32_768)).toBe('b');
});
