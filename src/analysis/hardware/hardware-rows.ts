// The figures of several machines side by side. A reported size is set only against a reported one, and a measured
// figure only against a measured one.

import { at, unique } from '../../common/collections.ts';
import { formatBytes, formatNumber } from '../../common/units.ts';
import { hostName } from '../../results/environment.ts';
import type { Cache, Machine } from '../../results/machine-schema.ts';
import { geometricMean } from '../statistics/estimate.ts';
import {
  cacheAt,
  describeMeasured,
  disagrees,
  isShared,
  SIZE_TOLERANCE,
  sizeRange,
  timesApart,
} from './cache-levels.ts';
import { isSameKind } from './kinds.ts';

/** A latency of one machine moves by about this ratio from run to run. */
const MEASURING_NOISE = 1.25;
/** What memory delivers moves more, since the neighbours share it. */
const MEMORY_NOISE = 1.5;

export interface HardwareRow {
  name: string;
  /** True for the latency of a cache or of memory. */
  isLatency?: boolean;
  /** For a cache's size. */
  size?: { level: number; basis: 'reported' | 'measured' };
  /** For each machine. */
  texts: string[];
  /** Over the first machine's, and whether that is beyond the noise of measuring. */
  ratios: ({ ratio: number; differs: boolean } | undefined)[];
}

interface Figure extends Pick<HardwareRow, 'name' | 'isLatency' | 'size'> {
  /** A value, or the minimum and maximum of several measurements. */
  read(machine: Machine): number | number[] | null | undefined;
  format(value: number): string;
  /** The ratio within which two values count as equal. */
  noise: number;
  missing?(machine: Machine): string;
}

const reportedAt = (machine: Machine, level: number): number | undefined =>
  cacheAt(machine, level)?.reportedBytes ?? undefined;

function measuredAt(machine: Machine, level: number): number[] | undefined {
  const cache = cacheAt(machine, level);
  return cache && sizeRange(cache);
}

const isUnderreported = (cache: Cache): boolean =>
  disagrees(cache) && (cache.measuredBytes ?? 0) > (cache.reportedBytes ?? 0);

const listCacheLevels = (machines: readonly Machine[]): number[] =>
  unique(machines.flatMap(({ caches }) => caches.map(({ level }) => level))).sort((left, right) => left - right);

const ns = (time: number): string => `${formatNumber(time)} ns`;

const cacheFigures = (level: number): Figure[] => [
  {
    name: `L${level} size`,
    size: { level, basis: 'reported' },
    read: (machine) => reportedAt(machine, level),
    format: formatBytes,
    noise: 1,
    missing: () => 'not reported',
  },
  {
    name: `L${level} size`,
    size: { level, basis: 'measured' },
    read: (machine) => measuredAt(machine, level),
    format: formatBytes,
    noise: SIZE_TOLERANCE,
    missing: (machine) => describeMeasured(machine, cacheAt(machine, level)),
  },
  {
    name: `L${level} latency`,
    isLatency: true,
    read: (machine) => cacheAt(machine, level)?.latencyNs,
    format: ns,
    noise: MEASURING_NOISE,
  },
];

const OTHER_FIGURES: Figure[] = [
  {
    name: 'Memory latency',
    isLatency: true,
    read: (machine) => machine.memoryLatencyNs,
    format: ns,
    noise: MEMORY_NOISE,
  },
  {
    name: 'Loads from memory at once',
    read: ({ parallelism: points }) => points[0] && points[0].ns / Math.min(...points.map((point) => point.ns)),
    format: (loads) => formatNumber(Math.round(loads)),
    noise: MEMORY_NOISE,
  },
  {
    name: 'Memory bandwidth',
    read: ({ bandwidth }) => bandwidth.at(-1)?.gigabytesPerSecond,
    format: (rate) => `${formatNumber(rate)} GB/s`,
    noise: MEMORY_NOISE,
  },
  { name: 'Mispredicted branch', read: (machine) => machine.mispredictNs || null, format: ns, noise: MEASURING_NOISE },
  // It is measured in doublings, so two runs on one machine can be one doubling apart.
  { name: 'TLB reach', read: (machine) => machine.tlbReachBytes, format: formatBytes, noise: 2 },
];

/** Where both machines report a private cache, its measured sizes add only what a busy neighbour did to it. */
function isSettled(machines: readonly Machine[], level: number): boolean {
  return machines.every((machine) => {
    const cache = cacheAt(machine, level);
    return cache?.reportedBytes && !isShared(machine, cache) && !isUnderreported(cache);
  });
}

export function hardwareRows(machines: readonly Machine[]): HardwareRow[] {
  return [...listCacheLevels(machines).flatMap(cacheFigures), ...OTHER_FIGURES].flatMap((figure) => {
    const { name, isLatency, size, read, format, noise, missing } = figure;
    const values = machines.map((machine) => [read(machine) ?? []].flat());
    if (values.flat().length === 0) return [];
    const base = at(values, 0);
    const ratios = values.map((own, index) => {
      if (index === 0 || own.length === 0 || base.length === 0) return undefined;
      const gap = Math.max(Math.min(...own) / Math.max(...base), Math.min(...base) / Math.max(...own));
      const pair = [at(machines, 0), at(machines, index)] as const;
      // Two hosts of one kind have the same caches, but a faulty part can make one of them slower.
      const isSameHardware = isSameKind(...pair) && (size !== undefined || hostName(pair[0]) === hostName(pair[1]));
      const differs = gap > noise && !isSameHardware && !(size?.basis === 'measured' && isSettled(pair, size.level));
      return { ratio: geometricMean(own) / geometricMean(base), differs };
    });
    const texts = values.map(
      (own, index) => unique(own.map(format)).join(' to ') || (missing?.(at(machines, index)) ?? 'unknown'),
    );
    return { name, isLatency, size, texts, ratios };
  });
}

/** The levels of which a core of this machine got less than half. */
export function partlyHeld(machine: Machine): number[] {
  return machine.caches
    .filter((cache) => isShared(machine, cache) && disagrees(cache) && !isUnderreported(cache))
    .map(({ level }) => level);
}

export interface ComparedCache {
  level: number;
  basis: 'reported' | 'measured';
  bytes: Map<Machine, number>;
}

/** The cache whose size differs most, or else L2. Its sizes are all reported ones, or, if one is in question, all measured. */
export function mostDifferentCache(machines: readonly Machine[]): ComparedCache | undefined {
  const known = listCacheLevels(machines).flatMap((level): ComparedCache[] => {
    const isReported = machines.every((machine) => reportedAt(machine, level) && !partlyHeld(machine).includes(level));
    const bytes = new Map<Machine, number>();
    for (const machine of machines) {
      const sizes = isReported ? reportedAt(machine, level) : measuredAt(machine, level);
      if (sizes) bytes.set(machine, geometricMean([sizes].flat()));
    }
    if (!machines.every((machine) => bytes.has(machine))) return [];
    return [{ level, basis: isReported ? 'reported' : 'measured', bytes }];
  });
  const gap = ({ basis, bytes }: ComparedCache): number => {
    const apart = timesApart(Math.min(...bytes.values()), Math.max(...bytes.values()));
    return basis === 'reported' || apart > SIZE_TOLERANCE ? apart : 1;
  };
  return known.sort((left, right) => gap(right) - gap(left) || Number(right.level === 2) - Number(left.level === 2))[0];
}
