import { expect, test } from 'vitest';
import { stoppedResult } from '../../src/coordinator/conclusion.ts';
import { makeCase, makeResult, steady } from '../support/results.js';

test('a run that is stopped has the verdicts of its rounds, and names the cases that it did not reach', () => {
  const pair = ['a', 'b'];
  const timed = [makeCase(steady(10), { table: 'a' }), makeCase(steady(15), { table: 'b' })];
  const unreached = pair.map((table) => makeCase(steady(10), { table, workload: 'grow' }));
  const cases = [...timed, ...unreached].map((item) => ({ case: item, source: { kind: 'kernel' } }));
  const measured = makeResult(timed, { run: { pair, complete: false } });
  const { changes, run } = stoppedResult(measured, { options: {}, pair, matches: [], studies: [], cases }, undefined);
  expect(run.complete).toBe(false);
  expect(changes).toMatchObject([
    { id: timed[1].id, verdict: 'slower' },
    { id: unreached[1].id, verdict: 'incomparable', reason: 'the run was stopped before it was timed' },
  ]);
});
