// Finds where a series of stored runs steps to a new level. Steps are proposed freely, and then each must stand out from the noise.
import { at, lastOf, range, sumOf } from '../../common/collections.ts';
import { clamp } from '../../common/units.ts';
import type { Noise } from '../gate/noise.ts';
import { autocorrelationFactor } from '../statistics/autocorrelation.ts';
import { median } from '../statistics/estimate.ts';
import { studentLimit } from '../statistics/student.ts';

/** The fewest runs on each side of a step. One outlier, or two, is not a level. */
export const MIN_LEVEL_RUNS = 3;
/** Standard errors that a step must reach to be proposed. */
const PROPOSED = 2;
/** An odd run counts as if it were this many deviations from its level. */
const FARTHEST = 6;
/** At this significance level, at most about one series in a thousand shows a false step in normal noise. */
const ALPHA = 1.4e-3;
/** More cases than this share the chance of a false change point that this many have, which is about one in forty. */
const FEW_CASES = 24;
/**
 * How many times the limit of Student's test the last one, two, and three or more runs must be from the level before
 * them. Odd runs are far more common than normal noise would make them, so the fewer the runs, the further they must be.
 */
const UNCONFIRMED_LIMITS = [2, 1.5, 1, 1, 1];
/** The least change that counts where the runs are too few to show their noise. */
const MIN_JUMP = 0.75;
/** The most runs that give the level on one side of a change. */
export const LEVEL_RUNS = 7;

/** The other hosts of a lab, whose series of the same case are searched too. */
export interface Lab {
  /** They share one series' chance of a false step. */
  hosts: number;
  /** The cases that each host timed. By default there are few. */
  cases?: number;
  /** The noise of a typical host of this kind, which a short series cannot show by itself. */
  noise?: Noise;
}

const ALONE: Lab = { hosts: 1 };

export interface ChangePoint {
  /** The first run at the new level. */
  index: number;
  ratio: number;
}

/** From differences between neighbours, which a step hardly affects. 1.048 turns their median into a deviation. */
export function estimateDeviation(values: readonly number[]): number {
  const typical = 1.048 * median(values.slice(1).map((value, index) => Math.abs(value - at(values, index))));
  // A short series gives a rough estimate, so it is taken on the high side.
  return Math.max(typical * (1 + 8 / values.length), 1e-4);
}

/** The standard error of the difference between two levels of so many runs, in deviations of one run. */
const standardError = (before: number, after: number): number => Math.sqrt(1 / before + 1 / after);

const sliceAtEdges = (logs: readonly number[], edges: readonly number[]): number[][] =>
  range(edges.length - 1).map((part) => logs.slice(edges[part], edges[part + 1]));

/** Binary segmentation. Each side of a step is averaged over several lengths, since a short excursion moves no mean of the whole. */
function segment(sums: readonly number[], from: number, to: number, minScore: number): number[] {
  const lengths = (maxLength: number): number[] =>
    maxLength < 2 * MIN_LEVEL_RUNS ? [maxLength] : [maxLength, ...lengths(Math.max(maxLength >> 2, MIN_LEVEL_RUNS))];
  let best = { index: 0, score: minScore };
  for (let index = from + MIN_LEVEL_RUNS; index <= to - MIN_LEVEL_RUNS; index++) {
    const afters = lengths(to - index);
    for (const before of lengths(index - from))
      for (const after of afters) {
        const step =
          (at(sums, index + after) - at(sums, index)) / after - (at(sums, index) - at(sums, index - before)) / before;
        const score = Math.abs(step) / standardError(before, after);
        if (score > best.score) best = { index, score };
      }
  }
  return best.index === 0
    ? []
    : [...segment(sums, from, best.index, minScore), best.index, ...segment(sums, best.index, to, minScore)];
}

