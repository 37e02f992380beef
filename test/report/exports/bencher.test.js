import { expect, test } from 'vitest';
import { named } from '../../../src/common/names.ts';
import { EXPORTS } from '../../../src/report/exports/registry.ts';
import { makeCase, makeResult } from '../../support/results.js';

test("a benchmark is its measures in version 0 of Bencher's format, and a list of variants in version 1", () => {
  const item = makeCase([9, 10, 10, 10, 11, 12]);
  const written = (format) => JSON.parse(named('format', format, EXPORTS).write(makeResult([item])));
  const measures = { latency: { value: 10, lower_value: 9, upper_value: 12 } };
  expect(written('bmf')).toEqual({ [item.id]: measures });
  expect(written('bmf1')).toEqual({ [item.id]: [{ measures }] });
});
