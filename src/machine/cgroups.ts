// The limits of this process's control groups. Each of their ancestors limits it too, and that is where Slurm sets them.
import { posix } from 'node:path';
import { sumOf } from '../common/collections.ts';
import type { SystemFiles } from '../system/system-files.ts';
import { systemFiles } from '../system/system-files.ts';

/** The folders of a controller's group and of all above it: version 2's, and then version 1's. */
function foldersOf(controller: string, read: SystemFiles): { unified: string[]; legacy: string[] } {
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

function least(limits: number[]): number | null {
  const real = limits.filter(Number.isFinite);
  return real.length > 0 ? Math.min(...real) : null;
}

/** The cores' worth of time that they allow, or null for no limit. */
export function cpuQuota(read: SystemFiles = systemFiles): number | null {
  const { unified, legacy } = foldersOf('cpu', read);
  const limits = [
    ...unified.map((folder) => read(`${folder}/cpu.max`) ?? ''),
    ...legacy.map((folder) => `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`),
  ];
  return least(
    limits
      .map((limit) => limit.split(' ').map(Number))
      .map(([quota = 0, period = 0]) => quota / period)
      .filter((share) => share > 0),
  );
}

/** The bytes that they still allow, or null for no limit. Cached files are given up when memory is needed, so they count as free. */
export function memoryRoom(read: SystemFiles = systemFiles): number | null {
  const { unified, legacy } = foldersOf('memory', read);
  function room(folder: string, limit: string, usage: string, prefix: string): number {
    const most = Number(read(`${folder}/${limit}`) ?? Number.NaN);
    const statistics = read(`${folder}/memory.stat`) ?? '';
    const cached = sumOf(statistics.matchAll(new RegExp(`^${prefix}(?:in)?active_file (\\d+)$`, 'gm')), ([, bytes]) =>
      Number(bytes),
    );
    // Version 1 writes "no limit" as nearly 2^63.
    return most < 2 ** 60 ? Math.max(most - Math.max(Number(read(`${folder}/${usage}`)) - cached, 0), 0) : Number.NaN;
  }
  return least([
    ...unified.flatMap((folder) =>
      ['memory.max', 'memory.high'].map((limit) => room(folder, limit, 'memory.current', '')),
    ),
    ...legacy.map((folder) => room(folder, 'memory.limit_in_bytes', 'memory.usage_in_bytes', 'total_')),
  ]);
}
