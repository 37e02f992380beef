import { expect, test } from 'vitest';
import { anonymous } from '../../src/results/anonymous.ts';
import { makeCase, makeResult, steady } from '../support/results.js';

test('what a table threw loses its paths and the host, whether it failed a case or only its controls', () => {
  const thrown = 'it threw: cannot open /home/someone/data/seed.bin on node17';
  const cases = [
    makeCase([], { table: 'mine', status: 'failed', reason: thrown }),
    makeCase(steady(10), { controls: { missing: thrown } }),
  ];
  const [failed, timed] = anonymous(makeResult(cases, { machine: { host: 'node17' } })).cases;
  const scrubbed = 'it threw: cannot open ./seed.bin on (withheld)';
  expect(failed.reason).toEqual(scrubbed);
  expect(timed.controls.missing).toEqual(scrubbed);
});
