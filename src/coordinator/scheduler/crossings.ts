// Which of a plan's spare sizes are timed: those between two sizes at which two tables are in opposite order.
import { allPairs, sharedRounds } from '../../analysis/statistics/comparisons.ts';
import { DEFAULT_THRESHOLD, FALSE_ALARMS, logShift, roundRatios } from '../../analysis/statistics/verdict.ts';
import { at, groupBy, splitIntoGroups } from '../../common/collections.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { familyKey } from '../../plan/groups.ts';
import type { Plan } from '../../plan/plan.ts';
import { isMeasured, sizeSweepKey, tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase } from '../../results/schema.ts';

/** The sizes between need rounds of their own, so they start before there is a verdict: once this many rounds all agree. */
const EARLY_ROUNDS = 3;

/** 1 where the first is clearly slower, -1 where it is clearly faster, and otherwise 0. */
function sideOf(first: MeasuredCase, second: MeasuredCase, threshold: number): number {
  const times = sharedRounds(second, first);
  if (times.base.length < EARLY_ROUNDS) return 0;
  const { value, interval } = logShift(times);
  const side = Math.sign(value);
  const limit = Math.log1p(threshold);
  const ends = interval(FALSE_ALARMS);
  const isClear = ends
    ? side * value > limit && ends.every((end) => side * end > 0)
    : roundRatios(times).every((ratio) => side * Math.log(ratio) > limit);
  return isClear ? side : 0;
}

/** In one sweep, the ranges of entries within which some pair of tables changes places. */
function findGaps(sweep: readonly MeasuredCase[], threshold: number): [from: number, to: number][] {
  const rising = sweep.toSorted((left, right) => (left.entries ?? 0) - (right.entries ?? 0));
  return allPairs(splitIntoGroups(rising, tableLabel)).flatMap(([left, right]) => {
    const points = left.flatMap((item) => {
      const other = right.find(({ entries }) => entries === item.entries);
      const side = other ? sideOf(item, other, threshold) : 0;
      return side ? { entries: item.entries ?? 0, side } : [];
    });
    return points.slice(1).flatMap((point, index): [number, number][] => {
      const last = at(points, index);
      return last.side === point.side ? [] : [[last.entries, point.entries]];
    });
  });
}

/** How many times a range of sizes is halved before one of the doublings within it is its middle. */
function countHalvings(entries: number, [from, to]: [number, number]): number {
  const place = Math.round(Math.log2(entries / from));
  let low = 0;
  let high = Math.round(Math.log2(to / from));
  let halvings = 0;
  for (; high - low > 2 && place !== (low + high) >> 1; halvings++) {
    if (place < (low + high) >> 1) high = (low + high) >> 1;
    else low = (low + high) >> 1;
  }
  return halvings;
}

/**
 * Gives each chosen case the halvings after which a binary search would reach it. A size that has been begun goes on. All the tables are timed at it, under
 * every varied setting, so that it ranks them as the others do.
 */
export function chooseSpareCases(
  { spare, varied, options }: Plan,
  cases: readonly CaseResult[],
): Map<RunnableCase, number> {
  if (spare.length === 0) return new Map();
  const sweeps = groupBy(cases.filter(isMeasured), sizeSweepKey);
  const gaps = new Map(
    [...sweeps].map(([key, sweep]) => [key, findGaps(sweep, options.threshold ?? DEFAULT_THRESHOLD)]),
  );
  const begun = new Set(cases.map(({ id }) => id));
  function listHalvings({ case: item }: RunnableCase): number[] {
    if (begun.has(item.id)) return [0];
    const around = gaps.get(sizeSweepKey(item))?.filter(([from, to]) => from < item.entries && item.entries < to);
    return around?.map((gap) => countHalvings(item.entries, gap)) ?? [];
  }
  const families = splitIntoGroups(spare, (planned) => familyKey(planned.case, varied));
  return new Map(
    families.flatMap((family) => {
      const halvings = family.flatMap(listHalvings);
      return halvings.length > 0 ? family.map((planned) => [planned, Math.min(...halvings)] as const) : [];
    }),
  );
}
