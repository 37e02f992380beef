// What makes a machine's timings unsteady, each with its remedy.
import { cpus } from 'node:os';
import { sumOf } from '../common/collections.ts';
import { CPUS, type SystemFiles, systemFiles } from '../common/node/system-files.ts';
import { formatNumber } from '../common/units.ts';
import type { Machine } from '../results/machine-schema.ts';
import { cpuQuota } from './cgroups.ts';
import { readSiblings } from './cores.ts';

export function settingWarnings(machine: Machine, firstCpu: number, read: SystemFiles = systemFiles): string[] {
  const quota = cpuQuota(read);
  return [
    machine.governor !== null &&
      machine.governor !== 'performance' &&
      `The CPU governor is "${machine.governor}", so the clock speed follows the load. Run "cpupower frequency-set -g performance".`,
    read(`${CPUS}/intel_pstate/no_turbo`) === '0' &&
      `Turbo is on, so the clock speed follows the temperature. Write 1 to ${CPUS}/intel_pstate/no_turbo.`,
    read(`${CPUS}/cpufreq/boost`) === '1' &&
      `Turbo is on, so the clock speed follows the temperature. Write 0 to ${CPUS}/cpufreq/boost.`,
    readSiblings(firstCpu, read).length > 1 &&
      `SMT is on, so other programs can share a worker's core and caches. Write "off" to ${CPUS}/smt/control.`,
    machine.virtual &&
      'This is a virtual machine: other guests share its caches and memory. Compare within one run, or use bare metal.',
    quota !== null &&
      quota < (machine.usableCores ?? 1) &&
      `A CPU quota of ${formatNumber(quota)} cores can pause the workers. Limit the container with a cpuset instead.`,
  ].filter((warning) => typeof warning === 'string');
}

/** Running totals in milliseconds. `busy` is the CPU time of all programs, `own` that of this process and its children, and `stolen` the hypervisor's. */
export interface Activity {
  wall: number;
  busy: number;
  own: number;
  stolen: number;
}

let unwaitedMs = 0;

/** Books CPU time of one of the run's processes that nothing waits for, and that the system therefore does not add to this one's. */
export function addOwnCpuTime(ms: number): void {
  unwaitedMs += ms;
}

export function activity(): Activity {
  const { user, system } = process.cpuUsage();
  // /proc counts in hundredths of a second. The fields are steal, and the user and system time of waited-for children.
  const stolen = 10 * Number(systemFiles('/proc/stat')?.split(/\s+/)[8] ?? 0);
  const children = systemFiles('/proc/self/stat')?.split(') ').at(-1)?.split(' ').slice(13, 15);
  return {
    wall: performance.now(),
    busy: sumOf(cpus(), ({ times }) => times.user + times.nice + times.sys),
    own: children ? (user + system) / 1000 + 10 * sumOf(children, Number) + unwaitedMs : Number.NaN,
    stolen,
  };
}

/** Returns warnings if other programs or the hypervisor used the CPUs between two readings. */
export function activityWarnings(before: Activity, after: Activity): string[] {
  const wall = after.wall - before.wall;
  const others = (after.busy - before.busy - (after.own - before.own)) / wall;
  const stolen = (after.stolen - before.stolen) / wall;
  return [
    others > 0.25 &&
      `Other programs kept ${others.toFixed(1)} cores busy meanwhile. Stop them, or run when the machine is idle.`,
    stolen > 0.02 &&
      `The hypervisor took ${Math.round(100 * stolen)}% of a core for other guests (steal time). Use a dedicated instance.`,
  ].filter((warning) => typeof warning === 'string');
}
