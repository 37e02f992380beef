// Which settings take turns, and in which jobs.
import { expect, test } from 'vitest';
import { separateCores } from '../../src/machine/cores.ts';
import { splitIntoJobs } from '../../src/plan/groups.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { timedCases } from '../../src/plan/plan.ts';
import { onLinux } from '../support/needs.js';
import { planBuiltIn } from '../support/plans.js';

const planOf = (flags) =>
  planBuiltIn({ suites: [], flags: checkOptions({ table: 'linear,double', ...flags }, FLAGS), config: {} });
const endings = ({ cases }) => cases.map((planned) => planned.case.id.split('/0.45')[1]);

test('an id names its page size only where the run has two', async () => {
  expect(endings(await planOf({ table: 'linear', pages: 'huge' }))).toEqual(['']);
  expect(endings(await planOf({ table: 'linear', pages: 'huge,small' }))).toEqual(['/huge', '/small']);
});

test('more copies than cores are refused', async () => {
  await expect(planOf({ copies: separateCores().length + 1 })).rejects.toThrow(/needs a physical core for each copy/);
});

onLinux.each([
  { pages: 'small,huge' },
  { pressure: '0,1M' },
  { freshMemory: 'no,yes', workload: 'insert' },
  { grown: 'no,yes' },
  { hash: 'mix,tabulation' },
  { load: '0.3,0.6' },
])('the cases of %j are one job', async (flags) => {
  const plan = await planOf(flags);
  expect(plan.varied).toEqual([Object.keys(flags)[0]]);
  expect(splitIntoJobs(timedCases(plan), Number.POSITIVE_INFINITY).map(({ length }) => length)).toEqual([4]);
});

test('a job that does not fit in memory is cut between its settings, and keeps its tables together', async () => {
  const cases = timedCases(await planOf({ slots: '2^24', load: '0.3,0.4' }));
  const loadsWithin = (bytes) => splitIntoJobs(cases, bytes).map((job) => job.map((planned) => planned.case.load));
  const limits = [400, 500, 600, 700].map((mebibytes) => loadsWithin(mebibytes * 2 ** 20));
  expect(limits).toContainEqual([
    [0.3, 0.3],
    [0.4, 0.4],
  ]);
  expect(limits).not.toContainEqual([
    [0.3, 0.4],
    [0.3, 0.4],
  ]);
});
