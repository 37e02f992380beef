import { rmSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { findKept } from '../../../src/tables/cache.ts';
import { scratch, TWICE } from '../../support/command.js';
import { repeatRounds } from '../../support/repeated-rounds.js';
import { FAST, mapTable, SLOW_MAP, WAIT } from '../../support/sources.js';

beforeEach(repeatRounds);

test('run --baseline times the kept table with its imports, and without it goes by the stored run', async () => {
  const { json, write } = scratch({
    't.mjs': "export { default } from './inner/table.mjs';",
    'inner/table.mjs': "import { Base } from 'base'; export default { name: 'mine', create: () => new Base() };",
    'node_modules/base/package.json': { type: 'module', main: 'base.js' },
    'node_modules/base/base.js': 'export const Base = Map;',
  });
  const run = (...flags) => json('run', ...TWICE, '--table', 't.mjs', ...flags);
  const first = await run('--out', 'nights/1');
  write('node_modules/base/base.js', `export class Base extends Map { get(key) { ${WAIT} return super.get(key); } }`);
  const second = await run('--baseline', 'nights', '--out', 'nights/2');
  expect(second.data.tables[0].digest).not.toBe(first.data.tables[0].digest);
  expect(second.code).toBe(1);
  expect(second.data.cases).toHaveLength(1);
  expect(second.data.changes[0].basis).toBe('paired');
  // The regression has not become the baseline.
  expect((await run('--baseline', 'nights')).code).toBe(1);
  rmSync(findKept(first.data.tables[0].digest, 'modules'), { recursive: true });
  const { code, data } = await run('--baseline', 'nights/1');
  expect(code).toBe(1);
  expect(data.changes[0].basis).toBe('stored');
  expect(data.changes[0].rounds).toHaveLength(2);
});

test('a drift that no one run shows is found against the oldest table', async () => {
  const waiting = (times) =>
    mapTable(`get(key) { for (let i = 0; i < ${times}; i++) { ${WAIT} } return super.get(key); }`);
  const { json, write } = scratch();
  const night = (table, ...flags) =>
    json('run', ...TWICE, '--table', write('t.mjs', table), '--threshold', '900%', ...flags);
  await night(FAST, '--out', 'nights/1');
  await night(waiting(2), '--out', 'nights/2');
  const { code, data } = await night(waiting(3), '--baseline', 'nights');
  expect(code).toBe(1);
  expect(data.changes[0].basis).toBe('paired');
  expect(data.changes[0].reason).toEqual(expect.stringContaining('drift since'));
});

test('a kept table that is slowed by a file outside it does not excuse the new one', async () => {
  const { json, write } = scratch({
    't.mjs': `import { existsSync } from 'node:fs';
      export default { name: 'mine', create: () => existsSync('slow') ? ${SLOW_MAP} : new Map() };`,
  });
  await json('run', ...TWICE, '--table', 't.mjs', '--out', 'night');
  write('slow', '');
  const { code, data } = await json('run', ...TWICE, '--table', 't.mjs', '--baseline', 'night');
  expect(code).toBe(1);
  expect(data.changes[0].basis).toBe('stored');
  expect(String(data.comparison.notes)).toContain('was not kept');
});
