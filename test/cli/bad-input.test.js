import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';

test('--dry-run exits 2 when a table throws as it loads', async () => {
  const { hashbench } = scratch({ 'bad.mjs': 'throw new Error("no licence");' });
  expect(await hashbench('run', '--table', 'bad.mjs', '--dry-run')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no licence'),
  });
});

test('a broken JSON config is reported by line and column', async () => {
  const { code, stderr } = await scratch({ 'c.json': '{\n  "seed": 1,\n  "table": linear\n}' }).hashbench(
    'run',
    '--config',
    'c.json',
  );
  expect(code).toBe(2);
  expect(stderr).toContain('line 3, column 12');
});

test.each([
  ['run --table lineer', /Did you mean "linear"/],
  ['run sise', /Did you mean "size"/],
  ['run --slot 8', /Did you mean --slots/],
  ['rum', /Did you mean "run"/],
  ['run --slots 1000', /not a power of two/],
  ['run --slots 2^30', /WebAssembly has 4 GiB/],
  ['run --shard 0/2', /K from 1/],
  ['run --config bad.ts', /bad.ts: rounds: expected a whole number/],
  ['run --config empty.ts', /exports no config/],
  ['run --config BAD.JSON', /BAD.JSON: seed: /],
  ['run --table empty.mjs', /default export/],
  ['run --keys missing.txt', /no such file/],
  ['run --reference lineer', /Unknown reference table.*Did you mean "linear"/],
  ['compare a b', /no such file/],
])('%s exits 2, with the cause and no stack', async (line, message) => {
  const { code, stdout, stderr } = await scratch({
    'bad.ts': 'export default { rounds: "many" }',
    'empty.mjs': '',
    'empty.ts': '',
    'BAD.JSON': { seed: -1 },
  }).hashbench(...line.split(' '));
  expect(code).toBe(2);
  expect(stdout).toBe('');
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('--dry-run names the flags that do not apply', async () => {
  const { hashbench } = scratch({ 'ids.txt': '1\n2\n' });
  const { code, stderr } = await hashbench(
    'run',
    '--keys',
    'ids.txt',
    '--op-column',
    '1',
    '--fresh-memory',
    '--dry-run',
  );
  expect(code).toBe(0);
  expect(stderr).toMatch(/--fresh-memory does not apply to hit.*\n.*--op-column does not apply/);
});

test.each([
  [{ sed: 1, load: 9 }, /load: expected a load.*\n.*sed: there is no such field. Did you mean "seed"/],
  [{ constructor: 1 }, /constructor: there is no such field/],
  [{ maps: 'many' }, /maps: expected a whole number from 1 to 2\^20/],
  [{ thresholds: [{ cases: '*' }] }, /thresholds: expected a list such as/],
  [{ suites: [{ rounds: 2 }] }, /suites\[0\].name: expected text/],
  [{ suites: [{ name: 'a', cases: [4] }] }, /suites\[0\].cases\[0\]: expected an object/],
])('the config %j is refused with the place of each mistake', async (config, message) => {
  const { code, stderr } = await scratch({ 'c.json': config }).hashbench('run', '--config', 'c.json');
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(message) });
});
