// The whole scheduler, on a scripted clock.
import { expect, test } from 'vitest';
import { DEFAULT_RUN_COSTS, simulate } from '../../scripts/trials/scripted-run.ts';
import { pairFindings } from '../../src/analysis/gate/ab.ts';
import { compareAllPairs } from '../../src/analysis/statistics/comparisons.ts';
import { isDecided } from '../../src/analysis/statistics/verdict.ts';
import { precisionNote } from '../../src/analysis/summary/run-ending.ts';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { NOTHING_YET, Scheduler } from '../../src/coordinator/scheduler/scheduler.ts';
import { listUntimed, shortfallWarnings } from '../../src/coordinator/shortfall.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { planBuiltIn } from '../support/plans.js';
import { noisy } from '../support/results.js';

const planOf = (flags, { suites = [], config = {}, pair } = {}) =>
  planBuiltIn({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS), pair });
const TWO = { table: 'linear,double', workload: 'hit,insert' };
const PAIR = { pair: ['linear', 'double'] };
const roundsOf = ({ cases }) => cases.map(({ rounds }) => rounds.length);

/** `spreadOf` gives each case's noise, and `nsOf` its true time. */
function play(plan, { spreadOf = () => 0.03, nsOf = () => 10, secondsOf = () => 0.2, seed = 1, ...rest } = {}) {
  const random = new Random(seed, 'scheduler');
  return simulate(plan, { nsOf: (item) => noisy(random, nsOf(item), spreadOf(item)), secondsOf, ...rest });
}

test('--rounds gives every case that many, however quiet or slow it is', async () => {
  const result = play(await planOf({ ...TWO, rounds: 7 }), { spreadOf: () => 0, secondsOf: () => 500 });
  expect(roundsOf(result)).toEqual([7, 7, 7, 7]);
  expect(result.run.ending).toBe('rounds');
});

test.each(['10s', '1m', '3m'])('--time %s is all spent, to within a tenth', async (time) => {
  for (const plan of [
    await planOf({ ...TWO, time }),
    await planOf({ time }, PAIR),
    await planOf({ table: 'linear', time }),
  ]) {
    const { seconds, ending } = play(plan, { secondsOf: () => plan.options.time / 300 }).run;
    expect(Math.abs(seconds / plan.options.time - 1)).toBeLessThan(0.1);
    expect(ending).toBe('time');
  }
});

test('--precision ends each group once its intervals are that narrow, and says so', async () => {
  const plan = await planOf({ ...TWO, precision: '2%' });
  const result = play(plan, { spreadOf: ({ workload }) => (workload === 'hit' ? 0.002 : 0.03) });
  const [hit, , insert] = roundsOf(result);
  expect(hit).toBe(6);
  expect(insert).toBeGreaterThan(12);
  expect(result.run.ending).toBe('precision');
  const { pairs, ratio } = compareAllPairs(result);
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
  const draws = (workload, slots) =>
    result.cases.find((it) => it.workload === workload && it.slots === slots).timedDraws;
  expect(draws('insert', 512)).toBeGreaterThan(1.5 * draws('delete', 512));
  expect(draws('insert', 256)).toBeGreaterThan(1.5 * draws('insert', 512));
});

test("the headline's large tables get their verdict first, though cheaper ones then go without", async () => {
  const plan = await planOf({ table: 'linear,double', workload: 'hit,insert', slots: '2^8,2^16', time: '30s' });
  const secondsOf = ({ slots, workload }) => (slots === 256 ? 0.05 : { hit: 1.4, insert: 1 }[workload]);
  const { cases } = play(plan, { secondsOf });
  const large = (workload) => cases.find((it) => it.workload === workload && it.slots > 256)?.rounds.length ?? 0;
  expect(large('hit')).toBeGreaterThanOrEqual(6);
  expect(large('insert')).toBeLessThan(2);
});

const SIX = { table: 'linear,double', workload: 'insert,delete,grow', slots: '2^8,2^9' };

test.each([0.5, 1, 2])(
  'where a draw takes %d s and time is short, some questions get a verdict, and the others are named',
  async (seconds) => {
    const plan = await planOf({ ...SIX, time: `${50 * seconds}s` });
    const result = play(plan, { secondsOf: () => seconds, nsOf: ({ table }) => (table === 'double' ? 20 : 10) });
    const answered = result.cases.filter(({ rounds }) => rounds.length >= 6);
    expect(answered.length).toBeGreaterThanOrEqual(6);
    expect(result.run.seconds).toBeLessThanOrEqual(plan.options.time);
    const [warning] = shortfallWarnings(plan, result);
    for (const { case: item } of plan.cases) {
      const isNamed = warning.includes(item.id.split('/').slice(2).join('/'));
      expect(isNamed, item.id).toBe(!answered.some(({ id }) => id === item.id));
    }
    expect(listUntimed(plan, result)).toHaveLength(plan.cases.length - result.cases.length);
  },
);

test('counts never cost a verdict, however far their cost is from the guess', async () => {
  const plan = await planOf({ ...SIX, time: '20s' });
  const result = play(plan, { countingSecondsOf: () => 1.5 });
  expect(Math.min(...roundsOf(result))).toBeGreaterThanOrEqual(6);
  expect(result.cases).toHaveLength(12);
  expect(result.run.seconds).toBeLessThanOrEqual(20);
  expect(shortfallWarnings(plan, result)).toEqual([expect.stringContaining('were not counted')]);
});

