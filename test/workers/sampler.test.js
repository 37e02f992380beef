// With a scripted clock.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/system/paths.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { prepareLaps, Sampler } from '../../workers/worker/sampler.ts';
import { execute, scratch } from '../support/command.js';

function scripted(cost, extra = {}) {
  let now = 0;
  const clock = () => now;
  const spend = (ns) => {
    now += ns;
    return 0;
  };
  const workload = {
    operations: 1000,
    sizeAfter: 0,
    beforeBatch: () => spend(1e6),
    run: (_, batch) => spend(cost(batch)),
    expected: () => spend(1e6),
    ...extra,
  };
  const timer = new BatchTimer({ size: () => 0, find: () => 0 }, workload, { clock });
  const sampler = new Sampler({ timer, entries: 1000, jitNs: 0, lastCacheBytes: 2 ** 20, clock });
  sampler.warmUp();
  for (const _ of range(4)) sampler.takeTurn();
  return sampler.timing();
}

test('preparing, checking, the warm-up and one slow sample are not in the time', () => {
  expect(scripted((batch) => [9e6, 7000, 90_000][batch] ?? 7000)).toEqual({ nsPerOp: 7, samples: 4, disturbed: null });
});

test('rare costly steps are averaged in, where a median would hide them', () => {
  expect(scripted((batch) => (batch === 2 ? 41_000 : 1000), { span: 1000 }).nsPerOp).toBe(11);
});

test.each([undefined, () => {}])(
  'a table as large as a large cache is warmed until its time has settled (%#)',
  (sweep) => {
    let [now, done] = [0, 0];
    const clock = () => now;
    // It takes 3 million operations to come back into the cache, and each is cheaper than the one before.
    const run = () => {
      done += 20_000;
      now += 20_000 * (10 + 90 * Math.max(1 - done / 3e6, 0));
      return 0;
    };
    const workload = { operations: 20_000, sizeAfter: 0, run, expected: () => 0 };
    const timer = new BatchTimer({ size: () => 0, find: () => 0, sweep }, workload, { clock });
    const sampler = new Sampler({ timer, entries: 2e6, jitNs: 0, lastCacheBytes: 300 * 2 ** 20, clock });
    sampler.takeTurn(true);
    expect(sampler.timing().nsPerOp).toBe(10);
  },
);

test('laps wait for the start, and run to the budget without batching', async () => {
  let laps = 0;
  const start = await prepareLaps(() => laps++, { ns: 100, laps: 3, clock: () => 10 * laps });
  expect(laps).toBe(0);
  await start();
  expect(laps).toBe(10);
});

/** Node 20 cannot import TypeScript by itself. */
const importing = (file) =>
  `await (await import(${JSON.stringify(packagePath('node_modules/jiti/lib/jiti.mjs'))})).createJiti(${JSON.stringify(packagePath('package.json'))}).import('./src/${file}')`;

test('nothing overlaps a timing', async () => {
  const { TimingLock } = await import('../../src/measure/protocol/timing-lock.ts');
  const path = scratch().write(
    'worker.mjs',
    `import { workerData } from 'node:worker_threads';
    const { TimingLock } = ${importing('run/protocol/timing-lock.ts')};
    const lock = new TimingLock(workerData.lock);
    const { cells } = workerData;
    const visit = (timing) => () => {
      const others = Atomics.add(cells, 0, timing ? 100 : 1);
      Atomics.wait(cells, 3, 0, 0.2);
      Atomics.add(cells, others >= (timing ? 1 : 100) ? 1 : 2, 1);
      Atomics.sub(cells, 0, timing ? 100 : 1);
    };
    lock.leave();
    for (let i = 0; i < 100; i++) { await lock.shared(visit(false)); await lock.exclusive(visit(true)); }`,
  );
  const workerData = { lock: TimingLock.buffer(4), cells: new Int32Array(new SharedArrayBuffer(16)) };
  await Promise.all(range(4).map(() => once(new Worker(path, { workerData }), 'exit')));
  expect([...workerData.cells]).toEqual([0, 0, 800, 0]);
});

test("a kernel never runs in V8's baseline compiler", async () => {
  const source = `const [{ compileWithOptimiser }, { openTools }, { Workspace }] = [${['system/v8.ts', 'wasm/tools.ts', 'keys/workspace.ts'].map(importing)}];
    if (process.argv[1]) compileWithOptimiser();
    const { writeUdb3Keys } = openTools(new Workspace().memory);
    writeUdb3Keys(64, 1);
    console.log(%IsLiftoffFunction(writeUdb3Keys));`;
  const isBaseline = async (...words) =>
    (
      await execute(process.execPath, ['--allow-natives-syntax', '--input-type=module', '-e', source, ...words])
    ).stdout.trim();
  expect([await isBaseline(), await isBaseline('set')]).toEqual(['true', 'false']);
});
