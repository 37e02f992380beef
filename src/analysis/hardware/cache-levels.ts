// A machine's cache levels, reported and measured: which one a table fits in, and which to simulate.

import type { CacheShape, CacheShapes } from '../../common/cache-shape.ts';
import { at, range, unique } from '../../common/collections.ts';
import { formatBytes, GiB, KiB } from '../../common/units.ts';
import type { Cache, Machine } from '../../results/machine-schema.ts';
import { findLevels } from './find-levels.ts';

export { findLevels };

/** A cache's edge is soft, so a measured size within this ratio of another size agrees with it. */
export const SIZE_TOLERANCE = 2;

/** The larger over the smaller. */
export const timesApart = (left: number, right: number): number => Math.max(left / right, right / left);

export const cacheAt = ({ caches }: Pick<Machine, 'caches'>, level: number): Cache | undefined =>
  caches.find((cache) => cache.level === level);

/** From L1 up, with null for a level that is not reported. */
export function reportedSizes(machine: Pick<Machine, 'caches'>): (number | null)[] {
  const levels = machine.caches.flatMap(({ level, reportedBytes }) => (reportedBytes ? level : []));
  return range(Math.max(0, ...levels)).map((index) => cacheAt(machine, index + 1)?.reportedBytes ?? null);
}

export function largestReportedCache({ caches }: Pick<Machine, 'caches'>): number | undefined {
  return Math.max(0, ...caches.map(({ reportedBytes }) => reportedBytes ?? 0)) || undefined;
}

/** The machine with the levels that its latency curve shows, beside the reported ones. */
export function withLevels(machine: Machine): Machine {
  const { caches: seen, memoryLatencyNs } = findLevels(machine.latency, reportedSizes(machine));
  const reported = machine.caches.filter(({ reportedBytes }) => reportedBytes);
  const levels = unique([...reported, ...seen].map(({ level }) => level)).sort((left, right) => left - right);
  const caches = levels.map((level): Cache => {
    const { measurements: _, ...known } = cacheAt(machine, level) ?? { level, reportedBytes: null, reported: {} };
    return { ...known, measuredBytes: null, latencyNs: null, ...seen.find((cache) => cache.level === level) };
  });
  return { ...machine, caches, memoryLatencyNs };
}

/**
 * A stored machine, with its levels found again if its curve shows others than were stored. Otherwise it stays as it
 * is, since the later measurements of its last-level cache cannot be made again.
 */
export function withCorrectedLevels(stored: Machine): Machine {
  if (stored.latency.length === 0) return stored;
  const found = withLevels(stored);
  const agrees = ({ level }: Cache): boolean => {
    const before = cacheAt(stored, level)?.measuredBytes;
    const now = cacheAt(found, level)?.measuredBytes;
    return before && now ? timesApart(before, now) <= 1.5 : !before && !now;
  };
  const isSame =
    [...stored.caches, ...found.caches].every(agrees) && !stored.memoryLatencyNs === !found.memoryLatencyNs;
  return isSame ? stored : found;
}

/** True when the measured size is more than twice or less than half the reported one. */
export function disagrees({ measuredBytes, reportedBytes }: Cache): boolean {
  return Boolean(measuredBytes && reportedBytes && timesApart(measuredBytes, reportedBytes) > SIZE_TOLERANCE);
}

/** True for a reported level that the latency curve does not show. */
export const isUnseen = ({ latency }: Pick<Machine, 'latency'>, cache: Cache): boolean =>
  latency.length > 0 && !cache.measuredBytes && !cache.latencyNs;

/** Cores share L3 and what follows it, and L2 where that is the last level. */
export const isShared = ({ caches }: Pick<Machine, 'caches'>, { level }: Cache): boolean =>
  level >= 3 || (level === 2 && caches.every((cache) => cache.level <= 2));

/** The reported size, which is exact and the same in every run, unless the measurement contradicts it. */
function usableBytes(cache: Cache): number | null {
  return disagrees(cache) ? cache.measuredBytes : (cache.reportedBytes ?? cache.measuredBytes);
}

