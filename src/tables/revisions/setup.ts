// Runs --setup, which is the user's own command, and so the one thing that goes through a shell.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, Interrupted } from '../../common/errors.ts';
import { outsideGit } from '../../common/node/git.ts';

/**
 * Runs $1 in a process group of its own, and kills that whole group when descriptor 3 closes. A build therefore ends with
 * all its compilers, even if this process is killed outright.
 */
const WATCHED = '(read -r line <&3; kill -s KILL 0) & exec /bin/sh -c "$1" 3<&-';

export interface Setup {
  command: string;
  commit: string;
  /** The revision's folder, and the repository's top folder within it. */
  folder: string;
  top: string;
  signal?: AbortSignal;
}

function stop(child: ChildProcess): void {
  if (process.platform !== 'win32') child.stdio[3]?.destroy();
  else if (child.exitCode === null) spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f']);
}

export async function runSetup({ command, commit, folder, top, signal }: Setup): Promise<void> {
  if (signal?.aborted) throw new Interrupted();
  const log = join(folder, 'setup.log');
  const output = openSync(log, 'w');
  // The cache may lie inside a repository, which a git command in the setup must not find.
  const place = { cwd: top, env: { ...outsideGit(), GIT_CEILING_DIRECTORIES: folder } };
  const child =
    process.platform === 'win32'
      ? spawn(command, { ...place, shell: true, stdio: ['ignore', output, output] })
      : spawn('/bin/sh', ['-c', WATCHED, 'sh', command], {
          ...place,
          detached: true,
          stdio: ['ignore', output, output, 'pipe'],
        });
  const onAbort = (): void => stop(child);
  signal?.addEventListener('abort', onAbort);
  const [code, killedBy] = await once(child, 'exit').finally(() => {
    signal?.removeEventListener('abort', onAbort);
    stop(child);
    closeSync(output);
  });
  if (signal?.aborted || killedBy === 'SIGINT' || killedBy === 'SIGTERM' || code === 130) throw new Interrupted();
  const ending = readFileSync(log, 'utf8').trimEnd().split('\n').slice(-12).join('\n');
  if (code !== 0)
    throw new InputError(
      `--setup failed at ${commit.slice(0, 12)}, with ${killedBy ?? `exit code ${code}`}. It runs in the top folder of a copy of that revision.\n${ending}`.trim(),
    );
}
