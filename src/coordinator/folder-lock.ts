// Keeps two runs out of one folder. The lock is a file that names its holder, so that it also works between the nodes
// of a cluster, and so that a run that was killed does not hold its folder for ever.
import { rmSync, statSync, utimes, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { errorCode, InputError } from '../common/errors.ts';
import { fileError } from '../common/node/files.ts';
import { systemFiles } from '../common/node/system-files.ts';

const LOCK_FILE = 'running.lock';
const REFRESH_MS = 10_000;
/** A lock that has not been refreshed for this long is treated as abandoned, whichever host took it. */
const STALE_MS = 60_000;

/** Maps the path of each lock that this process holds to the function that releases it. */
const held = new Map<string, () => void>();
const lockOf = (folder: string): string => resolve(folder, LOCK_FILE);

function isRunning(pid: number): boolean {
  // A killed process takes signals until its parent reaps it, which a container's first process may never do.
  if (/^State:\s+[ZX]/m.test(systemFiles(`/proc/${pid}/status`) ?? '')) return false;
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return errorCode(thrown) === 'EPERM';
  }
}

export function refuseIfInUse(folder: string): void {
  const path = lockOf(folder);
  const [pid, host] = systemFiles(path)?.split(' ') ?? [];
  if (pid === undefined || Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) > STALE_MS) return;
  // After a container restarts, this process may have the same process id as the lock's old holder.
  if (host === hostname() && (Number(pid) === process.pid ? !held.has(path) : !isRunning(Number(pid)))) return;
  throw new InputError(
    `Another run${host ? ` (process ${pid} on ${host})` : ''} is writing to ${folder}. Wait for it, or choose another --out. If it was killed, its lock lapses within a minute.`,
  );
}

export function lockFolder(folder: string): void {
  const path = lockOf(folder);
  try {
    writeFileSync(path, `${process.pid} ${hostname()}`, { flag: 'wx' });
  } catch (thrown) {
    if (errorCode(thrown) !== 'EEXIST') throw fileError('write to', folder, thrown);
    refuseIfInUse(folder);
    rmSync(path, { force: true });
    lockFolder(folder);
    return;
  }
  const refresh = setInterval(() => utimes(path, new Date(), new Date(), () => {}), REFRESH_MS).unref();
  const unlock = (): void => {
    clearInterval(refresh);
    process.off('exit', unlock);
    held.delete(path);
    rmSync(path, { force: true });
  };
  held.set(path, unlock);
  process.on('exit', unlock);
}

/** A folder is also unlocked when the process exits. */
export function unlockFolder(folder: string): void {
  held.get(lockOf(folder))?.();
}
