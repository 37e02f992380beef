import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { scratch } from '../support/command.js';
import { makeCase, makeResult, night, steady } from '../support/results.js';

test('history names and skips a damaged file', async () => {
  const storedRuns = range(12).map((index) => [
    `n/${index}/result.json`,
    makeResult([makeCase(steady(index < 6 ? 10 : 15))], { run: { startedAt: night(index) } }),
  ]);
  const { code, data, stderr } = await scratch({
    ...Object.fromEntries(storedRuns),
    'n/cut/result.json': '{"sch',
  }).json('history', 'n');
  expect(code).toBe(0);
  expect(data.machines[0].changePoints.map(({ date }) => date)).toEqual([night(6)]);
  expect(stderr).toContain('cut/result.json');
});
