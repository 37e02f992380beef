import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { refuseIfInUse } from '../../src/coordinator/folder-lock.ts';
import { claimFolder } from '../../src/coordinator/output.ts';
import { scratch, TINY, until } from '../support/command.js';
import { onLinux } from '../support/needs.js';

test('a second run into one folder is refused, and a killed run holds nothing', async () => {
  const { start, hashbench, path } = scratch();
  const first = start('run', '--slots', '2^8', '--rounds', '1000', '--out', 'out');
  await until(() => existsSync(path('out/result.json')));
  for (const words of [
    [...TINY, '--out', 'out', '--overwrite'],
    ['--resume', 'out'],
  ])
    expect(await hashbench('run', ...words)).toMatchObject({ code: 2, stderr: expect.stringContaining('Another run') });
  first.kill('SIGKILL');
  await once(first, 'exit');
  expect((await hashbench('run', ...TINY, '--out', 'out', '--overwrite')).code).toBe(0);
  expect(existsSync(path('out/running.lock'))).toBe(false);
});

test("another node's lock holds until it lapses", () => {
  const { folder, path } = scratch({ 'running.lock': `1 not-${hostname()}` });
  expect(() => claimFolder(folder)).toThrow(/Another run/);
  utimesSync(path('running.lock'), 1000, 1000);
  expect(claimFolder(folder)).toBe(folder);
});

onLinux('a killed run frees its folder before it is reaped', async () => {
  // The shell becomes a program that never waits for its child.
  const parent = spawn('sh', ['-c', 'sleep 60 & echo $!; exec sleep 60']);
  onTestFinished(() => parent.kill());
  const pid = Number((await once(parent.stdout, 'data'))[0]);
  const { folder } = scratch({ 'running.lock': `${pid} ${hostname()}` });
  expect(() => refuseIfInUse(folder)).toThrow('Another run');
  await until(() => readFileSync(`/proc/${parent.pid}/comm`, 'utf8') === 'sleep\n');
  process.kill(pid, 'SIGKILL');
  await until(() => readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z '));
  expect(() => refuseIfInUse(folder)).not.toThrow();
});
