import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch, TINY } from '../support/command.js';
import { outcomes, runCases } from '../support/runs.js';
import { mapClass } from '../support/sources.js';

test('a hang on absent keys fails the misses alone, though they share their table with the hits', async () => {
  const files = { 'w.mjs': mapClass('get(key) { while (!this.has(key)); return super.get(key); }') };
  const cases = await runCases(
    files,
    '--table',
    'w.mjs',
    '--entries',
    '100',
    '--workload',
    'hit,chain,zipf,miss',
    '--timeout',
    '2',
  );
  expect(cases.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'failed']);
});

const withGet = (name, body) =>
  `export default { name: ${JSON.stringify(name)}, create: () => new (class extends Map { get(key) { ${body} } })() };`;

test('a table that goes wrong fails alone, by name and with the cause', async () => {
  const files = {
    'throws.mjs': withGet('throws', 'throw new Error("broken")'),
    'null.js': withGet('null', 'throw null'),
    'wrong.ts': withGet('wrong', 'return (super.get(key) as number) + 1'),
    'exits.mjs': withGet('exits', 'process.exit(0)'),
    'idle.mjs': 'export default { name: "idle", create: () => ({ size: 0, get() {}, set() {}, delete() {} }) }',
    'hog.mjs': withGet('hog', 'for (const all = []; ; ) all.push(new Array(1e6).fill(0.5))'),
    'odd.mjs': withGet('a/"b"</script>', 'return super.get(key)'),
  };
  const { json, path } = scratch(files);
  const { code, data, stderr } = await json(
    'run',
    ...TINY,
    '--timeout',
    '120',
    '--table',
    ['linear', ...Object.keys(files)].join(),
    '--out',
    'out',
  );
  expect(outcomes(data)).toEqual({
    linear: 'ok',
    throws: 'it threw: broken',
    null: 'it threw: null',
    wrong: expect.stringContaining('wrong answer'),
    exits: expect.stringContaining('process.exit(0)'),
    idle: expect.stringContaining('wrong answer'),
    hog: expect.stringContaining('out of memory'),
    'a/"b"</script>': 'ok',
  });
  expect(code).toBe(3);
  expect(existsSync(path('out/report.html'))).toBe(true);
  expect(stderr).toMatch(/Failed\n.*\n\nReport: /s);
});

test('a table that loops for ever times out alone', async () => {
  const { data } = await scratch({ 'loops.mjs': withGet('loops', 'for (;;);') }).json(
    'run',
    ...TINY,
    '--timeout',
    '2',
    '--table',
    'loops.mjs,linear',
  );
  expect(outcomes(data)).toEqual({ loops: expect.stringContaining('timed out'), linear: 'ok' });
});

test('a JavaScript table that is saved during a run has no time', async () => {
  const table = `import { appendFileSync } from 'node:fs';
    export default { name: 'mine', create: () => (appendFileSync('t.mjs', ' '), new Map()) };`;
  const { code, data } = await scratch({ 't.mjs': table }).json('run', ...TINY, '--table', 't.mjs');
  expect(code).toBe(3);
  expect(data.cases[0].reason).toEqual(expect.stringContaining('changed during the run'));
});
