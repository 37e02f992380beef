import { expect, test } from 'vitest';
import { scratch } from '../../support/command.js';

test('a timeout for cases does not end a study', async () => {
  const { code, data } = await scratch().json(
    'run',
    'hashes',
    '--profile',
    'smoke',
    '--rounds',
    '1',
    '--timeout',
    '0.1',
  );
  expect(code).toBe(0);
  expect(data.hashSpreads.length).toBeGreaterThan(0);
});
