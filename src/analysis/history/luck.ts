// A time of one draw may have been lucky or unlucky. Beside a time of many, that is no change in the table.
import { at } from '../../common/collections.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { median } from '../statistics/estimate.ts';

/** Each list has a place for each case. */
export type RunTimes = Record<'nsPerOp' | 'min' | 'max', number[]>;

/** Runs on each side of a change from one draw to many that give its two levels. */
const LEVEL_RUNS = 5;

/** The minimum and maximum of one draw's time, over the median of many: those of this case's own rounds. One draw cannot show them. */
export function estimateLuck({ rounds, nsPerOp, isOneDraw }: MeasuredCase): { min: number; max: number } | undefined {
  return isOneDraw
    ? undefined
    : { min: Math.min(...rounds) / nsPerOp.median, max: Math.max(...rounds) / nsPerOp.median };
}

/** A case's times, with the runs of one draw moved towards the later ones as far as that draw's luck allows. */
export function withoutLuck(runs: readonly RunTimes[], column: number): number[] {
  const typical = (some: readonly RunTimes[], field: keyof RunTimes): number =>
    median(some.map((run) => at(run[field], column)));
  const isOneDraw = (run: RunTimes): boolean => run.min[column] === undefined;
  const single = runs.filter(isOneDraw).slice(-LEVEL_RUNS);
  const many = runs.filter((run) => !isOneDraw(run)).slice(0, LEVEL_RUNS);
  if (single.length === 0 || many.length === 0) return runs.map(({ nsPerOp }) => at(nsPerOp, column));
  const ratio = typical(single, 'nsPerOp') / typical(many, 'nsPerOp');
  const luck = Math.min(Math.max(ratio, typical(many, 'min')), typical(many, 'max'));
  return runs.map((run) => at(run.nsPerOp, column) / (isOneDraw(run) ? luck : 1));
}
