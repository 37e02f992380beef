// Who is fastest in a group, by its paired ratios.
import { at, range, splitIntoGroups } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { compareAllPairs, type Ratio } from '../statistics/comparisons.ts';
import { geometricMean } from '../statistics/estimate.ts';
import type { PairedTimes } from '../statistics/verdict.ts';

export interface Ranking {
  /** Any one of its cases, for the work that they share. */
  work: CaseResult;
  /** Fastest first. */
  ranked: MeasuredCase[];
  /** Those that no other was shown to beat. */
  leaders: MeasuredCase[];
  /** The one that was shown to beat every other. */
  winner: MeasuredCase | undefined;
  unranked: CaseResult[];
  /** What all of its ratios are given against. */
  base: MeasuredCase | undefined;
  ratio(item: MeasuredCase, against: MeasuredCase): Ratio;
}

/** By each one's mean ratio to all of them. */
export function fastestFirst<Item>(items: readonly Item[], ratio: (item: Item, against: Item) => Ratio): Item[] {
  return items
    .map((item) => ({ item, mean: geometricMean(items.map((other) => ratio(item, other).ratio)) }))
    .sort((left, right) => left.mean - right.mean)
    .map(({ item }) => item);
}

/** A ranking for each group among `cases`, which are some of the result's. */
export function rankGroups(result: Result, cases: readonly CaseResult[] = result.cases): Ranking[] {
  const { ratio } = compareAllPairs(result);
  return splitIntoGroups(cases, (item) => workKey(item)).map((group) => {
    const ranked = fastestFirst(group.filter(isMeasured), ratio);
    const wins = (item: MeasuredCase): number =>
      ranked.filter((other) => ratio(item, other).verdict === 'faster').length;
    return {
      work: group[0],
      ranked,
      leaders: ranked.filter((item) => ranked.every((other) => ratio(item, other).verdict !== 'slower')),
      winner: ranked.length > 1 ? ranked.find((item) => wins(item) === ranked.length - 1) : undefined,
      unranked: group.filter((item) => !isMeasured(item)),
      base: chooseBase(ranked, result.run.reference),
      ratio,
    };
  });
}

export function isReference(item: CaseResult, reference: string | null): boolean {
  return item.table === reference || tableLabel(item) === reference;
}

/** The fastest, or else the reference, under one hash if it ran with several. */
export function chooseBase(ranked: readonly MeasuredCase[], reference: string | null): MeasuredCase | undefined {
  if (reference === null) return ranked[0];
  const own = ranked.filter((other) => isReference(other, reference));
  return (
    own.find((other) => tableLabel(other) === reference) ??
    own.sort((left, right) => left.hash.localeCompare(right.hash))[0]
  );
}

/** The times of several pairs as those of one, in as many rounds as all of them have. */
export function combinedRounds(pairs: readonly PairedTimes[], combine: (times: number[]) => number): PairedTimes {
  const rounds = range(Math.min(...pairs.map(({ base }) => base.length)));
  const combined = (side: 'base' | 'next'): number[] =>
    rounds.map((round) => combine(pairs.map((times) => at(times[side], round))));
  return {
    base: combined('base'),
    next: combined('next'),
    mayBeCorrelated: pairs.some((times) => times.mayBeCorrelated),
  };
}
