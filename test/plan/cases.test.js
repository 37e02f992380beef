import { expect, test } from 'vitest';
import { range, sumOf } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { roundSeconds } from '../../src/plan/cost.ts';
import { byTable } from '../../src/plan/groups.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { planResources } from '../../src/plan/resources.ts';
import { selectShard } from '../../src/plan/shards.ts';
import { readResult } from '../../src/results/file.ts';
import { planBuiltIn } from '../support/plans.js';

const plan = async (flags, suites = [], config = {}) =>
  planBuiltIn({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS) });
const ids = ({ cases }) => cases.map((planned) => planned.case.id);

test('spellings of one value give one case', async () => {
  expect(ids(await plan({ table: 'linear', slots: '65536,2^16,64k', load: '0.9,90%' }))).toEqual([
    'linear/mix/u32/uniform/hit/2^16/0.9',
  ]);
});

test('flags narrow a suite, and override the config', async () => {
  const narrowed = await plan({ table: 'double', load: '0.9', seed: '5' }, ['load'], { seed: 3, rounds: 4 });
  expect(ids(narrowed)).toEqual(['hit', 'miss'].map((workload) => `double/mix/u32/uniform/${workload}/2^18/0.9`));
  expect(narrowed).toMatchObject({ seed: 5, options: { rounds: 4 } });
});

test.each([
  [{ table: 'cuckoo', load: 0.9 }, /below load 0.5/],
  [{ table: 'linear', load: 1 }, /empty slot/],
  [{ table: 'fks', workload: 'insert' }, /static/],
  [{ table: 'chaining', threads: 2 }, /can be shared/],
  [{ table: 'linear', hash: 'tabulation', keyType: 'string' }, /not defined/],
])('%j is infeasible', async (flags, reason) => {
  expect((await plan(flags)).cases).toMatchObject([{ status: 'infeasible', reason: expect.stringMatching(reason) }]);
});

test('shards hold every case once, and are balanced', async () => {
  const whole = await plan({}, ['load', 'operations', 'patterns']);
  const shards = range(3).map((index) => selectShard(whole, { index: index + 1, count: 3 }));
  expect(shards.flatMap(ids).sort()).toEqual(ids(whole).sort());
  const costs = shards.map(({ cases }) => sumOf(cases, (planned) => roundSeconds(planned.case, 6)));
  expect(Math.max(...costs) / Math.min(...costs)).toBeLessThan(1.25);
});

test("the memory forecast adds one group's kernels to another's JavaScript tables", async () => {
  const kernels = { table: 'linear', workload: 'hit', slots: '2^24' };
  const others = { table: 'js-map', workload: 'miss', slots: '2^23' };
  const first = await plan({ ...kernels, workers: 1 });
  const second = await plan({ ...others, workers: 1 });
  const both = planResources({ ...second, cases: [...first.cases, ...second.cases] });
  expect(both.bytes - planResources(second).bytes).toBeGreaterThan(0.9 * 8 * 2 ** 24);
});

test.each([8, 32, 96, 300])(
  'the sweeps reach four times a last-level cache of %i MiB, and drop no size',
  async (size) => {
    const sweep = await plan({ cacheSizes: `48K,2M,${size}M` }, ['size']);
    // Machines share their sweeps. Only the misses and insertions in memory move with the cache.
    const onSmallCaches = ids(await plan({ cacheSizes: '32K,256K,1M' }, ['size']));
    const swept = onSmallCaches.filter((id) => !/(?:miss|insert)\/2\^23/.test(id));
    expect(ids(sweep)).toEqual(expect.arrayContaining(swept));
    for (const workload of ['hit', 'chain']) {
      const own = sweep.cases.filter((planned) => planned.case.workload === workload);
      expect(8 * Math.max(...own.map((planned) => planned.case.slots))).toBeGreaterThanOrEqual(4 * size * 2 ** 20);
    }
    expect(sweep.cases.filter(({ reason }) => reason?.includes('WebAssembly'))).toEqual([]);
  },
);

test("shards plan for a usual machine, and not for their own node's caches", async () => {
  const shard = (flags) => plan({ ...flags, shard: '1/2' }, ['size']);
  expect(ids(await shard({}))).toEqual(ids(await shard({ cacheSizes: '32K,1M,32M' })));
  expect(ids(await shard({}))).not.toEqual(ids(await shard({ cacheSizes: '32K,1M,300M' })));
});

test('workloads share a table only if it is the same code, whatever its name', async () => {
  const [hit, miss] = (await plan({ table: 'linear', workload: 'hit,miss' })).cases;
  expect(byTable([hit, miss])).toHaveLength(1);
  expect(byTable([hit, { ...miss, source: { ...miss.source, module: 'another stored run' } }])).toHaveLength(2);
});

test('a suite keeps the cases that a release had, so that flags can still narrow it to them', async () => {
  const released = readResult(packagePath('test', 'fixtures', 'formats', '1', 'result-d3e07c4.json'));
  const today = new Set(ids(await plan({ cacheSizes: '32M' })));
  expect(released.cases.map(({ id }) => id).filter((id) => !today.has(id))).toEqual([]);
});
