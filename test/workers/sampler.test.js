// With a scripted clock.
import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { LapRunner } from '../../workers/worker/laps.ts';
import { Sampler } from '../../workers/worker/sampler.ts';
import { summariseTurns } from '../../workers/worker/turns.ts';

const BATCH = 20_000;
const MiB = 2 ** 20;

/** A sampler of a table whose batch number `batch` takes `cost(batch)` ns an operation. `calls` lists what was done to it. */
function scripted(cost, { workload = {}, table = {}, pressure, ...sampling } = {}) {
  let now = 0;
  const calls = [];
  const clock = () => now;
  const spend = (what, ns) => {
    calls.push(what);
    now += ns;
    return 0;
  };
  const run = (_, batch) => spend('batch', BATCH * cost(batch));
  const prepared = { operations: BATCH, sizeAfter: 0, run, expected: () => 0 };
  const timer = new BatchTimer(
    { size: () => 0, find: () => 0, ...table },
    { ...prepared, ...(typeof workload === 'function' ? workload(spend) : workload) },
    { clock, pressure },
  );
  const usual = {
    entries: 1000,
    bytes: 16_000,
    jitNs: 0,
    minOperations: 0,
    mayHaveRareCosts: true,
    lastLevelCacheBytes: 32 * MiB,
  };
  const sampler = new Sampler({ timer, clock, random: new Random(1, 'turns'), ...usual, ...sampling });
  function timing(turns) {
    sampler.warmUp();
    for (const _ of range(turns)) sampler.takeTurn(true);
    return summariseTurns([sampler.turns()], true)[0];
  }
  return { sampler, timing, calls };
}

test('preparing, checking, the warm-up and the first turn are not in the time', () => {
  const workload = (spend) => ({ beforeBatch: () => spend('prepare', 1e6), expected: () => spend('check', 1e6) });
  const { timing } = scripted((batch) => (batch < 4 ? 900 : 7), { workload });
  expect(timing(6)).toEqual({ nsPerOp: 7, samples: 5, disturbed: null });
});

test.each([3, 4, 5, 9, 10, 12, 50])(
  'a cost in one batch of %i counts in full, whatever the turns keep step with',
  (period) => {
    const { timing } = scripted((batch) => (batch % period === 0 ? 10 + 10 * period : 10), { entries: 20_000 });
    expect(timing(2000).nsPerOp / 20).toBeCloseTo(1, 1);
  },
);

test('a round has the turns that time the operations asked for, unless those are very slow', () => {
  const turnsAt = (ns) => {
    const { sampler } = scripted(() => ns, { minOperations: 2e6 });
    sampler.warmUp();
    return Sampler.minLaps([sampler], 100e6);
  };
  expect([10, 1000, 1e5].map(turnsAt)).toEqual([100, 5, 1]);
});

test('a turn covers the span of a workload that has one', () => {
  const { timing } = scripted((batch) => (batch % 8 === 0 ? 90 : 10), { workload: { span: 8 * BATCH } });
  expect(timing(1).nsPerOp).toBe(20);
});

test.each([
  ['has rebuilt', 2000, 8],
  ['has never rebuilt', 1000, 1],
])('a kernel that %s while it was aged, with a peak of %i bytes, has turns of %i batches', (_, peakBytes, batches) => {
  const table = { footprint: () => ({ bytes: 1000, peakBytes }) };
  const { sampler, calls } = scripted(() => 10, { table, isKernel: true, workload: { span: 8 * BATCH } });
  sampler.warmUp();
  expect(calls).toHaveLength(8);
  sampler.takeTurn();
  expect(calls).toHaveLength(8 + batches);
});

test.each([
  ["a rehash, which recurs at its batch, stays in a kernel's time", true, Number.POSITIVE_INFINITY, true],
  ['a stall, or the compiling of a function, which does not recur, is left out', true, 1, false],
  ['no turn is repeated for a table that may keep state between its batches', false, 1, true],
])('%s', (_, isKernel, occurrences, isCounted) => {
  let left = occurrences;
  const cost = (batch) => (batch === 20 && left-- > 0 ? 1000 : 10);
  const { sampler } = scripted(cost, { isKernel, workload: { beforeBatch() {} } });
  sampler.warmUp();
  for (const _turn of range(20)) sampler.takeTurn();
  const [{ nsPerOp }] = summariseTurns([sampler.turns()], true);
  expect(nsPerOp > 10).toBe(isCounted);
});

