import { expect, test } from 'vitest';
import { anonymous } from '../../src/results/anonymous.ts';
import { caseOf, resultOf, steady } from '../support/results.js';

test('what a table threw loses its paths and the host, whether it failed a case or only its controls', () => {
  const thrown = 'it threw: cannot open /home/someone/data/seed.bin on node17';
  const cases = [
    caseOf([], { table: 'mine', status: 'failed', reason: thrown }),
    caseOf(steady(10), { controls: { missing: thrown } }),
  ];
  const [failed, timed] = anonymous(resultOf(cases, { machine: { host: 'node17' } })).cases;
  const scrubbed = 'it threw: cannot open ./seed.bin on (withheld)';
  expect(failed.reason).toEqual(scrubbed);
  expect(timed.controls.missing).toEqual(scrubbed);
});
