// The times behind the ratios of an `ab` run.
import { formatNumber } from '../../common/units.ts';
import type { MeasuredPair } from '../../results/pairs.ts';

/** A column for a table of verdicts, as cells to spread into its head and into each row. Without pairs there are no cells. */
export interface PairedTimesColumn {
  head: string[];
  cellsOf(id: string): string[];
}

/** A cell goes from the base's median time to the new table's: "5.19 → 6.02". */
export function describePairedTimes(pairs: readonly MeasuredPair[]): PairedTimesColumn {
  if (pairs.length === 0) return { head: [], cellsOf: () => [] };
  const times = new Map(
    pairs.map(({ id, base, next }) => [
      id,
      `${formatNumber(base.nsPerOp.median)} → ${formatNumber(next.nsPerOp.median)}`,
    ]),
  );
  return { head: ['ns, base → new'], cellsOf: (id) => [times.get(id) ?? '-'] };
}
