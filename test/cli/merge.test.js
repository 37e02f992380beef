import { expect, test } from 'vitest';
import { scratch, TINY } from '../support/command.js';
import { makeCase, makeResult, steady } from '../support/results.js';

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

/** A shard of two, with one case that has this verdict. */
function shard(index, verdict, digest) {
  const [own, other] = [index, 3 - index].map((place) => makeCase(steady(10), { slots: 1024 * place }));
  return makeResult([own], {
    run: { shard: { index, count: 2, plan: 'one' } },
    tables: [{ name: 'mine', argument: 'mine.c', digest }],
    changes: [{ id: own.id, verdict, ratio: 1.5 }],
    comparison: { threshold: 0.05, missing: [other.id] },
  });
}

test('a red shard makes the merge red, and shards of different code are reported', async () => {
  const { json, hashbench } = scratch({
    'green.json': shard(1, 'same', 'aaaa'),
    'red.json': shard(2, 'slower', 'aaaa'),
    'other.json': shard(2, 'same', 'bbbb'),
  });
  expect(await json('merge', 'green.json', 'red.json', '--out', 'red')).toMatchObject({
    code: 1,
    stderr: '',
    data: { changes: [{ verdict: 'same' }, { verdict: 'slower' }], comparison: { missing: [] } },
  });
  expect(await hashbench('merge', 'green.json', 'other.json', '--out', 'mixed')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('2 same'),
    stderr: expect.stringContaining('the source of mine: aaaa → bbbb'),
  });
});
