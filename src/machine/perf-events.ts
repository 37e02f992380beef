// Maps each of hashbench's counters to the Linux perf event that measures it on this processor.
import { existsSync, readdirSync } from 'node:fs';
import { cpuList, type SystemFiles, systemFiles } from '../common/node/system-files.ts';

const HARDWARE = 0;
const SOFTWARE = 1;
const CACHE = 3;
const RAW = 4;
/** A cache event's config is its cache, then the operation (0, read) << 8, then the result (1, miss) << 16. */
const READ_MISS = 1 << 16;

/** The events of a group are counted together or not at all. Every processor has counters for three, even while Linux's NMI watchdog takes one. */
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
 * Returns the event that counts loads that missed the last-level cache. The generic cache-miss event will not do: Linux maps it to L2 on
 * AMD and to L1 on Arm. AMD Zen cores have no last-level event, but they can count the cache fills that came from memory.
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

const UNITS = '/sys/bus/event_source/devices';

/**
 * Arm's events, by the names that its performance monitoring units (PMUs) list in sysfs. The generic TLB event counts first-level misses on Arm but
 * page-table walks on x86, so it is not used. A PMU counts 0 for an event that it does not know, so only listed events are requested.
 */
const ARM_EVENTS: Partial<Record<EventName, string[]>> = {
  cycles: ['cpu_cycles'],
  instructions: ['inst_retired'],
  branchMisses: ['br_mis_pred_retired', 'br_mis_pred'],
  l1Misses: ['l1d_cache_refill'],
  lastLevelMisses: ['ll_cache_miss_rd'],
  tlbMisses: ['dtlb_walk', 'l2d_tlb_refill'],
};

function unitNames(): string[] {
  return existsSync(UNITS) ? readdirSync(UNITS) : [];
}

/** Returns the event for a thread that is pinned to `cpu`. Each kind of core has its own PMU, and an event that names no PMU is counted on only one kind. */
export function eventFor(
  name: EventName,
  cpu?: number,
  read: SystemFiles = systemFiles,
  units = unitNames(),
): PerfEvent | undefined {
  const unit = [
    'cpu_core',
    'cpu_atom',
    'cpu_lowpower',
    ...units.filter((each) => /^(?:armv\d|apple)_/.test(each)),
  ].find((each) => cpu !== undefined && cpuList(read(`${UNITS}/${each}/cpus`)).includes(cpu));
  const unitType = unit ? Number(read(`${UNITS}/${unit}/type`)) : 0;
  if (unit?.startsWith('arm') && ARM_EVENTS[name]) {
    const [number] = ARM_EVENTS[name].flatMap(
      (event) => /0x[\da-f]+/i.exec(read(`${UNITS}/${unit}/events/${event}`) ?? '') ?? [],
    );
    return number ? { type: unitType, config: Number(number), unit: 0 } : undefined;
  }
  const [type, config] = (name === 'lastLevelMisses' ? lastLevelEvent(read)?.event : EVENTS[name]) ?? [];
  if (type === undefined || config === undefined) return undefined;
  return { type, config, unit: type === HARDWARE || type === CACHE ? unitType : 0 };
}
