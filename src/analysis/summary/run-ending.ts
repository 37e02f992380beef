// Whether a run reached the precision that it was asked for.
import { formatSeconds, plural } from '../../common/units.ts';
import type { Result } from '../../results/schema.ts';
import { compareAllPairs } from '../statistics/comparisons.ts';
import { percent } from '../statistics/verdict.ts';

/** Undefined unless the run had a --precision. */
export function precisionNote(result: Result): string | undefined {
  const { precision, ending, seconds, rounds } = result.run;
  if (!precision || !ending) return undefined;
  const asked = `±${percent(precision)}`;
  if (ending === 'precision')
    return `Every interval reached the precision of ${asked}, after ${formatSeconds(seconds ?? 0)}.`;
  const { pairs, ratio } = compareAllPairs(result);
  const wide = pairs
    .map(([item, against]) => ratio(item, against))
    .filter(({ ratio: value, low, high }) => !low || !high || Math.max(value / low, high / value) > 1 + precision);
  const limit =
    ending === 'time' ? `time ran out after ${formatSeconds(seconds ?? 0)}` : `${plural(rounds ?? 0, 'round')} ended`;
  const count = wide.length > 0 ? `${wide.length} of ${plural(pairs.length, 'ratio')}` : 'every interval';
  return `The ${limit}, before ${count} reached the precision of ${asked}. Give it more --${ending}.`;
}
