import { expect, test } from 'vitest';
import { scratch, TINY } from '../support/command.js';
import { outcomes } from '../support/runs.js';

test('without a compiler a peer is unavailable, and the run passes', async () => {
  const { code, stdout } = await scratch().shell(`hashbench run ${TINY.join(' ')} --table boost,linear --json`, {
    CXX: 'no-compiler',
  });
  expect(code).toBe(0);
  expect(outcomes(JSON.parse(stdout))).toEqual({
    boost: expect.stringMatching(/unavailable.*apt install/),
    linear: 'ok',
  });
});
