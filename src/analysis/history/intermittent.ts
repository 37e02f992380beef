// Finds a slowdown that comes and goes. Its slow runs make no level, and they raise the noise that a step must stand out from.
import { at, lastOf } from '../../common/collections.ts';
import type { CaseChange } from './case-changes.ts';
import { MIN_LEVEL_RUNS } from './change-points.ts';
import { byMethod, levelOf, type Point } from './points.ts';

/** The latest runs that are searched, which is a fortnight of nights. */
const SEARCHED_RUNS = 14;
/** A run is slow if it took this many times as long as the lower quartile of the runs. Normal noise of 10% does that once in a thousand runs. */
const SLOW_RATIO = 1.5;

export interface Intermittent {
  /** The slow runs, and how many runs there have been from the first of them. */
  slow: Point[];
  runs: number;
  /** The slow runs' time over that of the others. */
  ratio: number;
}

/** Searches the runs since the last change. It needs as many slow ones as make a level, with one of them among the latest. */
export function findIntermittent(points: readonly Point[], changes: readonly CaseChange[]): Intermittent | undefined {
  if (points.length === 0) return undefined;
  const start = Math.max(0, ...changes.map(({ to }) => to.index));
  const recent = lastOf(byMethod(points))
    .filter(({ index }) => index >= start)
    .slice(-SEARCHED_RUNS);
  if (recent.length < 2 * MIN_LEVEL_RUNS) return undefined;
  const rising = recent.toSorted((left, right) => left.log - right.log);
  const limit = at(rising, rising.length >> 2).log + Math.log(SLOW_RATIO);
  const isSlow = ({ log }: Point): boolean => log > limit;
  const slow = recent.filter(isSlow);
  if (slow.length < MIN_LEVEL_RUNS || !recent.slice(-MIN_LEVEL_RUNS).some(isSlow)) return undefined;
  return {
    slow,
    runs: recent.length - recent.findIndex(isSlow),
    ratio: Math.exp(levelOf(slow) - levelOf(recent.filter((point) => !isSlow(point)))),
  };
}
