import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';

test('--entries is exact, and 1M is a million', async () => {
  const { data } = await scratch().json('run', '--entries', '897,1M', '--table', 'linear', '--dry-run');
  expect(data.cases.map(({ id, entries, slots }) => [id, entries, slots])).toEqual([
    ['linear/mix/u32/uniform/hit/n897/0.45', 897, 2048],
    ['linear/mix/u32/uniform/hit/n1000000/0.45', 1e6, 2 ** 22],
  ]);
});
