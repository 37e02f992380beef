// Which cores to work on, and keeping a thread on one.
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { range } from '../common/collections.ts';
import { CPUS, cpuList, type SystemFiles, systemFiles } from '../system/system-files.ts';
import { libc } from './libc.ts';

export function allowedCpus(read: SystemFiles = systemFiles): number[] {
  const listed = cpuList(/^Cpus_allowed_list:(.*)$/m.exec(read('/proc/self/status') ?? '')?.[1]);
  const online = cpuList(read(`${CPUS}/online`));
  const allowed = listed.filter((cpu) => online.length === 0 || online.includes(cpu));
  return allowed.length > 0 ? allowed : range(availableParallelism());
}

export function siblingsOf(cpu: number, read: SystemFiles): number[] {
  return cpuList(read(`${CPUS}/cpu${cpu}/topology/thread_siblings_list`));
}

/** Intel names its performance cores; Arm gives each core a capacity, which varies a little within a kind. */
function fastestKind(cpus: number[], read: SystemFiles): number[] {
  const performance = cpuList(read('/sys/devices/cpu_core/cpus')).filter((cpu) => cpus.includes(cpu));
  if (performance.length > 0) return performance;
  const capacity = (cpu: number): number => Number(read(`${CPUS}/cpu${cpu}/cpu_capacity`));
  const most = Math.max(...cpus.map(capacity));
  return cpus.filter((cpu) => capacity(cpu) >= 0.9 * most);
}

/** One allowed CPU on each physical core of the fastest kind. */
export function separateCores(read: SystemFiles = systemFiles): number[] {
  const chosen: number[] = [];
  for (const cpu of fastestKind(allowedCpus(read), read)) {
    if (!siblingsOf(cpu, read).some((sibling) => chosen.includes(sibling))) chosen.push(cpu);
  }
  return chosen;
}

/** The cores' worth of time that control groups allow, or null for no limit. */
export function cpuQuota(read: SystemFiles = systemFiles): number | null {
  const limits = [`${read('/sys/fs/cgroup/cpu/cpu.cfs_quota_us')} ${read('/sys/fs/cgroup/cpu/cpu.cfs_period_us')}`];
  for (let group = /^0::(\/.*)$/m.exec(read('/proc/self/cgroup') ?? '')?.[1] ?? '/'; ; group = dirname(group)) {
    limits.push(read(`/sys/fs/cgroup${group === '/' ? '' : group}/cpu.max`) ?? '');
    if (group === '/') break;
  }
  const shares = limits.map((limit) => limit.split(' ').map(Number)).map(([quota = 0, period = 0]) => quota / period);
  const least = Math.min(...shares.filter((share) => share > 0));
  return Number.isFinite(least) ? least : null;
}

/** Keeps the calling thread on these CPUs. Returns why not, if it cannot. */
export function pin(cpus: readonly number[]): string | undefined {
  const calls = libc();
  if (typeof calls === 'string') return calls;
  const mask = new Uint32Array(2 * ((Math.max(...cpus) >> 6) + 1));
  for (const cpu of cpus) mask[cpu >> 5] = (mask[cpu >> 5] ?? 0) | (1 << (cpu & 31));
  return calls.setAffinity(0, mask.byteLength, mask) === 0 ? undefined : `sched_setaffinity gave ${calls.lastError()}`;
}
