// Reads the CPU and memory limits of this process's control groups (cgroups). A group's ancestors limit it too, and Slurm sets its limits on those.
import { posix } from 'node:path';
import { sumOf } from '../common/collections.ts';
import { type SystemFiles, systemFiles } from '../common/node/system-files.ts';

/** Returns the folders of this process's cgroup and of all its ancestors, for cgroup v2 (`unified`) and v1 (`legacy`). */
function findCgroupFolders(controller: string, read: SystemFiles): { unified: string[]; legacy: string[] } {
  const lines = (read('/proc/self/cgroup') ?? '').split('\n').map((line) => /^\d+:([^:]*):(\/.*)$/.exec(line) ?? []);
  function ancestors(root: string, group = '/'): string[] {
    return group === '/' ? [root] : [`${root}${group}`, ...ancestors(root, posix.dirname(group))];
  }
  return {
    unified: ancestors('/sys/fs/cgroup', lines.find(([, controllers]) => controllers === '')?.[2]),
    legacy: ancestors(
      `/sys/fs/cgroup/${controller}`,
      lines.find(([, controllers]) => controllers?.split(',').includes(controller))?.[2],
    ),
  };
}

function minLimit(limits: number[]): number | null {
  const real = limits.filter(Number.isFinite);
  return real.length > 0 ? Math.min(...real) : null;
}

/** Returns the CPU time that the cgroups allow, as a number of cores, or null if there is no limit. */
export function cpuQuota(read: SystemFiles = systemFiles): number | null {
  const { unified, legacy } = findCgroupFolders('cpu', read);
  const limits = [
    ...unified.map((folder) => read(`${folder}/cpu.max`) ?? ''),
    ...legacy.map((folder) => `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`),
  ];
  return minLimit(
    limits
      .map((limit) => limit.split(' ').map(Number))
      .map(([quota = 0, period = 0]) => quota / period)
      .filter((share) => share > 0),
  );
}

/**
 * Returns how many more bytes the cgroups allow, or null if there is no limit. The file cache counts as free, since Linux gives it up when memory is needed.
 */
export function cgroupAvailableBytes(read: SystemFiles = systemFiles): number | null {
  const { unified, legacy } = findCgroupFolders('memory', read);
  function availableUnder(folder: string, limit: string, usage: string, prefix: string): number {
    const maxBytes = Number(read(`${folder}/${limit}`) ?? Number.NaN);
    const statistics = read(`${folder}/memory.stat`) ?? '';
    const cached = sumOf(statistics.matchAll(new RegExp(`^${prefix}(?:in)?active_file (\\d+)$`, 'gm')), ([, bytes]) =>
      Number(bytes),
    );
    // Version 1 writes "no limit" as nearly 2^63.
    return maxBytes < 2 ** 60
      ? Math.max(maxBytes - Math.max(Number(read(`${folder}/${usage}`)) - cached, 0), 0)
      : Number.NaN;
  }
  return minLimit([
    ...unified.flatMap((folder) =>
      ['memory.max', 'memory.high'].map((limit) => availableUnder(folder, limit, 'memory.current', '')),
    ),
    ...legacy.map((folder) => availableUnder(folder, 'memory.limit_in_bytes', 'memory.usage_in_bytes', 'total_')),
  ]);
}
