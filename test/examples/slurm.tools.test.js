// The recipes, on a Slurm of two nodes that the test starts on loopback, with its own key, ports and folders.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { execute, TINY, until } from '../support/command.js';
import { withHashbench } from '../support/installed.js';
import { findProgram, needs } from '../support/needs.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  server.close();
  return port;
}

async function startSlurm() {
  const home = mkdtempSync(join(tmpdir(), 'hashbench-slurm-'));
  chmodSync(home, 0o755);
  const host = hostname().split('.')[0];
  const user = userInfo().username;
  const env = { ...process.env, SLURM_CONF: join(home, 'slurm.conf') };
  writeFileSync(join(home, 'key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    env.SLURM_CONF,
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmUser=${user}
SlurmdUser=${user}
AuthInfo=socket=${home}/socket
StateSaveLocation=${home}/state
SlurmdSpoolDir=${home}/spool-%n
SlurmctldPidFile=${home}/controller.pid
SlurmdPidFile=${home}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=node1 NodeHostname=${host} NodeAddr=127.0.0.1 Port=${await freePort()} CPUs=1 Features=old
NodeName=node2 NodeHostname=${host} NodeAddr=127.0.0.1 Port=${await freePort()} CPUs=1 Features=new
PartitionName=all Nodes=ALL Default=YES
`,
  );
  const daemons = [];
  const start = (program, ...words) => daemons.push(spawn(program, words, { env, cwd: home, stdio: 'ignore' }));
  onTestFinished(async () => {
    for (const daemon of daemons.reverse()) if (daemon.kill('SIGKILL')) await once(daemon, 'exit');
    rmSync(home, { recursive: true, force: true });
  });
  start(
    'munged',
    '--foreground',
    '--force',
    ...['socket', 'key-file', 'pid-file', 'seed-file'].map((name) => `--${name}=${home}/${name.split('-')[0]}`),
  );
  await until(() => existsSync(join(home, 'socket')));
  start('slurmctld', '-D');
  for (const node of ['node1', 'node2']) start('slurmd', '-D', '-N', node);
  await until(async () => (await execute('sinfo', ['-h', '-o', '%T'], { env })).stdout.trim() === 'idle');
  return env;
}

const hasSlurm = ['munged', 'slurmctld', 'slurmd', 'sbatch'].every((program) => findProgram(program));

needs('Slurm', hasSlurm)('the recipes shard, merge, run again without loss, and compare kinds of node', async () => {
  const env = await startSlurm();
  const { shell, read } = withHashbench();
  async function submit(line) {
    const { code, stderr } = await shell(`bash "$RECIPES"/${line} ${TINY.join(' ')} --workload hit,miss`, {
      ...env,
      RECIPES: packagePath('examples', 'slurm'),
    });
    expect(code, stderr).toBe(0);
    await until(async () => (await execute('squeue', ['-h'], { env })).stdout === '');
  }

  await submit('shards.sh "my out" 2');
  const merged = JSON.parse(read('my out/merged/result.json'));
  expect(merged).toMatchObject({ run: { complete: true }, cases: Array(8).fill({ status: 'ok' }) });
  await submit('shards.sh "my out" 2');
  expect(read('my out/shard-1.log')).toContain('already complete');
  expect(JSON.parse(read('my out/merged/result.json')).cases).toEqual(merged.cases);

  await submit('kinds.sh kinds old,new');
  expect(read('kinds/machines.html')).toContain('"kind":"machines"');
});

needs('Slurm', hasSlurm)('a night runs on every node, and one that is down does not hold back the page', async () => {
  const env = await startSlurm();
  const { shell, read, json } = withHashbench();
  const recipe = `bash node_modules/hashbench/examples/slurm/nightly.sh "my lab" 'node[1-2]' ${TINY.join(' ')} --table linear`;
  async function night(variables) {
    const { code, stderr } = await shell(recipe, { ...env, ...variables });
    expect(code, stderr).toBe(0);
    await until(async () => (await execute('squeue', ['-h'], { env })).stdout === '');
  }

  await night();
  expect(read('my lab/morning.txt')).toContain('nothing needs attention on 2 hosts');
  await execute('scontrol', ['update', 'NodeName=node2', 'State=DRAIN', 'Reason=test'], { env });
  await night({ SBATCH_TIMELIMIT: '1', DEADLINE: 'now+68' });
  expect(read('my lab/morning.txt')).toContain('2 hosts, 3 runs');
  const { machines } = (await json('history', 'my lab')).data;
  expect(machines.filter(({ of }) => of === 'host')).toMatchObject([
    { host: 'node1', runs: { length: 2 } },
    { host: 'node2', runs: { length: 1 } },
  ]);
});
