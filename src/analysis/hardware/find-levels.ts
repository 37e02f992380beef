// Finds the cache levels in a latency curve:
//
// 1. Plateaus with only a small step between them are one level, in which a TLB ran out.
// 2. The first level that is too slow for a cache is memory, and so is all that follows it.
// 3. A cache that is too small for a plateau of its own is looked for on the steps.
// 4. The levels are numbered.
//
// The reported sizes say where to look and what to call a level. Every size and latency comes from the curve.

import { at, lastOf } from '../../common/collections.ts';
import { KiB, MiB } from '../../common/units.ts';
import type { Curve } from '../../results/machine-schema.ts';
import { tidy } from '../statistics/estimate.ts';
import { levelNumbers, type ReportedBytes } from './level-numbers.ts';
import { findPlateaus, latencyAt, makePlateau, type Plateau, resample, sizeAt, smooth, typicalNs } from './plateaus.ts';

/** A step of this ratio ends a cache. A first-level TLB that runs out adds about half to the latency of L2. */
const STEP = 1.8;
/** A step this small will do where a reported cache is expected to end. */
const EXPECTED_STEP = 1.45;
/** A step must be this large to end a cache in the middle of a reported one. */
const UNEXPECTED_STEP = 2.5;
/** A cache ends this far up the step after it, on a logarithmic axis. A fifth to two fifths of the loads miss it there. */
const END_OF_CACHE = 0.55;

/** The fastest memory overlaps the slowest caches. Between these two, the latency does not tell which a level is. */
const FASTEST_MEMORY_NS = 35;
export const SLOWEST_CACHE_NS = 70;
/** A level that ends where the last reported cache does may be this slow, as on a large mesh with a low clock. */
const SLOWEST_REPORTED_CACHE_NS = 110;
/** Few machines have more caches than this, or one of this size that they do not report. */
const TYPICAL_CACHE_COUNT = 3;
const LARGEST_UNREPORTED = 64 * MiB;

export interface Levels {
  /** Those that the curve shows. The size is null for a cache in which the curve ends. */
  caches: { level: number; measuredBytes: number | null; latencyNs: number }[];
  memoryLatencyNs: number | null;
}

/** The plateaus of one cache, or of memory. */
type LevelPlateaus = Plateau[];

const latencyOf = (level: LevelPlateaus): number => typicalNs(level.flatMap((plateau) => plateau.points));
const stepBetween = (lower: Plateau, upper: Plateau): number => upper.entryNs / lower.exitNs;
const isNear = (bytes: number, other: number): boolean => Math.abs(Math.log2(bytes / other)) <= 1;

/** The size of the cache that ends between two plateaus. */
function endBetween(curve: Curve, lower: Plateau, upper: Plateau): number {
  // A soft edge reaches far into the upper plateau, so a miss costs what that plateau's end does. A TLB raises that
  // end too, so the cache is taken to have ended before the plateau begins.
  const ns = lower.exitNs * (upper.exitNs / lower.exitNs) ** END_OF_CACHE;
  return sizeAt(curve, Math.min(ns, lower.exitNs + 0.7 * (upper.entryNs - lower.exitNs)));
}

/** The size of each level but the last. */
const findLevelEnds = (curve: Curve, levels: readonly LevelPlateaus[]): number[] =>
  levels.slice(1).map((next, index) => endBetween(curve, lastOf(at(levels, index)), at(next, 0)));

/** The plateaus, with the curve's first or last point for one where the curve begins or ends on a step. */
function plateausWithEnds(even: Curve): Plateau[] {
  const first = makePlateau(even.slice(0, 1));
  const last = makePlateau(even.slice(-1));
  const flat = findPlateaus(even);
  const found = flat[0] && stepBetween(first, flat[0]) < STEP ? flat : [first, ...flat];
  return stepBetween(lastOf(found), last) >= STEP ? [...found, last] : found;
}

function groupIntoLevels(curve: Curve, plateaus: readonly Plateau[], reported: readonly number[]): LevelPlateaus[] {
  const steps = plateaus.slice(1).flatMap((upper, index) => {
    const lower = at(plateaus, index);
    const ratio = stepBetween(lower, upper);
    return ratio >= EXPECTED_STEP ? [{ lower, upper, ratio, bytes: endBetween(curve, lower, upper) }] : [];
  });
  const clear = steps.filter(({ ratio }) => ratio >= STEP);
  const surplus = clear.filter(
    ({ ratio, bytes }) =>
      ratio < UNEXPECTED_STEP &&
      !reported.some((size) => isNear(bytes, size)) &&
      // A reported cache ends later, and more steps lead up to it than it has caches below it.
      reported.some((size, below) => size > bytes && clear.findLastIndex((step) => isNear(step.bytes, size)) > below),
  );
  const ends = clear.filter((step) => !surplus.includes(step));
  for (const size of reported) {
    const near = steps.filter(({ bytes }) => isNear(bytes, size)).sort((left, right) => right.ratio - left.ratio)[0];
    if (near && !ends.includes(near) && ends.length < reported.length && near.lower.ns < SLOWEST_CACHE_NS)
      ends.push(near);
  }
  const levels: LevelPlateaus[] = [];
  for (const plateau of plateaus) {
    if (levels.length === 0 || ends.some(({ upper }) => upper === plateau)) levels.push([]);
    lastOf(levels).push(plateau);
  }
  return levels;
}

/** Page walks can put steps into memory's latency that are as high as a cache's. */
function withOneMemory(curve: Curve, levels: readonly LevelPlateaus[], reported: readonly number[]): LevelPlateaus[] {
  const ends = findLevelEnds(curve, levels);
  const memory = ends.findIndex((bytes, index) => {
    const isReported = index < reported.length && isNear(bytes, lastOf(reported));
    return latencyOf(at(levels, index)) >= (isReported ? SLOWEST_REPORTED_CACHE_NS : SLOWEST_CACHE_NS);
  });
  return memory < 0 ? [...levels] : [...levels.slice(0, memory), levels.slice(memory).flat()];
}

