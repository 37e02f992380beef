import { expect, test } from 'vitest';
import { jobsOf } from '../../src/coordinator/jobs.ts';
import { Recorder } from '../../src/coordinator/recorder.ts';
import { groupsOf } from '../../src/plan/groups.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { makePlan } from '../../src/plan/plan.ts';
import { resultOf } from '../support/results.js';

const plan = async (flags, suites = [], config = {}) =>
  makePlan({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS) });
const ids = ({ cases }) => cases.map((planned) => planned.case.id);

test('each round has a new order, and each pair of rounds reverses a group', async () => {
  const made = await plan({}, ['operations']);
  const groups = (round) =>
    jobsOf(made, new Recorder(made, resultOf([])), {
      jobs: groupsOf(made.cases, 2 ** 32).map((cases) => ({ cases, round })),
      studies: [],
    }).filter((job) => job.kind === 'group');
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
      const jobs = jobsOf(made, new Recorder(made, resultOf([])), { jobs: [{ cases, round }], studies: [] });
      const own = jobs.flatMap((job) => job.cases ?? []).find((planned) => planned.case.table === table);
      return own.source.library.at(-1);
    }).join('');
  for (const block of layoutsOf('linear').match(/..../g)) expect([...block].sort().join('')).toBe('0123');
  expect(layoutsOf('linear')).not.toBe(layoutsOf('double'));
});
