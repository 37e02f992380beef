// The manual's recipe for cron, with real runs of several hosts that write to one lab's folder at once.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { REMEMBERING, TINY, until } from '../support/command.js';
import { withHashbench } from '../support/installed.js';
import { readPage } from '../support/manual.js';

const DAY = 86_400_000;

/** The commands of the manual's crontab, without their times, for a project in the current folder. */
function readCrontab() {
  const [, crontab] = /^```cron\n(.*?)^```/ms.exec(readPage('docs/nightly.md'));
  const commands = [...crontab.matchAll(/^(?:[\d*]+ +){5}cd \S+ && (.*)/gm)].map(([, command]) => command);
  return { night: commands.find((line) => line.includes('nightly.sh')), morning: commands.at(-1) };
}

test('hosts write at once, and the morning names one that died, one that is silent and a half-written file', async () => {
  const { shell, json, folder, path, read, write } = withHashbench();
  const { night, morning } = readCrontab();
  const nightOf = (host, flags = TINY.join(' ')) =>
    `export NODE_OPTIONS=${REMEMBERING}
    hostname() { echo ${host}; }
    ${night.replace('gate --table table.ts', `--table linear ${flags} --threshold 100000% --anonymous --label ${host}`)}`;
  const runsOf = (host) =>
    readdirSync(path('lab', host))
      .filter((name) => /^\d/.test(name))
      .sort();
  const latestOf = (host) => `lab/${host}/${runsOf(host).at(-1)}/result.json`;

  expect((await shell('mkdir lab')).code).toBe(0);
  const hosts = ['a', 'b', 'c'];
  const first = await Promise.all(hosts.map((host) => shell(nightOf(host))));
  expect(first).toMatchObject(hosts.map(() => ({ code: 0 })));
  expect((await shell(morning)).code).toBe(0);
  for (const host of hosts) {
    const result = JSON.parse(read(latestOf(host)));
    result.run.startedAt = new Date(Date.parse(result.run.startedAt) - DAY).toISOString();
    write(latestOf(host), result);
  }

  const endless = nightOf('b', '--profile smoke --slots 2^8 --rounds 1000');
  const dying = spawn('bash', ['-c', endless], { cwd: folder, detached: true, stdio: 'ignore' });
  const finishing = shell(nightOf('a'));
  await until(() => runsOf('b').length === 2 && existsSync(path(latestOf('b'))));
  process.kill(-dying.pid, 'SIGKILL');
  await once(dying, 'exit');
  expect((await finishing).code).toBe(0);
  expect(JSON.parse(read(latestOf('a'))).changes).not.toHaveLength(0);
  write('lab/c/copied/result.json', read(latestOf('a')).slice(0, 2000));

  const { code, stdout, stderr } = await shell(morning);
  expect(code).toBe(1);
  expect(stdout).toMatch(/c is missing.*b is failing: the result is incomplete/s);
  expect(stderr).toContain('lab/c/copied/result.json');
  expect((await json('history', 'lab')).data.hosts).toMatchObject([
    { name: 'c', state: 'missing' },
    { name: 'b', state: 'failing' },
    { name: 'a', state: 'fine' },
  ]);

  // What a dead run left behind does not stop the next night.
  expect((await shell(nightOf('b'))).code).toBe(0);
  expect((await json('history', 'lab')).data.hosts).toContainEqual(
    expect.objectContaining({ name: 'b', state: 'fine' }),
  );
});
