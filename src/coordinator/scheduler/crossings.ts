// Which of a plan's spare sizes are timed: those between two sizes at which two tables are in opposite order.
import { allPairs, sharedRounds } from '../../analysis/statistics/comparisons.ts';
import { DEFAULT_THRESHOLD, FALSE_ALARMS, logShift, roundRatios } from '../../analysis/statistics/verdict.ts';
import { at, groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { familyKey } from '../../plan/groups.ts';
import type { Plan } from '../../plan/plan.ts';
import { isMeasured, sizeSweepKey, tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase } from '../../results/schema.ts';

/** The sizes between need rounds of their own, so they start before there is a verdict: once this many rounds all agree. */
const EARLY_ROUNDS = 3;
const QUARTILES = [0.25, 0.5, 0.75];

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

/**
 * The next sizes to time in a gap: three that divide it evenly, once those before them have shown their order. A wide gap then
 * takes a few sizes, and a short run does not spend all its time at the cheap end.
 */
function chooseInGap(within: readonly RunnableCase[], begun: ReadonlyMap<string, CaseResult>): RunnableCase[] {
  const records = within.flatMap((planned) => begun.get(planned.case.id) ?? []);
  if (records.some((record) => isMeasured(record) && record.rounds.length < EARLY_ROUNDS)) return [];
  const waiting = within.filter((planned) => !begun.has(planned.case.id));
  const sizes = unique(waiting.map((planned) => planned.case.entries)).sort((left, right) => left - right);
  const chosen = QUARTILES.map((share) => sizes[Math.floor(share * sizes.length)]);
  return waiting.filter((planned) => chosen.includes(planned.case.entries));
}

/** A size that has been begun goes on. All the tables are timed at it, under every varied setting, so that it ranks them as the others do. */
export function chooseSpareCases({ spare, varied, options }: Plan, cases: readonly CaseResult[]): Set<RunnableCase> {
  if (spare.length === 0) return new Set();
  const begun = new Map(cases.map((item) => [item.id, item]));
  const spareBySweep = groupBy(spare, (planned) => sizeSweepKey(planned.case));
  const next = new Set(
    [...groupBy(cases.filter(isMeasured), sizeSweepKey)].flatMap(([key, sweep]) =>
      findGaps(sweep, options.threshold ?? DEFAULT_THRESHOLD).flatMap(([from, to]) => {
        const within = spareBySweep.get(key)?.filter(({ case: item }) => from < item.entries && item.entries < to);
        return chooseInGap(within ?? [], begun);
      }),
    ),
  );
  const isWanted = (planned: RunnableCase): boolean => begun.has(planned.case.id) || next.has(planned);
  const families = splitIntoGroups(spare, (planned) => familyKey(planned.case, varied));
  return new Set(families.filter((family) => family.some(isWanted)).flat());
}