/** The scatter of runs about their levels. The lab's noise is pooled with it, unless this series is clearly noisier. */
function estimateScatter(
  levels: readonly (readonly number[])[],
  noise: number,
  lab: Lab,
): { deviation: number; degreesOfFreedom: number } {
  const parts = levels.map((level) => {
    const middle = median(level);
    const near = level.map((log) => Math.min(Math.max(log - middle, -FARTHEST * noise), FARTHEST * noise));
    const mean = sumOf(near, Number) / near.length;
    return near.map((offset) => offset - mean);
  });
  // This is many times faster than `flat`.
  const offsets = ([] as number[]).concat(...parts);
  const squares = sumOf(offsets, (offset) => offset ** 2);
  const own = offsets.length - levels.length;
  const { variance = 0, degreesOfFreedom: others = 0 } = lab.noise ?? {};
  // A sample variance has a relative standard error of √(2 / its degrees of freedom). This allows four of them.
  const borrowed = squares / own < variance * (1 + 4 * Math.sqrt(2 / own)) ? others : 0;
  const degreesOfFreedom = own + borrowed;
  // A short series shows its autocorrelation as roughly as its variance, so that counts only by the series' share of the pool.
  const widening = autocorrelationFactor(offsets) ** (own / degreesOfFreedom);
  const deviation = Math.sqrt((squares + borrowed * variance) / degreesOfFreedom) * widening;
  return { deviation, degreesOfFreedom };
}

/** Gives the least step that is clear between two levels of so many runs, by Student's test on the scatter about all of these levels. */
function makeStepLimit(
  levels: readonly (readonly number[])[],
  noise: number,
  lab: Lab,
): (before: number, after: number) => number {
  const { deviation, degreesOfFreedom } = estimateScatter(levels, noise, lab);
  const runs = sumOf(levels, ({ length }) => length);
  const alpha = ALPHA / lab.hosts / Math.max((lab.cases ?? 1) / FEW_CASES, 1);
  // A level can start and end at any run, and the shorter it is, the more places it has to turn up by chance.
  return (before, after) =>
    studentLimit((alpha * Math.min(before, after) ** 2) / runs ** 3, degreesOfFreedom) *
    deviation *
    standardError(before, after);
}

/** True if the fewest runs that make a level come in a row, with none of them far back towards the other level. */
const isSustained = (logs: readonly number[], own: number, other: number): boolean =>
  logs.some(
    (_, run) =>
      run >= MIN_LEVEL_RUNS - 1 &&
      logs.slice(run + 1 - MIN_LEVEL_RUNS, run + 1).every((log) => (log - own) / (other - own) < 0.25),
  );

/** The ratio up to which a step could have been missed, if it lasted only the fewest runs that make a level. */
export function hiddenStep(
  times: readonly number[],
  steps: readonly ChangePoint[],
  threshold: number,
  lab = ALONE,
): number | null {
  if (times.length < 2 * MIN_LEVEL_RUNS) return null;
  const logs = times.map(Math.log);
  const edges = [
    0,
    ...(steps.length > 0 ? steps.map(({ index }) => index) : [logs.length - MIN_LEVEL_RUNS]),
    logs.length,
  ];
  const limit = makeStepLimit(
    sliceAtEdges(logs, edges),
    estimateDeviation(logs),
    lab,
  )(MIN_LEVEL_RUNS, logs.length - MIN_LEVEL_RUNS);
  // A step of just the limit is found half of the time, and one of half as much again nearly always.
  return Math.max(Math.exp(1.5 * limit), 1 + threshold);
}

/**
 * Smoothing can leave a step a run or two out, beside an odd run or another step. Its first run must be nearer the new
 * level and the one before nearer the old; of such places this takes the one with the fewest runs on the wrong side.
 */
function placed(logs: readonly number[], edges: readonly number[], part: number, levels: readonly number[]): number {
  const first = at(edges, part);
  const index = at(edges, part + 1);
  const last = at(edges, part + 2);
  const isNew = (run: number): boolean =>
    Math.abs(at(logs, run) - at(levels, part + 1)) < Math.abs(at(logs, run) - at(levels, part));
  const fits = (run: number): boolean => isNew(run) && !isNew(run - 1);
  const runs = range(2 * MIN_LEVEL_RUNS + 1)
    .map((offset) => index + MIN_LEVEL_RUNS - offset)
    .filter((run) => run > first && run < last);
  const misplaced = (place: number): number => runs.filter((run) => isNew(run) !== run >= place).length;
  return fits(index)
    ? index
    : (runs.filter(fits).sort((left, right) => misplaced(left) - misplaced(right))[0] ?? index);
}

/** The median of five values from `start`, without a sort. The least and the greatest of the first four cannot be it. */
function medianOfFive(values: readonly number[], start: number): number {
  const pick = (choose: typeof Math.min, offset: number): number =>
    choose(at(values, start + offset), at(values, start + offset + 1));
  const low = Math.max(pick(Math.min, 0), pick(Math.min, 2));
  const high = Math.min(pick(Math.max, 0), pick(Math.max, 2));
  return clamp(at(values, start + 4), Math.min(low, high), Math.max(low, high));
}

