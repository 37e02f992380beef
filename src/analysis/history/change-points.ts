// Finds where a series of stored runs steps to a new level. `changePoints` finds the steps that are statistically significant, for
// `history`: it proposes steps freely, and then each must stand out from the noise. `findLastJump` goes by size alone, for the gate.
import { at, lastOf, range, sumOf } from '../../common/collections.ts';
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

/** Gives the least step that is clear between two levels of so many runs, by Student's test on the scatter about all of these levels. */
function makeStepLimit(
  levels: readonly (readonly number[])[],
  noise: number,
): (before: number, after: number) => number {
  const offsets = levels.flatMap((level) => {
    const middle = median(level);
    const near = level.map((log) => Math.min(Math.max(log - middle, -FARTHEST * noise), FARTHEST * noise));
    const mean = sumOf(near, Number) / near.length;
    return near.map((offset) => offset - mean);
  });
  const squares = sumOf(offsets, (offset) => offset ** 2);
  const degreesOfFreedom = offsets.length - levels.length;
  const deviation = Math.sqrt(squares / degreesOfFreedom) * autocorrelationFactor(offsets);
  // A level can start and end at any run, and the shorter it is, the more places it has to turn up by chance.
  return (before, after) =>
    studentLimit((ALPHA * Math.min(before, after) ** 2) / offsets.length ** 3, degreesOfFreedom) *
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
export function hiddenStep(times: readonly number[], steps: readonly ChangePoint[], threshold: number): number | null {
  if (times.length < 2 * MIN_LEVEL_RUNS) return null;
  const logs = times.map(Math.log);
  const edges = [
    0,
    ...(steps.length > 0 ? steps.map(({ index }) => index) : [logs.length - MIN_LEVEL_RUNS]),
    logs.length,
  ];
  const limit = makeStepLimit(sliceAtEdges(logs, edges), estimateDeviation(logs))(
    MIN_LEVEL_RUNS,
    logs.length - MIN_LEVEL_RUNS,
  );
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

export function changePoints(times: readonly number[], threshold: number): ChangePoint[] {
  if (times.length < 2 * MIN_LEVEL_RUNS) return [];
  const logs = times.map(Math.log);
  // A running median of five drops odd runs and keeps steps where they are.
  const smooth = logs.map((_, index) =>
    median(logs.slice(Math.max(Math.min(index - 2, logs.length - 5), 0)).slice(0, 5)),
  );
  const sums = [0];
  for (const value of smooth) sums.push(lastOf(sums) + value);
  const noise = estimateDeviation(logs);
  const edges = [0, ...segment(sums, 0, logs.length, PROPOSED * noise), logs.length];

  // Joins the two neighbouring levels that differ least clearly, until every step is clear and above the threshold.
  while (edges.length > 2) {
    const parts = sliceAtEdges(logs, edges);
    const levels = parts.map(median);
    const limit = makeStepLimit(parts, noise);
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

/**
 * Returns the index of the first value after the latest jump, or 0 if there is none. `isJump` is given the medians of the `window` values
 * on each side of an index. There is no test of significance, so this also serves short series and counts that have no noise.
 */
export function findLastJump(
  values: readonly number[],
  window: number,
  isJump: (before: number, after: number) => boolean,
): number {
  const levelFrom = (start: number): number => median(values.slice(start, start + window));
  for (let index = values.length - window; index >= window; index--)
    if (isJump(levelFrom(index - window), levelFrom(index))) return index;
  return 0;
}
