// A pair has one ratio, interval and verdict, and the interval explains the verdict.
import { expect, test } from 'vitest';
import { pairFindings } from '../../../src/analysis/gate/ab.ts';
import { buildGateOutcome } from '../../../src/analysis/gate/outcome.ts';
import { paired } from '../../../src/analysis/gate/paired.ts';
import { stored } from '../../../src/analysis/gate/stored.ts';
import { judgeAll, timeFlag } from '../../../src/analysis/statistics/verdict.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { scratch } from '../../support/command.js';
import { compareResults, exitCode, nightlyCodes } from '../../support/gate.js';
import { makeCase, makeResult, night, noisy, steady } from '../../support/results.js';

const random = new Random(1, 'one verdict');
const LIMIT = 1.05;
const normal = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());

function somePairs(count) {
  return range(count).map(() => {
    const rounds = 6 + random.below(20);
    const spread = 0.05 * random.fraction();
    const ratio = 0.8 + 0.45 * random.fraction();
    const times = (ns) => range(rounds).map(() => noisy(random, ns, spread));
    return { base: times(10), next: times(10 * ratio), threshold: 0.05, seconds: 60 };
  });
}

/** The verdict that a reader would work out. `bar` is what the whole interval must pass. */
function readOff({ ratio, low, high }, bar) {
  if (low === null) return 'inconclusive';
  if (ratio > LIMIT && low > bar) return 'slower';
  if (ratio < 1 / LIMIT && high < 1 / bar) return 'faster';
  return low >= 1 / LIMIT && high <= LIMIT ? 'same' : 'inconclusive';
}

const asStoredRuns = ({ base, next }) => ({
  runs: base.map((ns, place) => ({ place, date: '', log: Math.log(ns) })),
  log: Math.log(next[0]),
  threshold: 0.05,
});

test.each([
  ['a ranking', (pairs) => judgeAll(pairs, 0.05), 1],
  ['the paired gate', (pairs) => paired.judge(pairs, 0.04), LIMIT],
  ['the gate on stored runs', (pairs) => stored.judge(pairs.map(asStoredRuns), 0.04), LIMIT],
])('in %s, every verdict can be read off its interval', (_, judge, bar) => {
  const judged = range(40).flatMap((index) => judge(somePairs(1 + (index % 12))));
  expect(judged.map(({ verdict }) => verdict)).toEqual(judged.map((each) => readOff(each, bar)));
  expect(new Set(judged.map(({ verdict }) => verdict)).size).toBeGreaterThanOrEqual(3);
});

test('a change that is known to be within the threshold is called that', () => {
  const judge = (ns) => paired.judge([{ base: steady(10), next: steady(ns).reverse(), threshold: 0.1 }], 0.04)[0];
  expect(judge(10.7)).toMatchObject({ verdict: 'same', reason: 'slower, but within the threshold' });
  expect(judge(11.02)).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(/^slower, but not known/),
  });
});

test('an inconclusive pair names a time that would decide it', () => {
  const times = (ns, rounds) => range(rounds).map(() => noisy(random, ns, 0.04));
  const judge = (rounds) =>
    paired.judge([{ base: times(10, rounds), next: times(11, rounds), threshold: 0.05, seconds: rounds }], 0.04)[0];
  const open = range(200)
    .map(() => judge(8))
    .filter(({ secondsNeeded }) => secondsNeeded < 200);
  expect(open[0].reason).toContain(`${timeFlag(open[0].secondsNeeded)} would probably decide it`);
  const decided = open.filter(({ secondsNeeded }) => judge(Math.ceil(secondsNeeded)).verdict === 'slower');
  expect(decided.length / open.length).toBeGreaterThan(0.7);
  expect([3, 30, 31, 400, 1801, 2e5].map(timeFlag).join(' ').replaceAll('--time ', '')).toBe('5s 30s 1m 10m 1h 56h');
});

test('the terminal, the Markdown and show --json give a pair of ab the same figures', async () => {
  const wavering = [0.8, 0.99, 0.85, 0.9, 0.83, 0.97, 0.88, 0.86, 0.93].map((ratio) => 10 * ratio);
  const cases = [makeCase(Array(9).fill(10)), makeCase(wavering, { table: 'double' })];
  const more = [2048, 4096].flatMap((slots) =>
    ['linear', 'double'].map((table) => makeCase(steady(10), { table, slots })),
  );
  const result = makeResult([...cases, ...more], { run: { pair: ['linear', 'double'] } });
  const judged = { ...result, ...buildGateOutcome(pairFindings(result, result.run.pair, { threshold: 0.1 })) };
  const { json, hashbench } = scratch({ 'result.json': judged });
  const { id, ratio, low, high, verdict } = judged.changes[0];
  expect(verdict).toBe('inconclusive');
  const { comparisons, findings } = (await json('show', 'result.json')).data;
  expect(comparisons[0]).toEqual({ id, against: cases[0].id, ratio, low, high, verdict });
  const markdown = (await hashbench('export', 'result.json', '--format', 'markdown')).stdout;
  for (const text of [markdown, String(findings)]) expect(text).not.toMatch(/\dx.{0,20} faster/);
});

test.each([true, false])(
  'a change of just the threshold seldom fails against stored runs (all move: %s)',
  (isShared) => {
    const makeRun = (ratioOf) => {
      const shared = Math.exp(0.025 * normal());
      return range(10).map((index) => Math.log(ratioOf(index) * (isShared ? shared : Math.exp(0.025 * normal()))));
    };
    for (const slowed of [10, 1]) {
      const alarms = range(300).filter(() => {
        const week = range(7).map(() => makeRun(() => 1));
        const cases = makeRun((index) => (index < slowed ? LIMIT : 1)).map((log, index) => ({
          runs: week.map((logs, place) => ({ place, date: '', log: logs[index] })),
          log,
          threshold: 0.05,
        }));
        return stored.judge(cases, 0.04).some(({ verdict }) => verdict === 'slower');
      });
      expect(alarms.length).toBeLessThanOrEqual(15);
    }
  },
);

test.each([{}, { strict: true }, { force: true }])(
  'a new method starts a new baseline, and fails nothing: %j',
  (rules) => {
    const run = (ns, method, index) => makeResult([makeCase(steady(ns))], { run: { method, startedAt: night(index) } });
    const outcome = compareResults([run(10, 1, 0)], run(25, 2, 1), rules);
    expect(exitCode(outcome)).toBe(0);
    expect(outcome.comparison.notes[0]).toEqual(expect.stringContaining('starts a new baseline'));
    const runs = [run(10, 1, 0), run(25, 2, 1), run(25, 2, 2), run(60, 2, 3)];
    expect(nightlyCodes(runs, { ...rules, strict: false })).toEqual([0, 0, 1]);
  },
);
