// A machine as rows of text, for the terminal and the page alike.
import { describeMeasured } from '../analysis/hardware/cache-levels.ts';
import { cacheRemark } from '../analysis/hardware/cache-warnings.ts';
import { groupBy, unique } from '../common/collections.ts';
import { formatBytes, formatNumber, formatRatio } from '../common/units.ts';
import type { Machine } from '../results/machine-schema.ts';

const UNKNOWN = 'unknown';
const bytes = (count: number | null): string => (count ? formatBytes(count) : UNKNOWN);
const ns = (time: number | null): string => (time ? `${formatNumber(time)} ns` : UNKNOWN);

export function factRows(machine: Machine): [string, string][] {
  return [
    ['CPU', [machine.cpu ?? UNKNOWN, machine.cpuModel, machine.architecture].filter(Boolean).join(', ')],
    [
      'Cores',
      `${machine.physicalCores ?? UNKNOWN} physical, ${machine.logicalCores ?? UNKNOWN} logical, ${machine.usableCores ?? UNKNOWN} allowed`,
    ],
    ['Memory', bytes(machine.memoryBytes)],
    ['Cache line, page', `${bytes(machine.lineBytes)}, ${bytes(machine.pageBytes)}`],
    ['System', `${machine.os ?? UNKNOWN}${machine.virtual ? ', in a virtual machine' : ''}`],
    ['Governor', machine.governor ?? UNKNOWN],
    ['Node', `${machine.node ?? UNKNOWN}, V8 ${machine.v8 ?? UNKNOWN}`],
    ['Host', unique([machine.label, machine.host].filter(Boolean)).join(', on ') || 'not recorded'],
  ];
}

export const CACHE_HEAD = ['Level', 'Measured size', 'Latency', 'Reported size', ''];

export function cacheRows(machine: Machine): string[][] {
  const rows = machine.caches.map((cache) => {
    const sources = [...groupBy(Object.entries(cache.reported), ([, size]) => size)].flatMap(([size, same]) =>
      size ? `${formatBytes(size)} (${same.map(([source]) => source).join(', ')})` : [],
    );
    return [
      `L${cache.level}`,
      describeMeasured(machine, cache),
      cache.latencyNs ? ns(cache.latencyNs) : '',
      sources.join(', ') || (cache.reportedBytes ? formatBytes(cache.reportedBytes) : 'not reported'),
      cacheRemark(machine, cache) ?? '',
    ];
  });
  return machine.memoryLatencyNs ? [...rows, ['Memory', '', ns(machine.memoryLatencyNs), '', '']] : rows;
}

export function probeRows({
  parallelism,
  bandwidth,
  pages,
  coreToCore,
  coreSlowdown,
  mispredictNs,
  tlb,
  tlbReachBytes,
}: Machine): [string, string][] {
  const farthest = tlb.at(-1);
  const rows: [string, string][] = [
    ['Mispredicted branch', mispredictNs ? ns(mispredictNs) : ''],
    [
      'TLB',
      farthest
        ? `small pages reach ${bytes(tlbReachBytes)}; over ${formatBytes(farthest.bytes)}, finding the page adds ${ns(farthest.ns)} to a load`
        : '',
    ],
    ['Independent chases', parallelism.map((point) => `${point.chases}: ${ns(point.ns)}`).join(', ')],
    [
      'Read bandwidth',
      bandwidth
        .map((point) => `${formatBytes(point.bytes)}: ${formatNumber(point.gigabytesPerSecond)} GB/s`)
        .join(', '),
    ],
    [
      'Pages',
      pages
        ? `a load in ${formatBytes(pages.bytes)} takes ${ns(pages.smallNs)} in small pages and ${ns(pages.hugeNs)} in huge ones (${Math.round(100 * pages.hugePageShare)}% were huge)`
        : '',
    ],
    ['Core to core', coreToCore.map((pair) => `${pair.from} to ${pair.to}: ${ns(pair.ns)}`).join(', ')],
    [
      'Cores at once',
      coreSlowdown
        ? `a loop takes ${formatRatio(coreSlowdown.ratio)}x as long on ${coreSlowdown.cores} cores at once as on one alone`
        : '',
    ],
  ];
  return rows.filter(([, text]) => text !== '');
}

/** One line for each reason. */
export function leftOutLines(leftOut: Record<string, string>): string[] {
  return [...groupBy(Object.entries(leftOut), ([, why]) => why)].map(
    ([why, same]) => `${same.map(([what]) => what).join(', ')}: ${why}`,
  );
}
