// Which of the kernel's events each counter is, on this processor.
import type { SystemFiles } from '../system/system-files.ts';
import { cpuList, systemFiles } from '../system/system-files.ts';

const [HARDWARE, SOFTWARE, CACHE, RAW] = [0, 1, 3, 4];
/** A cache event's config is its cache, then the operation (0, read) << 8, then the result (1, miss) << 16. */
const READ_MISS = 1 << 16;

/** The events of a group are counted together or not at all. Three fit on every processor, beside the kernel's watchdog. */
export const EVENT_GROUPS = [
  ['cycles', 'instructions', 'branchMisses'],
  ['l1Misses', 'lastLevelMisses', 'tlbMisses'],
  ['taskClockNs', 'pageFaults', 'contextSwitches'],
] as const;

export type EventName = (typeof EVENT_GROUPS)[number][number];

/** The fields of perf_event_attr that choose an event. `unit` is the high half of its config. */
export interface PerfEvent {
  type: number;
  config: number;
  unit: number;
}

const EVENTS: Record<Exclude<EventName, 'lastLevelMisses'>, [type: number, config: number]> = {
  cycles: [HARDWARE, 0],
  instructions: [HARDWARE, 1],
  branchMisses: [HARDWARE, 5],
  l1Misses: [CACHE, 0 | READ_MISS],
  tlbMisses: [CACHE, 3 | READ_MISS],
  taskClockNs: [SOFTWARE, 1],
  pageFaults: [SOFTWARE, 2],
  contextSwitches: [SOFTWARE, 3],
};

/**
 * Loads that went past the last cache. The generic cache-miss event is not that everywhere: the kernel maps it to L2
 * on AMD and to L1 on Arm. Zen has no last-level event in its cores, but counts fills by where they came from.
 */
export function lastLevelEvent(
  read: SystemFiles = systemFiles,
): { event: [type: number, config: number]; name: string } | undefined {
  const cpuinfo = read('/proc/cpuinfo');
  if (cpuinfo === null) return undefined;
  if (!/^vendor_id\s*: (?:AuthenticAMD|HygonGenuine)/m.test(cpuinfo))
    return { event: [CACHE, 2 | READ_MISS], name: 'reads that missed the last level (LLC-load-misses)' };
  const isZen = Number(/^cpu family\s*: (\d+)/m.exec(cpuinfo)?.[1]) >= 0x17;
  return isZen
    ? { event: [RAW, 0x4843], name: 'demand fills from near or far memory (ls_dmnd_fills_from_sys)' }
    : undefined;
}

/** A hybrid processor has a unit for each kind of core, and an event that names none is counted on only one of them. */
function unitOf(cpu: number | undefined, read: SystemFiles): number {
  const folder = ['cpu_core', 'cpu_atom', 'cpu_lowpower']
    .map((name) => `/sys/bus/event_source/devices/${name}`)
    .find((each) => cpu !== undefined && cpuList(read(`${each}/cpus`)).includes(cpu));
  return folder ? Number(read(`${folder}/type`)) : 0;
}

/** For a thread that stays on `cpu`. */
export function eventFor(name: EventName, cpu?: number, read: SystemFiles = systemFiles): PerfEvent | undefined {
  const [type, config] = (name === 'lastLevelMisses' ? lastLevelEvent(read)?.event : EVENTS[name]) ?? [];
  if (type === undefined || config === undefined) return undefined;
  return { type, config, unit: type === HARDWARE || type === CACHE ? unitOf(cpu, read) : 0 };
}
