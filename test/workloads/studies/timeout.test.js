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
  expect([code, data.hashSpreads.length > 0]).toEqual([0, true]);
});
