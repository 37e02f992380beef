import { at, sumOf } from '../../common/collections.ts';

/**
 * A machine has slow spells, so a value may resemble the one before (lag-1 autocorrelation), and a series then says less than its
 * length suggests. Given the values' offsets from their mean, this returns the factor by which that widens a standard error. It is never below 1.
 */
export function autocorrelationFactor(offsets: readonly number[]): number {
  const squares = sumOf(offsets, (offset) => offset ** 2);
  const products = sumOf(offsets.slice(1).entries(), ([index, offset]) => offset * at(offsets, index));
  const autocorrelation = Math.max(products / squares || 0, 0);
  return Math.sqrt((1 + autocorrelation) / (1 - autocorrelation));
}
