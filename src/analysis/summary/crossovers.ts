// Where two tables change places as they get larger or fuller.

import { at, splitIntoGroups } from '../../common/collections.ts';
import { isMeasured, tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { allPairs } from '../statistics/comparisons.ts';
import { isDecided } from '../statistics/verdict.ts';
import { byMerit, groupIntoSweeps } from './subject.ts';
import { makeWin, type Win } from './wins.ts';

export interface Crossover {
  axis: 'slots' | 'load';
  /** The last decided point before the change, and the first after it. */
  between: [MeasuredCase, MeasuredCase];
  /** Each table's largest win on its own side. */
  before: Win;
  after: Win;
  /** The larger, the more each of the two gains at its best on its own side. */
  weight: number;
}

/** The weightiest first. */
export function findCrossovers(result: Result, cases: readonly CaseResult[]): Crossover[] {
  function between(axis: Crossover['axis'], left: MeasuredCase[], right: MeasuredCase[]): Crossover[] {
    const wins = left
      .toSorted((first, second) => first[axis] - second[axis])
      .flatMap((item) =>
        right.filter((other) => other[axis] === item[axis]).map((other) => makeWin(result, item, other)),
      )
      .filter((each) => isDecided(each.ratio));
    /** The largest win of the table that won `like`. */
    function best(like: Win, others: Win[]): Win {
      const own = others.filter(({ winner }) => tableLabel(winner) === tableLabel(like.winner));
      return byMerit([like, ...own], ({ ratio }) => [ratio.ratio])[0] ?? like;
    }
    return wins.slice(1).flatMap((first, index): Crossover[] => {
      const last = at(wins, index);
      if (tableLabel(last.winner) === tableLabel(first.winner)) return [];
      const before = best(last, wins.slice(0, index));
      const after = best(first, wins.slice(index + 1));
      const weight = Math.log(before.ratio.ratio) * Math.log(after.ratio.ratio);
      return [{ axis, between: [last.winner, first.winner], before, after, weight }];
    });
  }

  return (['load', 'slots'] as const)
    .flatMap((axis) =>
      groupIntoSweeps(cases.filter(isMeasured), axis).flatMap((sweep) =>
        allPairs(splitIntoGroups(sweep, tableLabel)).flatMap(([left, right]) => between(axis, left, right)),
      ),
    )
    .sort((left, right) => right.weight - left.weight);
}