test('with time to spare, every case is counted', async () => {
  const { cases } = play(await planOf({ ...SIX, time: '60s' }), { countingSecondsOf: () => 0.3 });
  expect(cases.filter(({ isUncounted }) => isUncounted)).toEqual([]);
});

test('"at most" is announced only where the run keeps to it', async () => {
  const bound = async (flags, more) => new Scheduler(await planOf(flags, more), 2 ** 32).forecast(NOTHING_YET);
  expect(await bound({ ...TWO, time: '30s', precision: '1%' })).toEqual({ seconds: 30, bound: 'at most' });
  expect(await bound({}, PAIR)).toEqual({ seconds: 112, bound: 'usually under' });
  const plan = await planOf({ ...TWO, time: '30s', precision: '0.01%' });
  expect(play(plan, { secondsOf: () => 2 }).run.seconds).toBeLessThanOrEqual(30);
});

test('which table is faster, and by how much, does not change what is timed', async () => {
  const plan = await planOf({ ...TWO, precision: '1.5%', time: '60s' });
  const [even, ...others] = [1, 1.05, 3].map((slowness) =>
    roundsOf(play(plan, { nsOf: ({ table }) => (table === 'double' ? 10 * slowness : 10) })),
  );
  expect(others).toEqual([even, even]);
});

test('a preset gives every case an interval however long that takes, and --time only the cheapest job one round', async () => {
  const slow = { secondsOf: () => 100 };
  expect(roundsOf(play(await planOf(TWO), slow))).toEqual([6, 6, 6, 6]);
  expect(roundsOf(play(await planOf({ ...TWO, time: '5s' }), slow))).toEqual([1, 1]);
});

test('on a slow machine a default run keeps to its time, and answers the headline and the cheap questions', async () => {
  const secondsOf = ({ entries, workload }) => 0.02 + entries * (workload === 'churn' ? 2e-6 : 4e-8);
  const { run, cases } = play(await planOf({ cacheSizes: '32M' }), { secondsOf });
  const fewest = (isWanted) => Math.min(...roundsOf({ cases: cases.filter(isWanted) }));
  const largest = Math.max(...cases.map(({ entries }) => entries));
  expect(run.seconds).toBeLessThanOrEqual(112);
  expect(Math.max(...roundsOf({ cases }))).toBeGreaterThan(7);
  expect(fewest(({ entries }) => entries === largest || (entries > 100 && entries < 1e5))).toBeGreaterThanOrEqual(7);
  const costliest = cases.filter(({ entries, workload }) => entries > 1e6 && workload === 'churn');
  expect(Math.max(0, ...roundsOf({ cases: costliest }))).toBeLessThanOrEqual(1);
});

test('on 32 cores, a default run gives the tables that fit in a core many times the draws that it gives on 2', async () => {
  const plan = await planOf({ cacheSizes: '32M' });
  const [few, many] = [2, 32].map((workers) => play(plan, { ...DEFAULT_RUN_COSTS, workers }));
  const draws = ({ cases }, slots) => cases.find((it) => it.slots === slots && it.workload === 'hit').timedDraws;
  expect(many.run.seconds).toBeLessThanOrEqual(112);
  expect(draws(many, 2 ** 12)).toBeGreaterThan(5 * draws(few, 2 ** 12));
  expect(draws(many, 2 ** 24)).toBeGreaterThanOrEqual(draws(few, 2 ** 24));
  expect(Math.min(...roundsOf(many))).toBeGreaterThanOrEqual(7);
  // Large tables are timed alone, so more cores do not make time to count the costliest of them.
  const uncounted = many.cases.filter(({ isUncounted }) => isUncounted);
  expect(uncounted.filter(({ entries }) => entries < 1e6)).toEqual([]);
});

test('each profile has more rounds than the one before', async () => {
  const rounds = async (profile) => roundsOf(play(await planOf({ ...TWO, profile }), { spreadOf: () => 0.1 }))[0];
  expect(await rounds('smoke')).toBe(3);
  expect(await rounds('quick')).toBe(24);
  expect(await rounds('full')).toBe(96);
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
  const { shares } = new Scheduler(plan, 2 ** 32).next({ ...NOTHING_YET, cases });
  expect(shares).toMatchObject([{ cases: [plan.cases[1]], round: 2 }]);
});

test('a case that has refused all its rounds so far is still to be counted, and keeps to --rounds', async () => {
  const plan = await planOf({ table: 'cuckoo', rounds: 2 });
  const [{ case: item }] = plan.cases;
  function nextAfter(refusedRounds) {
    const cases = [{ ...item, status: 'infeasible', rounds: [], refusedRounds }];
    return new Scheduler(plan, 2 ** 32).next({ ...NOTHING_YET, cases });
  }
  expect(nextAfter(1).shares).toMatchObject([{ round: 1, isCounted: true }]);
  expect(nextAfter(2)).toBe('rounds');
});

test('the time left comes from what the first round took', async () => {
  const plan = await planOf({ ...TWO, rounds: 20 });
  const first = play(await planOf({ ...TWO, rounds: 1 }), { secondsOf: () => 3 });
  const { seconds } = new Scheduler(plan, 2 ** 32).forecast({ ...first, seconds: first.run.seconds });
  expect(first.run.seconds + seconds).toBeCloseTo(play(plan, { secondsOf: () => 3 }).run.seconds, 0);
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
    const { pairs, ratio } = compareAllPairs(play(plan, { spreadOf: () => 0.04, seed }));
    return pairs.some((pair) => isDecided(ratio(...pair)));
  };
  expect(range(300).filter(hasWin).length).toBeLessThanOrEqual(15);
});
