import { expect, test } from 'vitest';
import { run } from '../../src/index.ts';

test('run gives a result, and rejects bad options by their field', async () => {
  const { cases } = await run({ table: 'linear', slots: 256, profile: 'smoke', rounds: 2 });
  expect(cases).toMatchObject([{ status: 'ok', entries: 115, rounds: [expect.any(Number), expect.any(Number)] }]);
  await expect(run({ load: 'lots' })).rejects.toThrow(/^load: /);
});
