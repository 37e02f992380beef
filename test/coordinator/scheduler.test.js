// The whole scheduler, on a scripted clock.
import { expect, test } from 'vitest';
import { simulate } from '../../scripts/trials/replay.ts';
import { comparisonsOf } from '../../src/analysis/statistics/comparisons.ts';
import { isDecided } from '../../src/analysis/statistics/verdict.ts';
import { precisionNote } from '../../src/analysis/summary/run-ending.ts';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { NOTHING_YET, schedulerOf } from '../../src/coordinator/scheduler/scheduler.ts';
import { pairFindings } from '../../src/gate/ab.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { makePlan } from '../../src/plan/plan.ts';
import { noisy } from '../support/results.js';

const planOf = (flags, { suites = [], config = {}, pair } = {}) =>
  makePlan({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS), pair });
const TWO = { table: 'linear,double', workload: 'hit,insert' };
const PAIR = { pair: ['linear', 'double'] };
const roundsOf = ({ cases }) => cases.map(({ rounds }) => rounds.length);

/** `spreadOf` gives each case's noise, and `nsOf` its true time. */
function play(plan, { spreadOf = () => 0.03, nsOf = () => 10, secondsOf = () => 0.2, seed = 1 } = {}) {
  const random = new Random(seed, 'scheduler');
  return simulate(plan, { nsOf: (item) => noisy(random, nsOf(item), spreadOf(item)), secondsOf });
}

test('--rounds gives every case that many, however quiet or slow it is', async () => {
  const result = play(await planOf({ ...TWO, rounds: 7 }), { spreadOf: () => 0, secondsOf: () => 500 });
  expect([roundsOf(result), result.run.ending]).toEqual([[7, 7, 7, 7], 'rounds']);
});

test.each(['10s', '1m', '3m'])('--time %s is all spent, to within a tenth', async (time) => {
  for (const plan of [
    await planOf({ ...TWO, time }),
    await planOf({ time }, PAIR),
    await planOf({ table: 'linear', time }),
  ]) {
    const { seconds, ending } = play(plan, { secondsOf: () => plan.options.time / 300 }).run;
    expect([Math.abs(seconds / plan.options.time - 1) < 0.1, ending]).toEqual([true, 'time']);
  }
});

test('--precision ends each group once its intervals are that narrow, and says so', async () => {
  const plan = await planOf({ ...TWO, precision: '2%' });
  const result = play(plan, { spreadOf: ({ workload }) => (workload === 'hit' ? 0.002 : 0.03) });
  const [hit, , insert] = roundsOf(result);
  expect([hit, insert > 12, result.run.ending]).toEqual([6, true, 'precision']);
  const { pairs, ratio } = comparisonsOf(result);
  for (const { ratio: value, low, high } of pairs.map((pair) => ratio(...pair)))
    expect(Math.max(value / low, high / value)).toBeLessThanOrEqual(1.02);
  expect(precisionNote({ ...result, run: { ...result.run, precision: 0.02 } })).toMatch(/^Every interval reached.*±2%/);
});

test('a precision that the time does not allow is reported as missed', async () => {
  const result = play(await planOf({ ...TWO, precision: '0.1%', time: '20s' }));
  expect(precisionNote({ ...result, run: { ...result.run, precision: 0.001 } })).toMatch(
    /^The time ran out after (19|20|21) s, before 2 of 2 ratios/,
  );
});

test('the time goes to the wide intervals, and to the cheap ones', async () => {
  const plan = await planOf({ table: 'linear,double', workload: 'hit,insert,delete', slots: '2^8,2^9', time: '100s' });
  const result = play(plan, {
    spreadOf: ({ workload }) => (workload === 'insert' ? 0.05 : 0.005),
    secondsOf: ({ slots }) => (slots === 256 ? 0.1 : 0.5),
  });
  const rounds = (workload, slots) =>
    result.cases.find((it) => it.workload === workload && it.slots === slots).rounds.length;
  expect(rounds('insert', 512)).toBeGreaterThan(1.5 * rounds('delete', 512));
  expect(rounds('delete', 256)).toBeGreaterThan(1.5 * rounds('delete', 512));
});

test("the headline's large tables get their share first, though they are costly", async () => {
  const plan = await planOf({
    table: 'linear,double',
    workload: 'hit,insert,delete,grow',
    slots: '2^8,2^16',
    time: '200s',
  });
  const result = play(plan, {
    secondsOf: ({ slots }) => (slots === 256 ? 0.3 : 1.2),
    spreadOf: ({ slots }) => (slots === 256 ? 0.1 : 0.002),
  });
  const large = (workload) => result.cases.find((it) => it.workload === workload && it.slots > 256).rounds.length;
  expect(large('hit')).toBeGreaterThanOrEqual(13);
  expect(large('insert')).toBeLessThan(11);
});

