import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { expect, onTestFinished } from 'vitest';
import { refuseIfInUse } from '../../src/session/folder-lock.ts';
import { scratch, until } from '../support/command.js';
import { onLinux } from '../support/needs.js';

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
