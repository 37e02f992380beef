import { expect, test } from 'vitest';
import { scratch, TINY } from '../support/command.js';

test('shards merge into the whole plan', async () => {
  const { json, hashbench } = scratch();
  const flags = [...TINY, '--workload', 'hit,miss,insert'];
  for (const index of [1, 2]) await json('run', ...flags, '--shard', `${index}/2`, '--out', `s${index}`);
  const ids = ({ data }) => data.cases.map(({ id }) => id);
  expect(ids(await json('merge', 's2', 's1', '--out', 'all'))).toEqual(ids(await json('run', ...flags, '--dry-run')));
  expect(await hashbench('merge', 's1', '--out', 'half')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('2/2 is missing'),
  });
});
