// The times behind the ratios of an `ab` run.
import { formatNumber } from '../../common/units.ts';
import { isMeasured } from '../../results/cases.ts';
import { pairedCases } from '../../results/pairs.ts';
import type { Result } from '../../results/schema.ts';

export const PAIRED_TIMES_HEADING = 'ns, base → new';

/** "5.19 → 6.02", from the base's median time to the new table's, by the id of each verdict. Empty for a run of another kind. */
export function describePairedTimes(result: Result): Map<string, string> {
  const pairs = result.run.pair ? pairedCases(result, result.run.pair) : [];
  return new Map(
    pairs.flatMap(({ id, base, next }): [string, string][] =>
      isMeasured(base) && isMeasured(next)
        ? [[id, `${formatNumber(base.nsPerOp.median)} → ${formatNumber(next.nsPerOp.median)}`]]
        : [],
    ),
  );
}
