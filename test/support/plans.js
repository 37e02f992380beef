import { makePlan } from '../../src/plan/plan.ts';

/** Plans a request whose tables are all built in. Opening a user's table takes a process, so a test that has one uses `prepare`. */
export const planBuiltIn = (request) =>
  makePlan(request, (source) => {
    throw new Error(`This test has no inspector for ${JSON.stringify(source)}.`);
  });
