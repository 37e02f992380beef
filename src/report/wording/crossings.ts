// Where two tables change places, in words.
import { findLevel } from '../../analysis/hardware/cache-levels.ts';
import type { Crossover } from '../../analysis/summary/crossovers.ts';
import { estimateTableBytes, holdsAskedLoad } from '../../analysis/summary/subject.ts';
import type { Win } from '../../analysis/summary/wins.ts';
import { formatCount, formatLoad, formatRatio } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { describeLevel, describeRange, type Statement, sentences, verbOf } from './words.ts';

/** Entries are rounded down, so two sizes that are a doubling apart may be a little further. */
const DOUBLING = 2.05;

const entriesAt = ({ winner }: Win): number => winner.entries ?? winner.slots;

/** ", on the way from L2 to L3", from the smaller table before the crossing and the larger one after it. */
function describeCaches({ ends: [last, first] }: Crossover, { machine, cases }: Result): string {
  const bytesAt = ({ winner, loser }: Win): number[] => [winner, loser].map((item) => estimateTableBytes(item, cases));
  const from = findLevel(machine, Math.min(...bytesAt(last)));
  const to = findLevel(machine, Math.max(...bytesAt(first)));
  if (!from || !to) return '';
  if (from.name === to.name) return `, with both ${describeLevel(from)}`;
  const isAtEdge = to.kind === 'cache-or-memory' && to.name.startsWith(from.name);
  return isAtEdge ? `, at the edge of the ${from.name} cache` : `, on the way from ${from.name} to ${to.name}`;
}

/** Without its scope, which is worded as every finding's is. */
export function describeCrossing(crossing: Crossover, result: Result): Statement {
  const { axis, ends, level, before, after } = crossing;
  const isByLoad = axis === 'load' && [before, after].every((win) => [win.winner, win.loser].every(holdsAskedLoad));
  const format = isByLoad ? formatLoad : formatCount;
  const valueAt = (win: Win): number => (isByLoad ? win.winner.load : entriesAt(win));
  const place = (...wins: Win[]): string => {
    const range = describeRange(wins.map(valueAt), format);
    return isByLoad ? `at load ${range}` : `with ${range} keys`;
  };
  const range = ends.map((win) => format(valueAt(win))).join(' and ');
  const caches = axis === 'size' ? describeCaches(crossing, result) : '';
  const sizes = [ends[0], ...level, ends[1]].map(entriesAt);
  const hasGap = axis === 'size' && sizes.some((size, index) => size > DOUBLING * (sizes[index - 1] ?? size));
  return {
    headline: `${tableLabel(after.winner)} overtakes ${tableLabel(after.loser)} between ${isByLoad ? `load ${range}` : `${range} keys`}${caches}.`,
    detail: sentences(
      `${tableLabel(before.winner)} ${verbOf(before.winner)} ${formatRatio(before.ratio.ratio)}x faster than ${tableLabel(before.loser)} ${place(before)}, but is ${formatRatio(after.ratio.ratio)}x slower ${place(after)}.`,
      level.length > 0 && `This run cannot tell them apart ${place(...level)}.`,
      hasGap && '--refine times the sizes between, as far as --time allows.',
    ),
  };
}