test('which table is faster, and by how much, does not change what is timed', async () => {
  const plan = await planOf({ ...TWO, precision: '1.5%', time: '60s' });
  const [even, ...others] = [1, 1.05, 3].map((slowness) =>
    roundsOf(play(plan, { nsOf: ({ table }) => (table === 'double' ? 10 * slowness : 10) })),
  );
  expect(others).toEqual([even, even]);
});

test('a preset gives every case an interval however long that takes, and --time only one round', async () => {
  const slow = { secondsOf: () => 100 };
  expect(roundsOf(play(await planOf(TWO), slow))).toEqual([6, 6, 6, 6]);
  expect(roundsOf(play(await planOf({ ...TWO, time: '5s' }), slow))).toEqual([1, 1, 1, 1]);
});

test('on a slow machine a default run keeps to its time, and answers the headline and the cheap questions', async () => {
  const secondsOf = ({ entries, workload }) => 0.02 + entries * (workload === 'churn' ? 2e-6 : 4e-8);
  const { run, cases } = play(await planOf({ cacheSizes: '32M' }), { secondsOf });
  const fewest = (isWanted) => Math.min(...roundsOf({ cases: cases.filter(isWanted) }));
  const largest = Math.max(...cases.map(({ entries }) => entries));
  expect(run.seconds).toBeLessThan(115);
  expect(Math.max(...roundsOf({ cases }))).toBeGreaterThan(9);
  expect(fewest(({ entries }) => entries === largest || (entries > 100 && entries < 1e5))).toBeGreaterThanOrEqual(7);
  expect(fewest(({ entries, workload }) => entries > 1e6 && workload === 'churn')).toBe(2);
});

test('each profile has more rounds than the one before', async () => {
  const rounds = async (profile) => roundsOf(play(await planOf({ ...TWO, profile }), { spreadOf: () => 0.1 }))[0];
  expect([await rounds('smoke'), await rounds('quick'), await rounds('full')]).toEqual([3, 24, 96]);
});

test("a suite's limit holds until the user sets the length, and a flag replaces the config's length", async () => {
  const config = { suites: [{ name: 'few', rounds: 2, cases: { table: 'linear,double' } }] };
  expect(roundsOf(play(await planOf({}, { config })))).toEqual([2, 2]);
  expect(roundsOf(play(await planOf({ rounds: 5 }, { config })))).toEqual([5, 5]);
  expect(play(await planOf({ time: '30s' }, { config: { ...config, rounds: 3 } })).run.ending).toBe('time');
});

test('a case that an interruption left behind catches up first, with its own draw', async () => {
  const plan = await planOf({ table: 'linear,double', rounds: 4 });
  const { cases } = play(plan);
  cases[1].rounds.length = 2;
  const { jobs } = schedulerOf(plan, 2 ** 32).next({ ...NOTHING_YET, cases });
  expect(jobs).toEqual([{ cases: [plan.cases[1]], round: 2 }]);
});

test('the time left comes from what the first round took', async () => {
  const plan = await planOf({ ...TWO, rounds: 20 });
  const first = play(await planOf({ ...TWO, rounds: 1 }), { secondsOf: () => 3 });
  const { seconds } = schedulerOf(plan, 2 ** 32).timeLeft({ ...first, seconds: first.run.seconds });
  expect(first.run.seconds + seconds).toBeCloseTo(play(plan, { secondsOf: () => 3 }).run.seconds);
});

test('where --rounds is too few for a verdict, only a pair that looks slower gets more', async () => {
  const plan = await planOf({ workload: 'hit,insert', rounds: 2 }, PAIR);
  const nsOf = ({ table, workload }) => (table === 'double' && workload === 'hit' ? 13 : 10);
  const result = play(plan, { nsOf, spreadOf: () => 0.002 });
  expect(roundsOf(result)).toEqual([11, 11, 2, 2]);
  expect(pairFindings(result, plan.pair, {}).verdicts[0].verdict).toBe('slower');
});

test.each([0.02, 0.05])('a change of just the threshold seldom fails the gate, at noise %d', async (spread) => {
  const plan = await planOf({ workload: 'hit' }, PAIR);
  const script = {
    spreadOf: () => spread,
    nsOf: ({ table }) => (table === 'double' ? 10.5 : 10),
    secondsOf: () => 0.7,
  };
  const isAlarm = (seed) =>
    pairFindings(play(plan, { ...script, seed }), plan.pair, {}).verdicts[0].verdict === 'slower';
  const alarms = range(200).filter(isAlarm).length;
  expect(alarms).toBeLessThanOrEqual(10);
  expect(alarms).toBeGreaterThan(0);
});

test('stopping on the width keeps false wins rare', async () => {
  const plan = await planOf({ table: 'linear,double,cuckoo', precision: '4%', threshold: '0%' });
  const hasWin = (seed) => {
    const { pairs, ratio } = comparisonsOf(play(plan, { spreadOf: () => 0.04, seed }));
    return pairs.some((pair) => isDecided(ratio(...pair)));
  };
  expect(range(300).filter(hasWin).length).toBeLessThanOrEqual(15);
});
