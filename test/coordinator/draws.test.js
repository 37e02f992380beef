import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';

const SMALL = ['--profile', 'smoke', '--slots', '2^8'];

test('each round has other keys, the same for every table and for every run of a seed', async () => {
  const noting = (name) => `import { appendFileSync } from 'node:fs';
    export default { name: '${name}', create: () => new (class extends Map {
      set(key, value) { if (this.size === 0) appendFileSync('${name}.txt', key + '\\n'); return super.set(key, value); }
    })() };`;
  const { json, read } = scratch({ 'a.mjs': noting('a'), 'b.mjs': noting('b'), 'c.mjs': noting('c') });
  await json('run', ...SMALL, '--rounds', '3', '--table', 'a.mjs,b.mjs');
  await json('run', ...SMALL, '--rounds', '3', '--table', 'c.mjs');
  const keys = (name) => [...new Set(read(`${name}.txt`).trim().split('\n'))];
  expect(keys('a')).toHaveLength(3);
  expect(keys('b')).toEqual(keys('a'));
  expect(keys('c')).toEqual(keys('a'));
});

test("probes rest on several draws, whatever the rounds, and the first is that of format 1's results", async () => {
  const { json } = scratch();
  const probes = async (rounds) =>
    (await json('run', '--profile', 'smoke', '--slots', '2^10', '--table', 'linear', '--rounds', rounds)).data.cases[0]
      .probes;
  const once = await probes('1');
  expect(once).toMatchObject({ mean: expect.closeTo(1.41, 1), firstDraw: 1.48408 });
  expect(new Set(once.byDraw).size).toBe(12);
  expect(await probes('3')).toEqual(once);
});

test('a draw that cannot place its keys costs a case that round alone', async () => {
  const { code, data } = await scratch().json(
    ...[
      'run',
      '--profile',
      'smoke',
      '--rounds',
      '8',
      '--table',
      'cuckoo,linear',
      '--hash',
      'identity',
      '--slots',
      '2^3',
      '--load',
      '0.375',
    ],
  );
  const [cuckoo, linear] = data.cases;
  expect(code).toBe(0);
  expect(cuckoo.status).toBe('ok');
  expect(cuckoo.rounds.length + cuckoo.refusedRounds).toBe(8);
  expect(cuckoo.refusedRounds).toBeGreaterThan(0);
  expect(linear.roundIds).toEqual(expect.arrayContaining(cuckoo.roundIds));
  expect(cuckoo.roundIds).not.toEqual(linear.roundIds.slice(0, cuckoo.rounds.length));
});
