// The table of times that a run opens with: a row for each scheme, and a few workloads in a few places.

import { at, groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { BASIC_WORKLOADS } from '../../results/traits.ts';
import { compareAllPairs } from '../statistics/comparisons.ts';
import { bestForm, groupForms, lowestTime } from './forms.ts';
import { type Ranking, rankGroups } from './ranking.ts';
import { byMerit, isAskedAbout, mainCases } from './subject.ts';

const MAX_COLUMNS = 6;
const MAX_ROWS = 8;

export interface TimesColumn extends Ranking {
  /** The winner, or the tables that tie for it. The lowest time is always among them. */
  fastest: MeasuredCase[];
  /** `alone` is a table without a rival, and `same` a tie within the threshold. */
  outcome: 'alone' | 'few-rounds' | 'winner' | 'same' | 'undecided';
}

export interface TimesRow {
  label: string;
  table: string;
  /** For each column, the row's case in its best form. */
  cells: (CaseResult | undefined)[];
}

export interface Times {
  /** The columns of a place differ only in their workload. */
  places: TimesColumn[][];
  rows: TimesRow[];
  /** The number of slower tables that have no row. */
  leftOut: number;
}

/** The same for cases that differ only in their table and workload. */
export const placeKey = (item: CaseResult): string => workKey({ ...item, workload: '' });

/**
 * A verdict comes from the ratios in each round, and the table shows median times. Under noise the two can disagree, so a
 * win or an equality is marked only where both show it.
 */
function judgeColumn(result: Result, ranking: Ranking): TimesColumn {
  const { ranked, leaders, ratio } = ranking;
  const first = leaders[0] ?? at(ranked, 0);
  const lowest = lowestTime(ranked) ?? first;
  const others = ranked.filter((item) => item !== first);
  if (others.length === 0) return { ...ranking, fastest: [first], outcome: 'alone' };
  // A pair without an interval is no tie, however far apart its times are.
  if (others.some((item) => ratio(item, first).low === null))
    return { ...ranking, fastest: [lowest], outcome: 'few-rounds' };
  const tied = others.filter(
    (item) => ratio(item, first).verdict !== 'slower' || item.nsPerOp.median <= first.nsPerOp.median,
  );
  const fastest = [first, ...tied];
  if (tied.length === 0) return { ...ranking, fastest, outcome: 'winner' };
  const limit = lowest.nsPerOp.median * (1 + compareAllPairs(result).threshold);
  const isSame = fastest.every((item) => ratio(item, first).verdict === 'same' && item.nsPerOp.median <= limit);
  return { ...ranking, fastest, outcome: isSame ? 'same' : 'undecided' };
}

/** The basic workloads come first, in their own order. */
const basicRank = ({ workload }: CaseResult): number => BASIC_WORKLOADS.toReversed().indexOf(workload);

/** The groups of these cases, with as many others at their places as fit. A run of a few groups has them all. */
function chooseGroups(result: Result, wanted: readonly CaseResult[]): CaseResult[][][] {
  const all = splitIntoGroups(mainCases(result), (item) => workKey(item)).filter((group) => group.some(isMeasured));
  const byPlace = groupBy(all, ([item]) => placeKey(item));
  const keys = new Set(wanted.map((item) => workKey(item)));
  const workloads = new Set(wanted.map((item) => item.workload));
  const hasAll = all.length <= MAX_COLUMNS;
  const asked = hasAll ? [...byPlace.values()].map(([[item]]) => item) : wanted;
  const places = unique(byMerit(asked, ({ entries }) => [-(entries ?? 0)]).map(placeKey));
  return places.map((place) => {
    // Several suites have many workloads that nobody asked for by name.
    const offered = (byPlace.get(place) ?? []).filter(
      ([item]) => hasAll || result.suites.length <= 1 || basicRank(item) >= 0 || keys.has(workKey(item)),
    );
    const kept = byMerit(offered, ([item]) => [
      keys.has(workKey(item)),
      workloads.has(item.workload),
      basicRank(item),
    ]).filter(([item], index) => hasAll || keys.has(workKey(item)) || (index + 1) * places.length <= MAX_COLUMNS);
    return byMerit(
      offered.filter((group) => kept.includes(group)),
      ([item]) => [basicRank(item)],
    );
  });
}

/** `wanted` has a case of each group that the sentences beside the table speak of. */
export function buildTimes(result: Result, wanted: readonly CaseResult[]): Times {
  const chosen = chooseGroups(result, wanted).filter((groups) => groups.length > 0);
  const groups = chosen.flat();
  const shown = new Set(groups.flat());
  const inRunOrder = result.cases.filter((item) => shown.has(item));
  const rows = [...groupForms(result, inRunOrder)].map(([label, own]) => ({
    label,
    table: (own.find((item) => tableLabel(item) === label) ?? at(own, 0)).table,
    cells: groups.map((group) =>
      bestForm(
        result,
        group.filter((item) => own.includes(item)),
      ),
    ),
  }));
  const places = chosen.map((place) =>
    place.map((group) => {
      const best = rows.flatMap(({ cells }) => cells[groups.indexOf(group)] ?? []);
      return judgeColumn(result, at(rankGroups(result, best), 0));
    }),
  );
  const columns = places.flat();
  const bestPlace = ({ cells }: TimesRow): number =>
    Math.min(...columns.flatMap(({ ranked }) => ranked.flatMap((item, place) => (cells.includes(item) ? place : []))));
  const needed = new Set(columns.flatMap(({ fastest }) => [fastest[0], lowestTime(fastest)]));
  const isNeeded = ({ cells }: TimesRow): boolean =>
    cells.some((item) => item && (isAskedAbout(result, item) || (isMeasured(item) && needed.has(item))));
  const kept = byMerit(rows, (row) => [isNeeded(row), -bestPlace(row)]).filter(
    (row, index) => index < MAX_ROWS || isNeeded(row),
  );
  return { places, rows: rows.filter((row) => kept.includes(row)), leftOut: rows.length - kept.length };
}
