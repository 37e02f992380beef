import { range } from '../../common/collections.ts';
import { median } from './estimate.ts';

/** More sweeps move the times by far less than their noise. */
const SWEEPS = 2;

const medianOfPresent = (values: readonly number[]): number => {
  const present = values.filter((value) => !Number.isNaN(value));
  return present.length > 0 ? median(present) : Number.NaN;
};

/**
 * Tukey's median polish, on the logarithms of times. Each row is a table, and each column an occasion on which the tables took
 * turns: a lap, or a draw. It gives each row's time on the typical occasion.
 *
 * The machine's speed on an occasion is taken out before a row's median is taken, so the ratio of two rows is the median of
 * their ratios, and not the ratio of two unrelated medians. A missing time is NaN, and each row must have one time at least.
 */
export function medianPolish(times: readonly (readonly number[])[]): number[] {
  const logs = times.map((row) => row.map(Math.log));
  const columns = range(Math.max(0, ...logs.map((row) => row.length)));
  let levels = logs.map(medianOfPresent);
  for (const _ of range(SWEEPS)) {
    const residuals = logs.map((row, index) => row.map((value) => value - (levels[index] as number)));
    const effects = columns.map((column) => medianOfPresent(residuals.map((row) => row[column] ?? Number.NaN)));
    const typical = medianOfPresent(effects);
    levels = logs.map(
      (row) => typical + medianOfPresent(row.map((value, column) => value - (effects[column] as number))),
    );
  }
  return levels.map(Math.exp);
}
