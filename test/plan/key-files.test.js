import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { ONCE, scratch, TINY } from '../support/command.js';
import { onLinux } from '../support/needs.js';

test('a result says how its trace was read, and with which flags', async () => {
  const flags = ['--op-column', '2', '--preload', '1', '--op-map', 'bump=set', '--map-column', '3'];
  const { data } = await scratch({ 'log.csv': '5,bump,a\n6,bump,b\n5,get,a\n' }).json(
    'run',
    '--trace',
    'log.csv',
    ...flags,
    '--table',
    'linear',
    '--dry-run',
  );
  expect(data.keyFiles).toMatchObject([
    {
      arguments: ['--trace', expect.stringContaining('log.csv'), ...flags],
      trace: { operations: 3, distinctKeys: 2, maps: 2, preload: 1 },
      notes: ['read as a table, with operations in column 2, keys in column 1, maps in column 3'],
    },
  ]);
});

onLinux('keys come from standard input, for each key type', async () => {
  const { stdout } = await scratch().shell(
    `seq 500 | hashbench run --keys - --key-type u32,string --table linear ${ONCE.join(' ')} --json`,
  );
  expect(JSON.parse(stdout).cases).toMatchObject(Array(2).fill({ status: 'ok', entries: 500 }));
});

test('one key of 64 KiB needs little memory, in any workload', async () => {
  const { json } = scratch({
    'one.txt': 'k'.repeat(65_536),
    'many.txt': `${'k'.repeat(65_536)}\n${range(999).join('\n')}`,
  });
  const flags = [
    '--keys',
    'one.txt,many.txt',
    '--key-type',
    'string',
    '--table',
    'linear,js-map',
    '--workload',
    'zipf,churn,delete',
    ...ONCE,
  ];
  expect(Math.max(...(await json('run', ...flags, '--dry-run')).data.cases.map(({ bytes }) => bytes))).toBeLessThan(
    2 ** 30,
  );
  expect((await json('run', ...flags)).data.cases).toMatchObject(Array(12).fill({ status: 'ok' }));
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