/** A place in the memory hierarchy that a working set can be in. */
export interface Level {
  /** "L1", "L2", ..., "L3 or memory", or "memory". */
  name: string;
  kind: 'cache' | 'cache-or-memory' | 'memory';
  /** The largest working set that it takes. */
  bytes: number;
}

/**
 * Each place that a working set can be in, with the most bytes that it takes. Where a core got only part of the last-level
 * cache, as in a virtual machine, the neighbours decide about the rest of it: that place is "L3 or memory".
 */
function levelEnds(machine: Machine): Level[] {
  const curveEnd = machine.latency.at(-1)?.bytes ?? 0;
  const last = machine.caches.at(-1);
  const ends = machine.caches.flatMap((cache): Level | Level[] => {
    const name = `L${cache.level}`;
    if (isUnseen(machine, cache) && cache === last && machine.memoryLatencyNs) return [];
    const usable = usableBytes(cache) ?? curveEnd;
    const measured = cache === last ? sizeRange(cache)?.[1] : undefined;
    // Of a cache that others share, only the part that was measured is known to hold a table.
    const bytes = measured && isShared(machine, cache) ? measured : Math.max(usable, measured ?? 0);
    return { name, kind: 'cache', bytes };
  });
  const largest = largestReportedCache(machine);
  const partial = machine.caches.findLast(({ reportedBytes }) => reportedBytes === largest);
  if (partial && largest) ends.push({ name: `L${partial.level} or memory`, kind: 'cache-or-memory', bytes: largest });
  // Nothing is known beyond a cache that is not reported and that outlasts the curve.
  if (last && usableBytes(last)) ends.push({ name: 'memory', kind: 'memory', bytes: Number.POSITIVE_INFINITY });
  return ends.filter(({ bytes }, index) => ends.slice(0, index).every((before) => before.bytes < bytes));
}

/** Where a working set fits. Undefined where that is not known. */
export function findLevel(machine: Machine, bytes: number): Level | undefined {
  return levelEnds(machine).find((end) => bytes <= end.bytes);
}

/** The name of the level in which a working set fits, or null. */
export function findLevelName(machine: Machine, bytes: number): string | null {
  return findLevel(machine, bytes)?.name ?? null;
}

/** Assumed for a level that the machine neither reports nor shows. */
const TYPICAL_BYTES = [32 * KiB, 512 * KiB, 8192 * KiB];
/** Its tags take a sixteenth of this in each worker. */
const LARGEST_SIMULATED = GiB;

/** The caches to simulate, with sets in a power of two, as Valgrind needs. Each holds at least the real one's lines. */
export function cachesToSimulate(machine?: Machine): CacheShapes {
  const lineBytes = machine?.lineBytes ?? 64;
  let minBytes = 8 * KiB;
  const buildShape = (level: number): CacheShape => {
    const cache = machine && cacheAt(machine, level);
    // A curve that reached memory without showing the level says that there is none.
    const assumed = !cache && machine?.memoryLatencyNs ? minBytes : at(TYPICAL_BYTES, level - 1);
    const known = (cache && (usableBytes(cache) ?? machine.latency.at(-1)?.bytes)) ?? assumed;
    const lines = Math.min(Math.max(known, minBytes), LARGEST_SIMULATED) / lineBytes;
    const sets = 2 ** Math.floor(Math.log2(lines / 8));
    const ways = Math.ceil(lines / sets);
    minBytes = lineBytes * sets * ways;
    return { bytes: minBytes, ways, lineBytes };
  };
  return [buildShape(1), buildShape(2), buildShape(3)];
}

/** The minimum and maximum size that a level measured in a run. */
export function sizeRange({ measuredBytes, measurements = [] }: Cache): [min: number, max: number] | undefined {
  return measuredBytes
    ? [Math.min(measuredBytes, ...measurements), Math.max(measuredBytes, ...measurements)]
    : undefined;
}

export function describeSize(cache: Cache): string {
  return unique(sizeRange(cache)?.map(formatBytes) ?? []).join(' to ');
}

/** The measured size, or why there is none. */
export function describeMeasured(machine: Machine, cache: Cache | undefined): string {
  if (cache?.measuredBytes) return describeSize(cache);
  if (cache?.latencyNs) return 'beyond the curve';
  return machine.latency.length > 0 ? 'not seen' : 'not measured';
}
