import { expect, test } from 'vitest';
import { ON_MAPS, runCases, unfinished } from '../support/runs.js';

test('many maps run on kernels and JavaScript, and their bytes are those of all', async () => {
  const cases = await runCases(
    {},
    '--table',
    'linear,cuckoo,js-map',
    '--maps',
    '1,300',
    '--entries',
    '8',
    '--workload',
    ON_MAPS,
  );
  expect(cases).toHaveLength(48);
  expect(unfinished(cases)).toEqual([]);
  const many = cases.find(({ id }) => id === 'linear/mix/u32/uniform/hit/n8/0.45/m300');
  expect(many.bytes / 300).toBeGreaterThanOrEqual(32 * 8);
  expect(many.bytes / 300).toBeLessThan(32 * 8 + 64);
  expect(cases.map(({ id }) => id)).toContain('linear/mix/u32/uniform/hit/n8/0.45');
});

test('a table whose maps share their entries fails', async () => {
  const files = { 'one.mjs': 'const one = new Map(); export default () => one;' };
  const cases = await runCases(files, '--table', 'one.mjs', '--maps', '50', '--entries', '8', '--workload', 'hit,grow');
  expect(cases).toMatchObject(Array(2).fill({ status: 'failed', reason: expect.stringContaining('wrong answer') }));
});