/** The most bytes that anything faster than `upper` holds: a set's size times the share of its loads that hit. */
function maxHeldBytes(even: Curve, lower: Plateau, upper: Plateau): number {
  const before = even.filter(({ bytes }) => bytes <= at(upper.points, 0).bytes);
  return Math.max(...before.map(({ bytes, ns }) => bytes * Math.min((upper.ns - ns) / (upper.ns - lower.exitNs), 1)));
}

/**
 * A cache of 2 to 4 times the size of the one before is only a shoulder on the step between two plateaus. A soft edge
 * looks much the same, but one cache cannot serve more loads than its share of the set. This gives the shoulder's point.
 */
function shoulderBetween(
  even: Curve,
  [lower, upper]: [Plateau, Plateau],
  { isLastStep, isReportMissing }: { isLastStep: boolean; isReportMissing: boolean },
  reported: readonly number[],
): Curve[number] | undefined {
  const pointAt = (bytes: number, step: number): Curve => {
    const ns = latencyAt(even, bytes);
    const standsApart = ns >= step * lower.exitNs && upper.ns >= step * ns && upper.entryNs > ns;
    return standsApart && ns < SLOWEST_CACHE_NS ? [{ bytes, ns }] : [];
  };
  const held = maxHeldBytes(even, lower, upper);
  const expected = reported.slice(1).flatMap((size, index) => {
    const inner = at(reported, index);
    const isBetween = at(lower.points, 0).bytes < inner && (isLastStep || lastOf(upper.points).bytes > 2 * size);
    // Between two caches that were seen, the reports are trusted. Before memory, the curve must need a further cache.
    const isNeeded = isReportMissing && (!isLastStep || held >= 1.4 * inner);
    return isBetween && isNeeded ? pointAt(Math.min(2 * inner, Math.sqrt(inner * size)), EXPECTED_STEP) : [];
  });
  // A single cache would be flat nearly up to what it holds, and serve nearly every load at three quarters of that.
  const isUnexplained = held >= 2.5 * lastOf(lower.points).bytes && !reported.some((size) => isNear(held, size));
  return expected[0] ?? (isUnexplained ? pointAt(0.75 * held, STEP)[0] : undefined);
}

function withShoulders(even: Curve, levels: readonly LevelPlateaus[], reported: readonly number[]): LevelPlateaus[] {
  let caches = levels.length - 1;
  return levels.flatMap((level, index) => {
    const upper = levels[index + 1]?.[0];
    if (!upper || caches >= Math.max(reported.length, TYPICAL_CACHE_COUNT)) return [level];
    const place = { isLastStep: index === levels.length - 2, isReportMissing: caches < reported.length };
    const shoulder = shoulderBetween(even, [lastOf(level), upper], place, reported);
    if (!shoulder) return [level];
    caches++;
    return [level, [makePlateau([shoulder])]];
  });
}

/** Whether the level in which the curve ends is memory. */
function endsInMemory(levels: readonly LevelPlateaus[], endBytes: number, reported: readonly number[]): boolean {
  const ns = latencyOf(lastOf(levels));
  const caches = levels.length - 1;
  if (ns >= SLOWEST_CACHE_NS) return true;
  if (reported.length > 0 && endBytes <= 2 * lastOf(reported) && (caches < reported.length || !isFlat(lastOf(levels))))
    return false;
  const isPastAll = endBytes > LARGEST_UNREPORTED;
  // Only a prefetcher makes memory faster than this, and then both signs must agree.
  if (ns < FASTEST_MEMORY_NS) return isPastAll && caches >= (reported.length || TYPICAL_CACHE_COUNT);
  return isPastAll || (caches >= TYPICAL_CACHE_COUNT && isFlat(lastOf(levels)));
}

/** False for a level that is a single point on a step. */
const isFlat = (level: LevelPlateaus): boolean => at(level, 0).points.length > 1;

export function findLevels(measured: Curve, reportedBytes: ReportedBytes = []): Levels {
  if (measured.length === 0) return { caches: [], memoryLatencyNs: null };
  const reported = reportedBytes.flatMap((size) => size || []);
  const curve = smooth(measured);
  const even = resample(curve);
  const wide = withOneMemory(curve, groupIntoLevels(curve, plateausWithEnds(even), reported), reported);
  const endBytes = lastOf(curve).bytes;
  const hasMemory = endsInMemory(wide, endBytes, reported);
  const endsInCache = !hasMemory && isFlat(lastOf(wide));
  const levels =
    endsInCache && wide.length >= (reported.length || TYPICAL_CACHE_COUNT) ? wide : withShoulders(even, wide, reported);
  const ends = findLevelEnds(curve, levels);
  const numbers = levelNumbers(endsInCache ? [...ends, endBytes] : ends, reportedBytes);
  const caches = numbers.map((level, index) => ({
    level,
    measuredBytes: index < ends.length ? KiB * Math.round(at(ends, index) / KiB) : null,
    latencyNs: tidy(latencyOf(at(levels, index))),
  }));
  // A further step within the last reported cache is that cache again, at a moment when the neighbours left more of it.
  const isWithinLast = ({ level, measuredBytes }: (typeof caches)[number]): boolean =>
    level > reportedBytes.length && (measuredBytes ?? endBytes) <= (reported.at(-1) ?? 0);
  return {
    caches: caches.filter((cache) => !isWithinLast(cache)),
    memoryLatencyNs: hasMemory ? tidy(latencyOf(lastOf(levels))) : null,
  };
}
