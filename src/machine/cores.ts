// Which cores to work on, and keeping a thread on one.
import { availableParallelism } from 'node:os';
import { at, range } from '../common/collections.ts';
import { CPUS, cpuList, type SystemFiles, systemFiles } from '../common/node/system-files.ts';
import { libc } from './libc.ts';

export function allowedCpus(read: SystemFiles = systemFiles): number[] {
  const listed = cpuList(/^Cpus_allowed_list:(.*)$/m.exec(read('/proc/self/status') ?? '')?.[1]);
  const online = cpuList(read(`${CPUS}/online`));
  const allowed = listed.filter((cpu) => online.length === 0 || online.includes(cpu));
  return allowed.length > 0 ? allowed : range(availableParallelism());
}

export function readSiblings(cpu: number, read: SystemFiles): number[] {
  return cpuList(read(`${CPUS}/cpu${cpu}/topology/thread_siblings_list`));
}

/**
 * What tells kinds of core apart, in order, and the share of the best value that one kind may fall to. Arm's cores have a
 * capacity. AMD's all have the same, but its compact cores reach under 80% of the others' frequency, or have less cache.
 */
const SIGNS_OF_KIND = [
  { files: ['cpu_capacity'], share: 0.9 },
  { files: ['cpufreq/cpuinfo_max_freq'], share: 0.85 },
  { files: ['cache/index3/size', 'cache/index2/size'], share: 0.9 },
];

/** Keeps the CPUs of the fastest kind. Linux lists Intel's performance cores outright. */
function fastestKind(cpus: number[], read: SystemFiles): number[] {
  const performance = cpuList(read('/sys/devices/cpu_core/cpus')).filter((cpu) => cpus.includes(cpu));
  if (performance.length > 0) return performance;
  return SIGNS_OF_KIND.reduce((kept, { files, share }) => {
    const values = kept.map((cpu) =>
      parseInt(files.map((file) => read(`${CPUS}/cpu${cpu}/${file}`)).find(Boolean) ?? '', 10),
    );
    const max = Math.max(...values);
    return Number.isNaN(max) ? kept : kept.filter((_, index) => at(values, index) >= share * max);
  }, cpus);
}

/** One allowed CPU on each physical core of the fastest kind. */
export function separateCores(read: SystemFiles = systemFiles): number[] {
  const chosen: number[] = [];
  for (const cpu of fastestKind(allowedCpus(read), read)) {
    if (!readSiblings(cpu, read).some((sibling) => chosen.includes(sibling))) chosen.push(cpu);
  }
  return chosen;
}

/** Pins the calling thread to these CPUs. Returns the reason if it cannot. */
export function pin(cpus: readonly number[]): string | undefined {
  const calls = libc();
  if (typeof calls === 'string') return calls;
  const mask = new Uint32Array(2 * ((Math.max(...cpus) >> 6) + 1));
  for (const cpu of cpus) mask[cpu >> 5] = (mask[cpu >> 5] ?? 0) | (1 << (cpu & 31));
  return calls.setAffinity(0, mask.byteLength, mask) === 0 ? undefined : `sched_setaffinity gave ${calls.lastError()}`;
}

/** The highest level of cache, up to L2, that none of these CPUs shares with another of them. It is 0 where the system does not say. */
export function privateCacheLevel(cpus: readonly number[], read: SystemFiles = systemFiles): number {
  function isPrivate(cpu: number, level: number): boolean {
    const folder = range(8)
      .map((index) => `${CPUS}/cpu${cpu}/cache/index${index}`)
      .find((each) => read(`${each}/level`) === String(level));
    const sharers = folder ? cpuList(read(`${folder}/shared_cpu_list`)) : [];
    return sharers.filter((sharer) => cpus.includes(sharer)).length === 1;
  }
  return [2, 1].find((level) => cpus.every((cpu) => isPrivate(cpu, level))) ?? 0;
}
