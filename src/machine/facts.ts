// What the machine says about itself. Any of it may be missing. Nothing here asks for a serial number or a network address.

import { cpus, hostname, machine, release, totalmem, type } from 'node:os';
import { findLevels, reportedSizes, withLevels } from '../analysis/hardware/cache-levels.ts';
import { range } from '../common/collections.ts';
import { requirePackage } from '../common/node/require.ts';
import { CPUS, type SystemFiles, systemFiles } from '../common/node/system-files.ts';
import { MiB } from '../common/units.ts';
import { type Curve, type Machine, machineSchema } from '../results/machine-schema.ts';
import { allowedCpus } from './cores.ts';
import { libc } from './libc.ts';
import { pageBytes } from './pages.ts';
import { lastLevelEvent } from './perf-events.ts';
import type { Probed } from './probes.ts';
import { LEVELS, lineBytes, systemCaches } from './reported-caches.ts';

/** glibc's _SC_LEVEL1_DCACHE_SIZE, _SC_LEVEL2_CACHE_SIZE and _SC_LEVEL3_CACHE_SIZE. */
const SYSCONF: Record<number, number> = { 1: 188, 2: 191, 3: 194 };

const positive = (value: number | null | undefined): number | null => (value && value > 0 ? value : null);

/** Reads from sysfs the size of one data cache at this level, and how many such caches the machine has. */
export function sysfsCache(
  level: number,
  firstCpu: number,
  logicalCores: number,
  read: SystemFiles,
): { bytes: number | null; instances: number | null } {
  const folder = range(8)
    .map((index) => `cache/index${index}`)
    .find(
      (name) =>
        read(`${CPUS}/cpu${firstCpu}/${name}/level`) === String(level) &&
        read(`${CPUS}/cpu${firstCpu}/${name}/type`) !== 'Instruction',
    );
  if (!folder) return { bytes: null, instances: null };
  const sharers = new Set(
    range(logicalCores).flatMap((index) => read(`${CPUS}/cpu${index}/${folder}/shared_cpu_list`) ?? []),
  );
  return {
    bytes: positive(1024 * Number.parseInt(read(`${CPUS}/cpu${firstCpu}/${folder}/size`) ?? '', 10)),
    instances: positive(sharers.size),
  };
}

/**
 * Converts the systeminformation package's cache size to the size of one cache. On Linux the package repeats lscpu's figure,
 * which newer versions of lscpu sum over all the caches of a level, and it truncates "2.5 MiB" to 2 MiB.
 */
export function perInstance(total: number | null, known: ReturnType<typeof sysfsCache>): number | null {
  if (total === null || total === known.bytes) return total;
  const cut = known.bytes && known.instances ? MiB * Math.floor((known.bytes * known.instances) / MiB) : null;
  if (total === cut) return known.bytes;
  return known.instances ? Math.round(total / known.instances) : null;
}

export async function describeMachine(firstCpu: number): Promise<Machine> {
  // systeminformation is kept at version 5, because version 6 reads every MAC address when it is loaded.
  const { cpu } = requirePackage<typeof import('systeminformation')>('systeminformation/lib/cpu.js');
  const processor = await cpu().catch(() => null);
  const sums = processor?.cache;
  const logicalCores = positive(cpus().length);
  const calls = libc();
  const [source, system] = systemCaches() ?? [];
  const caches = LEVELS.map((level) => {
    const bytes = system?.bytes[level - 1] ?? null;
    if (source) return { level, reported: { [source]: bytes }, reportedBytes: bytes };
    const known = sysfsCache(level, firstCpu, logicalCores ?? 0, systemFiles);
    const total = positive([sums?.l1d, sums?.l2, sums?.l3][level - 1]);
    const reported = {
      sysfs: known.bytes,
      sysconf: typeof calls === 'string' ? null : positive(calls.sysconf(SYSCONF[level] ?? 0)),
      systeminformation: process.platform === 'linux' ? perInstance(total, known) : total,
    };
    return { level, reported, reportedBytes: reported.sysfs ?? reported.sysconf ?? reported.systeminformation };
  });
  const cpuinfo = systemFiles('/proc/cpuinfo');
  return machineSchema.parse({
    cpu:
      cpus()[0]
        ?.model.trim()
        .replace(/^unknown$/, '') ||
      processor?.brand ||
      null,
    cpuModel: processor?.family && processor.model ? `family ${processor.family}, model ${processor.model}` : null,
    lineBytes: lineBytes(),
    pageBytes: pageBytes(),
    lastLevelEvent: lastLevelEvent()?.name ?? null,
    host: hostname(),
    architecture: machine(),
    physicalCores: positive(processor?.physicalCores),
    logicalCores,
    usableCores: allowedCpus().length,
    memoryBytes: positive(totalmem()),
    os: `${type()} ${release()}`,
    governor: systemFiles(`${CPUS}/cpu${firstCpu}/cpufreq/scaling_governor`),
    virtual: cpuinfo && /^flags/m.test(cpuinfo) ? /\bhypervisor\b/.test(cpuinfo) : null,
    node: process.versions.node,
    v8: process.versions.v8,
    caches: caches.filter((cache) => cache.reportedBytes !== null),
  });
}

/** The reported facts, with the measurements beside them. */
export function withMeasurements(facts: Machine, probed: Probed): Machine {
  return withLevels(machineSchema.parse({ ...facts, ...probed }));
}

/** Records another measurement of the last-level cache's size. `far` is a new latency curve that covers only the large working sets. */
export function withLastLevelCache(machine: Machine, far: Curve): Machine {
  const last = machine.caches.findLast(({ measuredBytes }) => measuredBytes !== null);
  const from = far[0]?.bytes ?? 0;
  const to = far.at(-1)?.bytes ?? 0;
  const curve = [...machine.latency.filter(({ bytes }) => bytes < from || bytes > to), ...far];
  const bytes = findLevels(curve, reportedSizes(machine)).caches.find(
    ({ level }) => level === last?.level,
  )?.measuredBytes;
  if (!last?.measuredBytes || last.measuredBytes < from || !bytes) return machine;
  const measurements = [...(last.measurements ?? [last.measuredBytes]), bytes];
  return { ...machine, caches: machine.caches.map((cache) => (cache === last ? { ...cache, measurements } : cache)) };
}
