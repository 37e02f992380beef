import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { scratch, TINY, until } from '../support/command.js';
import { onLinux } from '../support/needs.js';

const ONE = ['--profile', 'smoke', '--slots', '2^8'];

function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

onLinux.each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
  'after %s nothing is lost or left running, and --resume finishes',
  async (signal) => {
    // Its third round hangs until the test has interrupted it.
    const table = `import { existsSync, readFileSync, writeFileSync } from 'node:fs';
    export default { name: 'mine', create() {
      const isThird = JSON.parse(readFileSync('out/result.json')).cases[0]?.rounds.length === 2;
      if (isThird && !existsSync('waiting')) { writeFileSync('waiting', String(process.pid)); for (;;); }
      return new Map();
    } }`;
    const { start, path, read, json, hashbench } = scratch({ 't.mjs': table });
    const child = start('run', ...ONE, '--rounds', '4', '--timeout', '300', '--table', 't.mjs', '--out', 'out');
    await until(() => existsSync(path('waiting')) && read('waiting'));
    child.kill(signal);
    expect((await once(child, 'exit'))[0]).toBe(signal === 'SIGKILL' ? null : 130);
    await until(() => !isAlive(read('waiting')));

    const saved = JSON.parse(read('out/result.json'));
    expect(saved.run.complete).toBe(false);
    expect(saved.cases[0].rounds.length).toBe(2);
    expect((await hashbench('report', 'out')).code).toBe(0);
    const { code, data } = await json('run', '--resume', 'out');
    expect(code).toBe(0);
    expect(data.run.complete).toBe(true);
    expect(data.cases[0].rounds).toEqual([...saved.cases[0].rounds, expect.any(Number), expect.any(Number)]);
  },
);

onLinux('when a write fails, the last good file stays, and --resume finishes', async () => {
  const { shell, read, json, folder } = scratch();
  const line = `trap '' XFSZ; ulimit -f 20; hashbench run ${TINY.join(' ')} --load 0.1,0.2,0.3,0.4 --workload hit,miss --out out`;
  const { code, stderr } = await shell(line, { TMPDIR: folder });
  expect(code).toBe(2);
  expect(JSON.parse(read('out/result.json')).run.complete).toBe(false);
  expect(stderr).toMatch(/Cannot write .*--resume '.* test .*out'\n/);
  expect((await json('run', '--resume', 'out')).data.cases).toMatchObject(Array(32).fill({ status: 'ok' }));
});

onLinux('an interrupted ab is finished by --resume, with its verdict', async () => {
  const { start, path, read, json } = scratch();
  const child = start('ab', 'linear', 'double', ...ONE, '--rounds', '3', '--threshold', '900%', '--out', 'out');
  const exited = once(child, 'exit');
  await until(() => existsSync(path('out/result.json')) && JSON.parse(read('out/result.json')).cases.length > 0);
  child.kill('SIGKILL');
  await exited;
  const { data } = await json('run', '--resume', 'out');
  expect(data.run.pair).toEqual(['linear', 'double']);
  expect(data.cases[1].rounds.length).toBe(3);
  expect(data.changes).toMatchObject([{ basis: 'paired', ratio: expect.any(Number) }]);
});
