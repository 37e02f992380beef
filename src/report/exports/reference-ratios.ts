import type { Ratio } from '../../analysis/statistics/comparisons.ts';
import { chooseBase, rankGroups } from '../../analysis/summary/ranking.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';

export type ReferenceRatio = Ratio & { base: MeasuredCase };

/** Each timed case's ratio, by its id. It is against the reference, the base of `ab`, or else the fastest in the group. */
export function referenceRatios(result: Result): Map<string, ReferenceRatio> {
  return new Map(
    rankGroups(result).flatMap((ranking) => {
      const base = chooseBase(ranking.ranked, result.run.reference ?? result.run.pair?.[0] ?? null);
      return base ? ranking.ranked.map((item) => [item.id, { base, ...ranking.ratio(item, base) }] as const) : [];
    }),
  );
}
