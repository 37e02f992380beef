import { expect, test } from 'vitest';
import { explainCases } from '../../../src/analysis/model/explanations.ts';
import { makeCase, makeResult, steady } from '../../support/results.js';
import { reasonFor } from '../../support/wording.js';

function controlled(table, [work, branches, memory]) {
  const learnt = steady(work);
  const small = steady(work + branches);
  const whole = steady(work + branches + memory);
  return makeCase(whole, { table, controls: { entries: 256, whole, small, learnt } });
}

function reasonBetween(fast, slow) {
  const result = makeResult([fast, slow]);
  return reasonFor(result, ...result.cases);
}

test('the parts are the differences between a case and its controls, each with an interval', () => {
  const result = makeResult([controlled('a', [2, 3, 10])]);
  const { by, parts, intervals, fits } = explainCases(result).get(result.cases[0]);
  expect({ by, parts, fits }).toEqual({ by: 'controls', parts: { work: 2, branches: 3, memory: 10 }, fits: true });
  expect(intervals.memory.low).toBeLessThan(10);
  expect(intervals.memory.high).toBeGreaterThan(10);
});

test.each([
  [[10, 2, 6], 'It spends 1 ns computing and b spends 10.'],
  [[1, 9, 3], 'It loses 2 ns to mispredictions and b loses 9.'],
  [[1, 2, 14], 'It waits 2 ns for memory and b waits 14.'],
])('the reason is the part that differs most (%j)', (parts, reason) => {
  expect(reasonBetween(controlled('a', [1, 2, 2]), controlled('b', parts))).toContain(reason);
});

test('waiting that only follows from more work is put down to the work, unless there are more lines', () => {
  const fast = controlled('a', [2, 6, 10]);
  const slow = controlled('b', [9, 8, 39]);
  expect(reasonBetween(fast, slow)).toMatch(/2 ns computing and b spends 9\. That also lets it overlap more/);
  expect(reasonBetween(fast, controlled('b', [2.7, 7, 34]))).toContain('It waits 10 ns for memory');
  const touching = (item, mean) => ({ ...item, lines: { mean } });
  expect(reasonBetween(touching(fast, 1), touching(slow, 2))).toContain('It touches 1 cache line and b 2, so it waits');
});

test('a finding says what is missing where no control could be made', () => {
  const controls = { entries: null, whole: [], small: [], learnt: [], missing: 'a shared table has no controls' };
  const fast = makeCase(steady(1), { table: 'a', controls });
  const slow = makeCase(steady(2), { table: 'b', controls });
  expect(reasonBetween(fast, slow)).toBe('No reason was measured, since a shared table has no controls.');
});
