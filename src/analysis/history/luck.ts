// A time of one draw may have been lucky or unlucky. Beside a time of many, that is no change in the table.
import { at } from '../../common/collections.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { median } from '../statistics/estimate.ts';

/** Each list has a place for each case. */
export type NightTimes = Record<'nsPerOp' | 'least' | 'most', number[]>;

/** Nights on each side of a change from one draw to many that give its two levels. */
const LEVEL_NIGHTS = 5;

/** The least and the most that one draw's time may be, over the median of many: those of this case's own rounds. One draw cannot show them. */
export function luckOf({ rounds, nsPerOp, isOneDraw }: MeasuredCase): { least: number; most: number } | undefined {
  return isOneDraw
    ? undefined
    : { least: Math.min(...rounds) / nsPerOp.median, most: Math.max(...rounds) / nsPerOp.median };
}

/** A case's times, with the nights of one draw moved towards the later ones as far as that draw's luck allows. */
export function withoutLuck(nights: readonly NightTimes[], column: number): number[] {
  const typical = (some: readonly NightTimes[], field: keyof NightTimes): number =>
    median(some.map((night) => at(night[field], column)));
  const isOneDraw = (night: NightTimes): boolean => night.least[column] === undefined;
  const single = nights.filter(isOneDraw).slice(-LEVEL_NIGHTS);
  const many = nights.filter((night) => !isOneDraw(night)).slice(0, LEVEL_NIGHTS);
  if (single.length === 0 || many.length === 0) return nights.map(({ nsPerOp }) => at(nsPerOp, column));
  const ratio = typical(single, 'nsPerOp') / typical(many, 'nsPerOp');
  const luck = Math.min(Math.max(ratio, typical(many, 'least')), typical(many, 'most'));
  return nights.map((night) => at(night.nsPerOp, column) / (isOneDraw(night) ? luck : 1));
}
