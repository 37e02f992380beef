import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';

test('machine gives a curve, and the levels in it', async () => {
  const { data } = await scratch().json('machine');
  expect(data.latency.length).toBeGreaterThan(40);
  expect(data.caches[0]).toMatchObject({ level: 1, measuredBytes: expect.any(Number) });
  expect(data.parallelism.at(-1).chases).toBe(32);
});