test('the JIT gets its time after the first batch, which may make the keys', () => {
  const { sampler, calls } = scripted((batch) => (batch ? 50 : 1e4), { jitNs: 25e6 });
  sampler.warmUp();
  expect(calls).toHaveLength(26);
});

test.each([
  [50, 25e6, 24],
  [5000, 25e6, 0],
  [50, 0, 0],
])('after a collection, a table of %i ns and %i ns of JIT runs %i batches before its turns', (ns, jitNs, batches) => {
  const { sampler, calls } = scripted(() => ns, { jitNs });
  sampler.warmUp();
  calls.length = 0;
  sampler.recover();
  expect(calls).toHaveLength(batches);
});

test.each([
  ['a small table is swept six times, and runs a batch', { bytes: MiB }, true, [...Array(6).fill('sweep'), 'batch']],
  ['one that cannot be swept is touched three times over', { entries: BATCH }, false, ['batch', 'batch', 'batch']],
  ['one that each batch fills is filled once', { workload: { beforeBatch() {} } }, true, ['batch']],
  ['one far beyond the caches runs a batch, for its page tables', { entries: 8e6, bytes: 128 * MiB }, true, ['batch']],
  [
    'where settings take turns, it runs until those have settled',
    { entries: 8e6, bytes: 128 * MiB, minRewarming: 3 * BATCH },
    true,
    ['batch', 'batch', 'batch'],
  ],
  [
    'one under pressure is warmed, and then evicted again',
    { bytes: MiB, pressure: 32 * MiB },
    true,
    [...Array(6).fill('sweep'), ...Array(8).fill('batch')],
  ],
])('before a turn, %s', (_, sampling, canSweep, expected) => {
  const table = canSweep ? { sweep: () => calls.push('sweep') } : {};
  const { sampler, calls } = scripted(() => 10, { table, ...sampling });
  sampler.warmUp();
  calls.length = 0;
  sampler.rewarm();
  expect(calls).toEqual(expected);
});

test.each([
  { operations: 2 ** 22, isMappedByReserving: true, expected: ['begin'] },
  { operations: 2 ** 22, isMappedByReserving: false, expected: ['batch'] },
  { operations: 2 ** 20, isMappedByReserving: true, expected: ['batch'] },
])(
  'a fill is warmed up in full, unless it is long and its pages are mapped (%#)',
  ({ operations, expected, ...rest }) => {
    const workload = (spend) => ({ operations, beforeBatch() {}, begin: () => spend('begin', 1) });
    const { sampler, calls } = scripted(() => 10, { workload, ...rest });
    sampler.warmUp();
    expect(calls).toEqual(expected);
  },
);

test.each([undefined, () => {}])(
  'a table as large as a large cache is warmed until its time has settled (%#)',
  (sweep) => {
    // It takes 3 million operations to come back into the cache, and each is cheaper than the one before.
    const cost = (batch) => 10 + 90 * Math.max(1 - ((batch + 1) * BATCH) / 3e6, 0);
    const { timing } = scripted(cost, {
      table: { sweep },
      entries: 2e6,
      bytes: 64 * MiB,
      lastLevelCacheBytes: 300 * MiB,
    });
    expect(timing(1).nsPerOp).toBe(10);
  },
);

test("the watch's evidence reaches the time", () => {
  let turn = 0;
  let isStalled = false;
  function watch(work) {
    isStalled = ++turn === 3;
    work();
    const lost = isStalled ? 1e9 : 0;
    isStalled = false;
    return lost;
  }
  expect(scripted(() => (isStalled ? 500 : 10), { watch }).timing(6)).toEqual({
    nsPerOp: 10,
    samples: 5,
    disturbed: 1,
  });
});

test("one measurement runs each job's laps to its budget, without batching, and outlasts a lap that throws", async () => {
  let laps = 0;
  const runner = new LapRunner(() => 10 * laps);
  await runner.start();
  expect(laps).toBe(0);
  await runner.run(() => laps++, { ns: 100, laps: 3 });
  expect(laps).toBe(10);
  await expect(runner.run(() => JSON.parse('{'), { ns: 0, laps: 1 })).rejects.toThrow(SyntaxError);
  await runner.run(() => laps++, { ns: 10, laps: 3 });
  expect(laps).toBe(13);
});
