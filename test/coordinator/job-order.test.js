import { expect, test } from 'vitest';
import { listJobs } from '../../src/coordinator/jobs.ts';
import { Recorder } from '../../src/coordinator/recorder.ts';
import { splitIntoJobs } from '../../src/plan/groups.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { JobQueue } from '../../workers/protocol/job-queue.ts';
import { planBuiltIn } from '../support/plans.js';
import { makeResult } from '../support/results.js';

const plan = async (flags, suites = [], config = {}) =>
  planBuiltIn({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS) });
const ids = ({ cases }) => cases.map((planned) => planned.case.id);

/** The jobs that time cases, in a round with these shares, which starts at 100 s. */
function jobsFor(made, shares) {
  const round = {
    shares: shares.map((share) => ({ draws: 1, ...share })),
    studies: [],
    lastStart: 5,
    lastRepeat: 4,
    deadline: 9,
  };
  return listJobs(made, new Recorder(made, makeResult([])), round, 100).filter((job) => job.kind === 'group');
}

test('only the first draw of a round counts, and only an owed one may pass the deadline', async () => {
  const made = await plan({ table: 'linear,double' });
  const jobs = jobsFor(made, [{ cases: made.cases, round: 0, draws: 3, isCounted: true, isOwed: true }]);
  const summary = jobs.map(({ draw, toCount, deadline }) => ({ draw, counted: toCount.length, deadline }));
  expect(summary.toSorted((left, right) => left.draw - right.draw)).toEqual([
    { draw: 0, counted: 2, deadline: undefined },
    { draw: 1, counted: 0, deadline: 109 },
    { draw: 2, counted: 0, deadline: 109 },
  ]);
});

test('a table that may take hours to build is first built under a budget, even where nothing is counted', async () => {
  const made = await plan({ table: 'linear', keys: 'uniform,strided', hash: 'mix,identity', load: '0.5,0.99' });
  const jobs = jobsFor(
    made,
    splitIntoJobs(made.cases, 2 ** 32).map((cases) => ({ cases, round: 0 })),
  );
  const guarded = jobs.flatMap(({ toGuard }) => toGuard);
  expect(ids(made).filter((id) => !guarded.includes(id))).toEqual([
    'linear/mix/u32/uniform/hit/2^16/0.5',
    'linear/mix/u32/strided/hit/2^16/0.5',
  ]);
});

test('the first worker takes the longest jobs, and a worker with little memory only light ones', async () => {
  const made = await plan({ table: 'linear', slots: '2^8,2^10,2^24,2^25' });
  const jobs = jobsFor(
    made,
    made.cases.map((planned) => ({ cases: [planned], round: 0 })),
  );
  const queue = new JobQueue(jobs, 2);
  const slotsFor = (worker) => jobs[queue.take(worker)]?.cases[0].case.slots;
  expect(slotsFor(0)).toBe(2 ** 25);
  expect(slotsFor(2) + slotsFor(2)).toBe(2 ** 8 + 2 ** 10);
  expect(slotsFor(2)).toBeUndefined();
  expect(slotsFor(1)).toBe(2 ** 24);
  expect(slotsFor(0)).toBeUndefined();
});

test('each round has a new order, and each pair of rounds reverses a group', async () => {
  const made = await plan({}, ['operations']);
  const groups = (round) =>
    jobsFor(
      made,
      splitIntoJobs(made.cases, 2 ** 32).map((cases) => ({ cases, round })),
    );
  const tables = (round) =>
    groups(round)
      .find((job) => job.cases[0].case.workload === 'insert')
      .cases.map((planned) => planned.case.table);
  expect(groups(0).map(ids)).toEqual(groups(0).map(ids));
  expect(groups(0).map((job) => job.cases[0].case.workload)).not.toEqual(
    groups(1).map((job) => job.cases[0].case.workload),
  );
  expect(tables(1)).toEqual(tables(0).reverse());
});

test('every four rounds give a native table each of its layouts, in an order of its own', async () => {
  const made = await plan({ table: 'linear,double' });
  const cases = made.cases.map((planned) => {
    const layouts = [0, 1, 2, 3].map((layout) => `${planned.case.table}.${layout}`);
    return { ...planned, source: { kind: 'native', library: layouts[0], layouts } };
  });
  const layoutsOf = (table) =>
    Array.from({ length: 12 }, (_, round) => {
      const jobs = jobsFor(made, [{ cases, round }]);
      const own = jobs.flatMap((job) => job.cases ?? []).find((planned) => planned.case.table === table);
      return own.source.library.at(-1);
    }).join('');
  for (const block of layoutsOf('linear').match(/..../g)) expect([...block].sort().join('')).toBe('0123');
  expect(layoutsOf('linear')).not.toBe(layoutsOf('double'));
});
