// Who is fastest among cases that do the same work. Overlapping intervals are a tie, never a win.
import { groupBy, sumOf } from '../collections.ts';
import { contestant, isMeasured, workKey } from '../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../results/schema.ts';
import { overlap } from './estimate.ts';

export interface Race {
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

export function racesOf(cases: readonly CaseResult[]): Race[] {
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

/** Races with the same entrants. Times relative to the fastest can be averaged, or compared, only within one field. */
export function fieldsOf(races: readonly Race[]): [Race, ...Race[]][] {
  const entrants = ({ ranked, unranked }: Race): string =>
    JSON.stringify([...ranked, ...unranked].map(contestant).sort());
  return [...groupBy(races, entrants).values()];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sumOf(values, Math.log) / values.length);
}

export function relativeTime(item: MeasuredCase, race: Race): number {
  return item.nsPerOp.median / (race.ranked[0] ?? item).nsPerOp.median;
}

export interface Standing {
  name: string;
  /** The geometric mean of its time over the fastest's, in the races that it ran. */
  relative: number;
  wins: number;
  ties: number;
  races: number;
}

export function standings(races: readonly Race[]): Standing[] {
  const entries = races
    .filter((race) => race.ranked.length > 1)
    .flatMap((race) => race.ranked.map((item) => ({ race, item })));
  const rows = [...groupBy(entries, ({ item }) => contestant(item))].map(([name, own]) => {
    const led = own.filter(({ race, item }) => race.leaders.includes(item));
    const wins = led.filter(({ race }) => race.leaders.length === 1).length;
    return {
      name,
      relative: geometricMean(own.map(({ race, item }) => relativeTime(item, race))),
      wins,
      ties: led.length - wins,
      races: own.length,
    };
  });
  return rows.sort((left, right) => left.relative - right.relative);
}

export function casesIn(result: Result, suite: Result['suites'][number]): CaseResult[] {
  const ids = new Set(suite.cases);
  return result.cases.filter((item) => ids.has(item.id));
}
