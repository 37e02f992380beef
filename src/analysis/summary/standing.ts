// Tables against workloads, in few enough cells to take in. Each cell is one ratio: nothing is averaged.

import { at, groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import type { Ratio } from '../statistics/comparisons.ts';
import { isReference, type Ranking, rankGroups } from './ranking.ts';
import { byMerit, isPlain, mainCases } from './subject.ts';
import { placeKey } from './times.ts';

/** A run with no more groups than this has them all in its standing. */
export const MAX_COLUMNS = 10;

export type Cell =
  | { kind: 'ratio'; item: MeasuredCase; base: MeasuredCase; ratio: Ratio }
  | { kind: 'base' | 'no-base'; item: MeasuredCase }
  | { kind: 'untimed'; item: CaseResult }
  | { kind: 'not-run' };

export interface Standing {
  columns: Ranking[];
  rows: { label: string; table: string; cells: Cell[] }[];
}

export const membersOf = ({ ranked, unranked }: Ranking): CaseResult[] => [...ranked, ...unranked];

export function buildStandingCell(ranking: Ranking, item: CaseResult | undefined): Cell {
  if (!item) return { kind: 'not-run' };
  if (item.status !== 'ok') return { kind: 'untimed', item };
  const { base } = ranking;
  if (!base || base === item) return { kind: base ? 'base' : 'no-base', item };
  return { kind: 'ratio', item, base, ratio: ranking.ratio(item, base) };
}

export function standingOver(result: Result, columns: Ranking[]): Standing {
  const columnOf = new Map(columns.flatMap((ranking) => membersOf(ranking).map((item) => [item, ranking])));
  const shown = result.cases.filter((item) => columnOf.has(item));
  const rows = [...groupBy(shown, tableLabel)].map(([label, own]) => {
    const caseIn = (ranking: Ranking): CaseResult | undefined => own.find((item) => columnOf.get(item) === ranking);
    return { label, table: own[0].table, cells: columns.map((ranking) => buildStandingCell(ranking, caseIn(ranking))) };
  });
  return { columns, rows };
}

/** A group for each workload that ran: where most tables met, and as far as possible at one size and load. */
export function buildStanding(result: Result, cases: readonly CaseResult[] = result.cases): Standing {
  const all = rankGroups(result, cases);
  if (all.length <= MAX_COLUMNS) return standingOver(result, all);
  const main = new Set(mainCases(result, cases));
  const mainTables = new Set([...main].map((item) => item.table));
  // A table that joined only a few groups is shown in those that it won, so that no ratio is over a lesser table.
  const outsiders = all.flatMap(({ winner }) => (winner && !mainTables.has(winner.table) ? winner : []));
  const groups = rankGroups(result, [...main]);
  const settingOf = ({ work }: Ranking): string => placeKey(work);
  const settings = groupBy(groups, settingOf);
  const merit = (ranking: Ranking): (number | boolean)[] => [
    ranking.ranked.some((item) => isReference(item, result.run.reference)),
    Math.min(ranking.ranked.length, 2),
    isPlain(ranking.work),
    settings.get(settingOf(ranking))?.length ?? 0,
    ranking.ranked.length,
    ranking.work.threads,
    -Math.abs(Math.log2(ranking.work.slots) - 16),
    -Math.abs(ranking.work.load - 0.5),
  ];
  const bestFirst = [...byMerit(groups, merit), ...byMerit(all, merit)];
  const columns = splitIntoGroups(all, ({ work }) => work.workload).map(([first]) => {
    const best = bestFirst.find(({ work }) => work.workload === first.work.workload) ?? first;
    const winners = outsiders.filter((item) => workKey(item) === workKey(best.work));
    return at(rankGroups(result, unique([...membersOf(best), ...winners])), 0);
  });
  return standingOver(result, columns);
}
