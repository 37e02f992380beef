import { expect, test } from 'vitest';
import { scratch, TINY } from '../../support/command.js';

test('threads share a table, and one thread runs the concurrent kernel', async () => {
  const { code, data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    'linear,cuckoo',
    '--threads',
    '1,3',
    '--workload',
    'hit,insert,delete,contended',
  );
  expect(code).toBe(0);
  expect(data.cases.map(({ status, concurrent }) => [status, concurrent])).toEqual(Array(16).fill(['ok', true]));
});
