import { expect, test } from 'vitest';
import { runCases } from '../support/runs.js';
import { mapClass } from '../support/sources.js';

test.each([
  ['delete-miss', 'delete() { return true; }'],
  ['replace', 'set(key, value) { return this.has(key) ? this : super.set(key, value); }'],
  ['clear', 'clear() {}'],
  ['iterate-sparse', '*[Symbol.iterator]() { yield* [...this.entries()].slice(1); }'],
])('%s passes a right table, and fails a wrong one', async (workload, fault) => {
  const cases = await runCases(
    { 'w.mjs': mapClass(fault) },
    '--table',
    'linear,js-map,w.mjs',
    '--entries',
    '900',
    '--workload',
    workload,
  );
  expect(cases.map(({ status }) => status)).toEqual(['ok', 'ok', 'failed']);
});
