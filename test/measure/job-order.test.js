import { expect, test } from 'vitest';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { makePlan } from '../../src/plan/plan.ts';
import { scheduleOf } from '../../src/plan/resources.ts';
import { jobsOf } from '../../src/measure/jobs.ts';
import { Progress } from '../../src/measure/progress.ts';
import { resultOf } from '../support/results.js';

const plan = async (flags, suites = [], config = {}) =>
  makePlan({ suites, flags: checkOptions(flags, FLAGS), config: checkOptions(config, FLAGS) });
const ids = ({ cases }) => cases.map((planned) => planned.case.id);

test('each round has a new order, and each pair of rounds reverses a group', async () => {
  const made = await plan({}, ['operations']);
  const groups = (round) =>
    jobsOf(made, scheduleOf(made), new Progress(made, resultOf([])), {
      number: round,
      cases: made.cases,
      controlled: new Set(),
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