export function changePoints(times: readonly number[], threshold: number, lab = ALONE): ChangePoint[] {
  if (times.length < 2 * MIN_LEVEL_RUNS) return [];
  const logs = times.map(Math.log);
  // A running median of five drops odd runs and keeps steps where they are.
  const smooth = logs.map((_, index) => medianOfFive(logs, clamp(index - 2, 0, logs.length - 5)));
  const sums = [0];
  for (const value of smooth) sums.push(lastOf(sums) + value);
  const noise = estimateDeviation(logs);
  const edges = [0, ...segment(sums, 0, logs.length, PROPOSED * noise), logs.length];

  // Joins the two neighbouring levels that differ least clearly, until every step is clear and above the threshold.
  while (edges.length > 2) {
    const parts = sliceAtEdges(logs, edges);
    const levels = parts.map(median);
    const limit = makeStepLimit(parts, noise, lab);
    const steps = levels.slice(1).map((level, part) => level - at(levels, part));
    const margins = steps.map((step, part) => {
      const before = at(parts, part);
      const after = at(parts, part + 1);
      const old = at(levels, part);
      const next = at(levels, part + 1);
      const margin = Math.abs(step) / Math.max(limit(before.length, after.length), Math.log1p(threshold));
      // A level on the way between two others is not made of odd runs, however short it is.
      const goesOn = (side: number): boolean => (steps[part + side] ?? 0) * step > 0;
      return (goesOn(-1) || isSustained(before, old, next)) && (goesOn(1) || isSustained(after, next, old))
        ? margin
        : Math.min(margin, 1);
    });
    const minMargin = Math.min(...margins);
    if (minMargin > 1)
      return steps
        .map((step, part) => ({ index: placed(logs, edges, part, levels), ratio: Math.exp(step) }))
        .filter(({ index }, part, all) => all.slice(0, part).every((earlier) => earlier.index < index));
    edges.splice(1 + margins.indexOf(minMargin), 1);
  }
  return [];
}

/** Four runs are too few for a test. The last two still count as a step if they are far from the first two, and each pair agrees. */
function isJumpOfPairs([first = 0, second = 0, third = 0, fourth = 0]: readonly number[], threshold: number): boolean {
  const jump = Math.abs(third + fourth - first - second) / 2;
  const scatter = Math.abs(first - second) + Math.abs(third - fourth);
  return jump > Math.log1p(Math.max(MIN_JUMP, threshold)) && scatter < jump / 4;
}

/** A step in the last few runs, after the series' `steps`, that has not lasted long enough to be a change point. */
export function unconfirmedStep(
  times: readonly number[],
  steps: readonly ChangePoint[],
  threshold: number,
  lab = ALONE,
): ChangePoint | undefined {
  const logs = times.map(Math.log);
  if (logs.length === 4 && isJumpOfPairs(logs, threshold))
    return { index: 2, ratio: median(times.slice(2)) / median(times.slice(0, 2)) };
  const edges = [0, ...steps.map(({ index }) => index)];
  for (const [place, factor] of [...UNCONFIRMED_LIMITS.entries()].reverse()) {
    const index = logs.length - place - 1;
    const before = logs.slice(Math.max(lastOf(edges), index - LEVEL_RUNS), Math.max(index, 0));
    if (before.length < MIN_LEVEL_RUNS) continue;
    const level = median(before);
    const moves = logs.slice(index).map((log) => log - level);
    const least = Math.min(...moves.map((move) => move * Math.sign(lastOf(moves))));
    // The first run must be nearer the new level than the old, or the step came later.
    if (least <= Math.log1p(threshold) || Math.abs(at(moves, 0)) < Math.abs(median(moves)) / 2) continue;
    const earlier = logs.slice(0, index);
    const scatter = estimateScatter(sliceAtEdges(logs, [...edges, index]), estimateDeviation(earlier), lab);
    const limit = studentLimit(ALPHA / lab.hosts, scatter.degreesOfFreedom) * scatter.deviation;
    // Of runs enough for a level, the typical one decides, and the nearest need be only half as far.
    const distance = moves.length < MIN_LEVEL_RUNS ? least : Math.min(Math.abs(median(moves)), 2 * least);
    if (distance > factor * limit * standardError(before.length, 1)) return { index, ratio: Math.exp(median(moves)) };
  }
  return undefined;
}
