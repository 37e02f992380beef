// Who is fastest among cases that do the same work. Overlapping intervals are a tie, never a win.
import { groupBy, sumOf } from '../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../results/schema.ts';
import { overlap } from './estimate.ts';

export interface Ranking {
  /** Any one of its cases, for the work that they share. */
  work: CaseResult;
  /** Fastest first. */
  ranked: MeasuredCase[];
  /** The fastest, and all that tie with it. */
  leaders: MeasuredCase[];
  unranked: CaseResult[];
}

/** One round gives no interval, and so no win. */
export function ties(left: MeasuredCase, right: MeasuredCase): boolean {
  return overlap(left.nsPerOp, right.nsPerOp) || Math.min(left.rounds.length, right.rounds.length) < 2;
}

export function rankingsOf(cases: readonly CaseResult[]): Ranking[] {
  return [...groupBy(cases, (item) => workKey(item)).values()].map((group) => {
    const ranked = group.filter(isMeasured).sort((left, right) => left.nsPerOp.median - right.nsPerOp.median);
    const [fastest] = ranked;
    return {
      work: group[0],
      ranked,
      leaders: ranked.filter((item) => fastest && ties(fastest, item)),
      unranked: group.filter((item) => !isMeasured(item)),
    };
  });
}

/** Groups that ran the same tables. Times relative to the fastest can be averaged, or compared, only among those. */
export function withSameTables(rankings: readonly Ranking[]): [Ranking, ...Ranking[]][] {
  const members = ({ ranked, unranked }: Ranking): string =>
    JSON.stringify([...ranked, ...unranked].map(tableLabel).sort());
  return [...groupBy(rankings, members).values()];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sumOf(values, Math.log) / values.length);
}

export function relativeTime(item: MeasuredCase, ranking: Ranking): number {
  return item.nsPerOp.median / (ranking.ranked[0] ?? item).nsPerOp.median;
}

export interface Standing {
  name: string;
  /** The geometric mean of its time over the fastest's, in the groups that it ran. */
  relative: number;
  wins: number;
  ties: number;
  rankings: number;
}

export function standings(rankings: readonly Ranking[]): Standing[] {
  const entries = rankings
    .filter((ranking) => ranking.ranked.length > 1)
    .flatMap((ranking) => ranking.ranked.map((item) => ({ ranking, item })));
  const rows = [...groupBy(entries, ({ item }) => tableLabel(item))].map(([name, own]) => {
    const led = own.filter(({ ranking, item }) => ranking.leaders.includes(item));
    const wins = led.filter(({ ranking }) => ranking.leaders.length === 1).length;
    return {
      name,
      relative: geometricMean(own.map(({ ranking, item }) => relativeTime(item, ranking))),
      wins,
      ties: led.length - wins,
      rankings: own.length,
    };
  });
  return rows.sort((left, right) => left.relative - right.relative);
}

export function casesIn(result: Result, suite: Result['suites'][number]): CaseResult[] {
  const ids = new Set(suite.cases);
  return result.cases.filter((item) => ids.has(item.id));
}
