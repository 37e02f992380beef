// Finds the tables whose speed differs between two machines at every size, and more than the other tables' does.
// Caches cannot be the cause of that, since they would spare the smallest tables.
import { at, groupBy, splitIntoGroups } from '../../common/collections.ts';
import { median } from '../statistics/estimate.ts';
import type { CasePair } from './speed-ratio.ts';

/** A table is odd if it is this much further apart than the others overall, and at least half as far at each size. */
const MIN_ODD_RATIO = 1.2;

const logRatio = (pairs: readonly CasePair[]): number =>
  median(pairs.map(([base, next]) => Math.log(next.nsPerOp.median / base.nsPerOp.median)));

const bySize = (pairs: readonly CasePair[]): Map<number, CasePair[]> => groupBy(pairs, ([{ slots }]) => slots);

/** The cases of each odd table. At most half of the tables are odd. */
export function findOddTables(pairs: readonly CasePair[]): CasePair[][] {
  const tables = splitIntoGroups(pairs, ([{ table }]) => table).sort((left, right) => logRatio(left) - logRatio(right));
  if (tables.length < 2) return [];
  // Of two tables in the middle, the one that changed less is taken for the usual one.
  const middle = [(tables.length - 1) >> 1, tables.length >> 1].map((place) => logRatio(at(tables, place)));
  const usual = middle.reduce((left, right) => (Math.abs(right) < Math.abs(left) ? right : left));
  const limit = Math.log(MIN_ODD_RATIO);
  const apart = tables.filter((own) => Math.abs(logRatio(own) - usual) > limit);
  const others = bySize(tables.filter((own) => !apart.includes(own)).flat());
  const odd = apart.filter((own) => {
    const gap = logRatio(own) - usual;
    const sizes = [...bySize(own)];
    return sizes.every(([slots, same]) => {
      const rivals = others.get(slots);
      return (logRatio(same) - (rivals ? logRatio(rivals) : usual)) / gap > 0.5;
    });
  });
  return 2 * odd.length <= tables.length ? odd : [];
}
