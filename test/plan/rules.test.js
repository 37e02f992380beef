import { expect, test } from 'vitest';
import { defaultTables, expandGrid } from '../../src/plan/grid.ts';
import { groupKey, splitIntoJobs } from '../../src/plan/groups.ts';
import { KeyFiles } from '../../src/plan/key-files.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { planDigest } from '../../src/plan/plan.ts';
import { selectShard } from '../../src/plan/shards.ts';
import { planBuiltIn } from '../support/plans.js';

const plan = async (flags, suites = [], config = {}) =>
  planBuiltIn({
    suites,
    flags: checkOptions({ table: 'linear', ...flags }, FLAGS),
    config: checkOptions(config, FLAGS),
  });
const casesOf = async (...request) => (await plan(...request)).cases.map((planned) => planned.case);

test.each([
  [{ slots: 8, load: 0.1 }, /leaves no entries/],
  [{ threads: 2, grown: 'yes' }, /--grown is for tables on one thread/],
  [{ maps: 4, entries: 8, workload: 'churn' }, /--maps goes with/],
  [{ valueBytes: 56, keyType: 'u32' }, /as 56 beside u64 keys/],
  [{ valueBytes: 4, keyType: 'u64' }, /go with u32 and string keys/],
  [{ maxLoad: 0.5 }, /--max-load is for C\+\+ maps/],
  [{ keyType: 'u128' }, /such as c-linear/],
])('%j is infeasible', async (flags, reason) => {
  expect((await plan(flags)).cases).toMatchObject([{ status: 'infeasible', reason: expect.stringMatching(reason) }]);
});

test('--slots overrides the entries of a config, and cannot go with --entries', async () => {
  expect(await casesOf({ slots: 256 }, [], { entries: 1000 })).toMatchObject([{ slots: 256, entries: 115 }]);
  await expect(plan({ slots: 256, entries: 10 })).rejects.toThrow(/in place of --slots/);
});

test('a run of too many cases is refused', async () => {
  const slots = Array.from({ length: 20 }, (_, power) => 8 << power).join();
  const load = Array.from({ length: 90 }, (_, step) => (step + 1) / 100).join();
  await expect(
    plan({ slots, load, workload: 'hit,miss,insert', table: 'linear,double,cuckoo,chaining' }),
  ).rejects.toThrow(/more than 20000 cases/);
});

test('a condition goes only with the workloads that it can change', async () => {
  const cases = await casesOf({ workload: 'hit,insert', grown: 'yes', freshMemory: 'yes' });
  expect(cases.map(({ workload, grown = false, freshMemory = false }) => [workload, grown, freshMemory])).toEqual([
    ['hit', true, false],
    ['insert', false, true],
  ]);
});

test('one thread runs the concurrent kernel only beside more, and takes turns with them', async () => {
  expect(await casesOf({ threads: 1 })).toMatchObject([{ concurrent: false }]);
  const cases = await casesOf({ threads: '1,2' });
  expect(cases).toMatchObject([{ concurrent: true }, { concurrent: true }]);
  expect(new Set(cases.map(groupKey)).size).toBe(1);
});

test('workloads that only read share a job, and a job that is too large is cut between its tables', async () => {
  const { cases } = await plan({ table: 'linear,double', workload: 'hit,miss,insert' });
  const jobs = (limit) =>
    splitIntoJobs(cases, limit).map((job) => job.map(({ case: item }) => `${item.table} ${item.workload}`).join());
  expect(jobs(2 ** 31)).toEqual(['linear hit,linear miss,double hit,double miss', 'linear insert,double insert']);
  expect(jobs(1)).toEqual(['linear hit,linear miss', 'double hit,double miss', 'linear insert', 'double insert']);
});

test("a plan's digest follows what is measured, and nothing else", async () => {
  const digest = async (flags) => planDigest(await plan({ rounds: 4, ...flags }));
  const changes = [{}, { seed: 2 }, { rounds: 6 }, { pages: 'huge' }, { profile: 'smoke' }, { load: 0.5 }];
  expect(new Set(await Promise.all(changes.map(digest))).size).toBe(changes.length);
  expect(await digest({ workers: 1 })).toBe(await digest({}));
});

test('a study is in one shard alone, and the tables of a group are never parted', async () => {
  const whole = await plan({ table: 'linear,double' }, ['load', 'theory']);
  const shards = [1, 2, 3].map((index) => selectShard(whole, { index, count: 3 }));
  expect(whole.studies.length).toBeGreaterThan(0);
  expect(shards.flatMap(({ studies }) => studies).sort()).toEqual(whole.studies.toSorted());
  const groups = ({ cases }) => [...new Set(cases.map((planned) => groupKey(planned.case)))];
  expect(shards.flatMap(groups).sort()).toEqual(groups(whole).sort());
});

test.each(['grow', 'copy'])(
  '%s starts from empty, so its entries under several loads are one case',
  async (workload) => {
    const { cases, warnings } = await plan({ workload, entries: 1000, load: '0.3,0.9' });
    expect(cases.map((planned) => planned.case.id)).toEqual([`linear/mix/u32/uniform/${workload}/n1000/0.3`]);
    expect(warnings).toEqual([expect.stringContaining(`--load does not apply to ${workload} from empty`)]);
  },
);

test("a JavaScript table's memory allows for its u64 keys as bigints", async () => {
  const [{ tableBytes, inputBytes }] = (await plan({ table: 'js-map', keyType: 'u64', slots: 256 })).cases;
  expect(tableBytes).toBeGreaterThan(4 * inputBytes);
});

test.each([
  [{ valueBytes: '8,56' }, 'linear'],
  [{ valueBytes: '8,24' }, 'c-linear'],
  [{ keyType: 'u128' }, 'c-linear'],
  [{ maxLoad: 0.5 }, 'std'],
])('with no table named, %j runs on tables that can take it', async (flags, first) => {
  const lists = checkOptions(flags, FLAGS);
  const files = new KeyFiles({});
  const works = await expandGrid(lists, { files, leaveOut() {} });
  expect(defaultTables(lists, works, files)[0]).toBe(first);
});
