import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { makeCase, makeResult, steady } from '../support/results.js';

test('compare fails on a lost case and a false theorem, and under --strict on an inconclusive one', async () => {
  const other = makeCase(steady(10), { table: 'other' });
  const { hashbench } = scratch({
    'a.json': makeResult([makeCase(steady(10)), other]),
    'fewer.json': makeResult([makeCase(steady(10.4))]),
    'lost.json': makeResult([makeCase([], { status: 'infeasible', reason: 'no place' }), other]),
    'false.json': makeResult([other], {
      experiments: [{ id: 'fks', claim: 'linear space', predicted: 1, measured: 2, holds: false }],
    }),
  });
  const lines = ['fewer.json', 'fewer.json --strict', 'a.json --strict', 'lost.json', 'false.json'];
  const codes = await Promise.all(lines.map((line) => hashbench('compare', 'a.json', ...line.split(' '))));
  expect(codes.map(({ code }) => code)).toEqual([0, 1, 0, 1, 3]);
});

test("compare's exit codes", async () => {
  const at = (ns, rest) => makeResult([makeCase(steady(ns))], rest);
  const { hashbench } = scratch({
    'a.json': at(10),
    'slow.json': at(15),
    'other.json': at(10, { machine: { cpu: 'Another' } }),
    'none.json': makeResult([]),
  });
  const codes = [
    'a.json',
    'slow.json',
    'slow.json --threshold 60%',
    'other.json',
    'other.json --force',
    'none.json',
  ].map((line) => hashbench('compare', 'a.json', ...line.split(' ')));
  expect((await Promise.all(codes)).map(({ code }) => code)).toEqual([0, 1, 0, 2, 0, 2]);
});

test('compare takes its thresholds from the default config or a named one', async () => {
  const config = (cases) => `export default { thresholds: [{ cases: '${cases}', threshold: '60%' }] };`;
  const { hashbench } = scratch({
    'a.json': makeResult([makeCase(steady(10))]),
    'b.json': makeResult([makeCase(steady(15))]),
    'bench.config.mjs': config('*/hit/*'),
    'other.mjs': config('*/miss/*'),
  });
  const runs = [[], ['--config', 'other.mjs']].map((flags) => hashbench('compare', 'a.json', 'b.json', ...flags));
  expect(await Promise.all(runs)).toMatchObject([
    { code: 0 },
    { code: 1, stdout: expect.stringContaining('decides no case') },
  ]);
});
