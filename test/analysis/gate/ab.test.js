import { expect, test } from 'vitest';
import { isSameModule, moduleFiles } from '../../../src/tables/javascript/module-files.ts';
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

test('ab gates on bytes at sizes that no case has, and fails on a lost case', async () => {
  const sized = (bytes, more) => mapTable(`get bytes() { return ${bytes}; }`, more);
  const { json } = scratch({
    'lean.mjs': sized('16 * this.size'),
    'fat.mjs': sized('(this.size > 4096 ? 64 : 16) * this.size', "workloads: ['hit'],"),
  });
  const { code, data } = await json(
    'ab',
    'lean.mjs',
    'fat.mjs',
    ...TINY,
    '--workload',
    'hit,miss',
    '--gate-on',
    'bytes',
  );
  expect(code).toBe(1);
  expect(data.changes[0].reason).toContain('bytes rose to 4 times as many on average');
  expect(data.comparison.lost).toMatchObject([{ id: data.cases.at(-1).id }]);
});

test('the same code passes after one round, even under --strict', async () => {
  const { json, hashbench } = scratch({ 'old.mjs': FAST, 'new.mjs': `// A comment.\n${FAST}` });
  const { code, data } = await json('ab', 'old.mjs', 'new.mjs', '--profile', 'smoke', '--slots', '2^8', '--strict');
  expect(code).toBe(0);
  expect(data.cases.map(({ rounds }) => rounds.length)).toEqual([1, 1]);
  expect(data.changes).toMatchObject([{ verdict: 'same', reason: 'the same code' }]);
  expect(await hashbench('ab', 'old.mjs', 'new.mjs', '--new-cflags=-O1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('does not compile'),
  });
});

test.each([
  ['only a comment in an import', "export { default } from './made.cjs';", '/* A comment. */ new Map()', true],
  ['an import', "export { default } from './made.cjs';", 'new Map([])', false],
  [
    'a file that a computed path may name',
    "export default (await import('./ma' + 'de.cjs')).default;",
    'new Map()',
    false,
  ],
])('two tables that differ in %s are the same code, or not', async (_, table, made, isSame) => {
  const { path } = scratch({
    'old/t.mjs': table,
    'old/made.cjs': 'module.exports = () => new Map();',
    't.mjs': table,
    'made.cjs': `module.exports = () => ${made};`,
  });
  expect(await isSameModule(path('old/t.mjs'), path('t.mjs'))).toBe(isSame);
});

test('a module that is required under another name is in the digest', async () => {
  const table = `import { createRequire } from 'node:module'; const load = createRequire(import.meta.url);
    export default { name: 'mine', create: load('./made.cjs') };`;
  const { path } = scratch({
    'old/t.mjs': table,
    'old/made.cjs': 'module.exports = () => new Map();',
    't.mjs': table,
    'made.cjs': 'module.exports = () => new Map([]);',
  });
  expect((await moduleFiles(path('t.mjs'))).digest).not.toBe((await moduleFiles(path('old/t.mjs'))).digest);
});

test('a gate on instructions that has none does not pass', async () => {
  expect((await scratch().hashbench('ab', 'linear', 'double', ...TINY, '--gate-on', 'instructions')).code).toBe(2);
});
