import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { MAIN, scratch, TINY } from '../support/command.js';
import { locate, needs, onLinux } from '../support/needs.js';

const counts = ({ cases }) => cases.map(({ id, probes, lines, bytes }) => ({ id, probes, lines, bytes }));

test('a run writes its result and report, and counts alike with any number of workers', async () => {
  const { json, read, hashbench } = scratch();
  const flags = [...TINY, '--workload', 'hit,insert,churn', '--load', '0.4,0.9'];
  const { code, data } = await json('run', ...flags, '--workers', '1', '--out', 'one');
  expect(code).toBe(0);
  expect(JSON.parse(read('one/result.json'))).toEqual(data);
  expect(data.machine.latency.length).toBeGreaterThan(40);
  expect(
    data.cases.filter(({ status }) => status !== 'ok').map(({ table, load, status }) => `${table} ${load} ${status}`),
  ).toEqual(Array(3).fill('cuckoo 0.9 infeasible'));
  expect(data.cases[0]).toMatchObject({ entries: 102, bytes: 2048, probes: { expected: expect.closeTo(1.33, 2) } });
  expect(counts((await json('run', ...flags, '--workers', '3')).data)).toEqual(counts(data));

  expect((await hashbench('report', 'one/result.json', '--out', 'again.html')).code).toBe(0);
  expect(read('again.html').length).toBe(read('one/report.html').length);
  expect(await hashbench('run', ...TINY, '--out', 'one')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--overwrite'),
  });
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
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('every command has examples', async () => {
  const { hashbench } = scratch();
  for (const name of [
    'run',
    'show',
    'list',
    'machine',
    'report',
    'ab',
    'compare',
    'history',
    'merge',
    'export',
    'init',
  ])
    expect((await hashbench(name, '--help')).stdout).toContain(`Examples:\n  hashbench ${name}`);
});

test('threads share a table, and one thread runs the concurrent kernel', async () => {
  const { code, data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    'linear,cuckoo',
    '--threads',
    '1,3',
    '--workload',
    'hit,insert,delete,contended',
  );
  expect(code).toBe(0);
  expect(data.cases.map(({ status, concurrent }) => [status, concurrent])).toEqual(Array(16).fill(['ok', true]));
});

test('a key file sets the entries, and its keys and, if anonymous, its path stay out of the result', async () => {
  const { json, folder, read } = scratch({ 'keys.csv': 'n,id\n1,secret-a\n2,secret-b\n3,secret-a\n4,secret-c\n' });
  const { data } = await json(
    'run',
    ...TINY,
    '--keys',
    'keys.csv',
    '--key-column',
    'id',
    '--table',
    'linear',
    '--workload',
    'hit,miss',
    '--anonymous',
    '--out',
    'out',
  );
  expect(data.keyFiles).toMatchObject([{ name: 'keys.csv', keyType: 'string', keys: 3, duplicates: 1 }]);
  expect(data.cases).toMatchObject(Array(2).fill({ status: 'ok', entries: 3, slots: 8 }));
  expect(data.machine.host).toBeNull();
  for (const secret of ['secret-', folder]) expect(read('out/report.html')).not.toContain(secret);
});

test('machine gives a curve, and the levels in it', async () => {
  const { data } = await scratch().json('machine');
  expect(data.latency.length).toBeGreaterThan(40);
  expect(data.caches[0]).toMatchObject({ level: 1, measuredBytes: expect.any(Number) });
  expect(data.parallelism.at(-1).chases).toBe(32);
});

needs('taskset', locate('taskset'))('on one allowed core there is one worker', async () => {
  const cpu = availableParallelism() - 1;
  const { stdout } = await scratch().shell(
    `taskset -c ${cpu} "$NODE" "$MAIN" run ${TINY.join(' ')} --workload hit,miss --json`,
    { NODE: process.execPath, MAIN },
  );
  expect(JSON.parse(stdout).run).toMatchObject({ workers: 1, cpus: [cpu] });
});

onLinux('a limit on address space does not stop a run', async () => {
  const { code, stderr } = await scratch().shell(`ulimit -v 8000000; "$NODE" "$MAIN" run ${TINY.join(' ')}`, {
    NODE: process.execPath,
    MAIN,
  });
  expect([code, stderr]).toEqual([0, expect.stringContaining('the kernels check bounds')]);
});

test('a timeout for cases does not end a study', async () => {
  const { code, data } = await scratch().json(
    'run',
    'hashes',
    '--profile',
    'smoke',
    '--rounds',
    '1',
    '--timeout',
    '0.1',
  );
  expect([code, data.hashSpreads.length > 0]).toEqual([0, true]);
});
