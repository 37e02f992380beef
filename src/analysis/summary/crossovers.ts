// Where two tables change places as they get larger or fuller.

import { at, splitIntoGroups } from '../../common/collections.ts';
import { isMeasured, sizeSweepKey, tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { allPairs } from '../statistics/comparisons.ts';
import { isDecided } from '../statistics/verdict.ts';
import { byMerit, groupIntoSweeps } from './subject.ts';
import { makeWin, type Win } from './wins.ts';

export interface Crossover {
  axis: 'size' | 'load';
  /** The last point at which the one table is known to be faster, by however little, and the first at which the other is. */
  ends: [Win, Win];
  /** The points between those two, at which neither is known to be. */
  level: Win[];
  /** Each table's largest win on its own side. */
  before: Win;
  after: Win;
  /** The larger, the more each of the two gains at its best on its own side. */
  weight: number;
}

const winnerOf = ({ winner }: Win): string => tableLabel(winner);

/** `points` run from one table's decided win to the other's. A difference within the threshold is no win, but it does show the side. */
function narrow(points: readonly Win[]): Pick<Crossover, 'ends' | 'level'> {
  const sided = points.filter((point) => isDecided(point.ratio) || (point.ratio.low ?? 0) > 1);
  const isBefore = (point: Win): boolean => winnerOf(point) === winnerOf(at(points, 0));
  const last = at(sided, sided.findIndex((point) => !isBefore(point)) - 1);
  const first = at(sided, sided.findLastIndex(isBefore) + 1);
  return {
    ends: [last, first],
    level: points.slice(points.indexOf(last) + 1, points.indexOf(first)),
  };
}

/** The weightiest first. */
export function findCrossovers(result: Result, cases: readonly CaseResult[]): Crossover[] {
  function between(axis: Crossover['axis'], left: MeasuredCase[], right: MeasuredCase[]): Crossover[] {
    const placeOf = ({ slots, load }: MeasuredCase): number => (axis === 'load' ? load : slots * load);
    const points = left
      .toSorted((first, second) => placeOf(first) - placeOf(second))
      .flatMap((item) =>
        right.filter((other) => placeOf(other) === placeOf(item)).map((other) => makeWin(result, item, other)),
      );
    const wins = points.filter((each) => isDecided(each.ratio));
    /** The largest win of the table that won `like`. */
    function best(like: Win, others: Win[]): Win {
      const own = others.filter((other) => winnerOf(other) === winnerOf(like));
      return byMerit([like, ...own], ({ ratio }) => [ratio.ratio])[0] ?? like;
    }
    return wins.slice(1).flatMap((first, index): Crossover[] => {
      const last = at(wins, index);
      if (winnerOf(last) === winnerOf(first)) return [];
      const before = best(last, wins.slice(0, index));
      const after = best(first, wins.slice(index + 1));
      const weight = Math.log(before.ratio.ratio) * Math.log(after.ratio.ratio);
      return [
        { axis, ...narrow(points.slice(points.indexOf(last), points.indexOf(first) + 1)), before, after, weight },
      ];
    });
  }

  const measured = cases.filter(isMeasured);
  const sweeps = { load: groupIntoSweeps(measured, 'load'), size: splitIntoGroups(measured, sizeSweepKey) };
  return (['load', 'size'] as const)
    .flatMap((axis) =>
      sweeps[axis].flatMap((sweep) =>
        allPairs(splitIntoGroups(sweep, tableLabel)).flatMap(([left, right]) => between(axis, left, right)),
      ),
    )
    .sort((left, right) => right.weight - left.weight);
}
