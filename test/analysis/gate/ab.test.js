import { expect, test } from 'vitest';
import { scratch, TINY, TWICE } from '../../support/command.js';
import { repeatRounds } from '../../support/repeated-rounds.js';
import { FAST, mapTable, SLOW_MAP, WAIT } from '../../support/sources.js';

const SLOW = mapTable(`get(key) { ${WAIT} return super.get(key); }`);

test('ab tells two versions of one file apart, though the rounds asked for are too few', async () => {
  repeatRounds();
  const { code, data } = await scratch({ 'old/t.mjs': FAST, 't.mjs': SLOW }).json('ab', 'old/t.mjs', 't.mjs', ...TWICE);
  expect(code).toBe(1);
  expect(data.run.pair).toEqual(['mine (base)', 'mine (new)']);
  expect(data.changes).toMatchObject([{ verdict: 'slower', basis: 'paired' }]);
  expect(data.run.rounds).toBe(2);
  expect(data.cases[1].rounds).toHaveLength(10);
});

/** A table that is one thing in the first two rounds, and another in the third. */
const changing = (first, later) => `import { readFileSync } from 'node:fs';
  const isLater = () => JSON.parse(readFileSync('out/result.json')).cases.some(({ rounds }) => rounds.length === 2);
  export default { name: 'changing', create: () => isLater() ? ${later} : ${first} };`;

test('a case that fails in a later round has failed', async () => {
  const { json } = scratch({ 'a.mjs': FAST, 'b.mjs': changing(SLOW_MAP, 'null') });
  const { code, data } = await json('ab', 'a.mjs', 'b.mjs', ...TWICE, '--out', 'out');
  expect(code).toBe(3);
  expect(data.comparison.newlyFailing).toEqual([data.cases[1].id]);
  expect(data.cases[1].reason).toEqual(expect.stringContaining('it threw'));
});

test('ab shows more bytes, gates on them when asked, and fails on a lost case', async () => {
  const sized = (bytes, more) => mapTable(`get bytes() { return ${bytes} * this.size; }`, more);
  const { hashbench } = scratch({
    'lean.mjs': sized(16),
    'fat.mjs': sized(64),
    'hits.mjs': sized(16, "workloads: ['hit'],"),
  });
  const ab = (next, ...flags) => hashbench('ab', 'lean.mjs', next, ...TINY, ...flags);
  expect(await ab('fat.mjs', '--threshold', '200%')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('bytes rose to 4 times'),
  });
  expect((await ab('fat.mjs', '--gate-on', 'bytes')).code).toBe(1);
  expect(await ab('hits.mjs', '--workload', 'hit,delete', '--gate-on', 'bytes')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Lost'),
  });
  expect(await ab('lean.mjs', '--gate-on', 'bytes')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('the same code'),
  });
  expect(await ab('fat.mjs', '--new-cflags=-O1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('does not compile'),
  });
});

test('a module that is required under another name is in the digest', async () => {
  const table = `import { createRequire } from 'node:module'; const load = createRequire(import.meta.url);
    export default { name: 'mine', create: load('./made.cjs') };`;
  const { json } = scratch({
    'old/t.mjs': table,
    'old/made.cjs': 'module.exports = () => new Map();',
    't.mjs': table,
    'made.cjs': 'module.exports = () => new Map([]);',
  });
  const [base, next] = (await json('ab', 'old/t.mjs', 't.mjs', ...TINY, '--gate-on', 'bytes')).data.tables;
  expect(next.digest).not.toBe(base.digest);
});

test('a gate on instructions that has none does not pass', async () => {
  expect((await scratch().hashbench('ab', 'linear', 'double', ...TINY, '--gate-on', 'instructions')).code).toBe(2);
});
