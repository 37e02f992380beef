// Whether the same table wins each group on every machine.

import { groupBy } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { type Ranking, rankingsOf } from '../summary/ranking.ts';
import { list } from '../wording/words.ts';

/** Each group is in one of these lists, as a ranking for each machine. */
export interface Winners {
  /** No table was unbeaten on every machine. */
  changed: Ranking[][];
  agreed: Ranking[][];
  /** Some run could not tell the tables apart. */
  undecided: Ranking[][];
}

const isUndecided = ({ leaders, ranked }: Ranking): boolean => leaders.length === ranked.length || leaders.length === 0;

/** Of each group that all the runs ranked, among the tables that all of them ran. */
export function winnersOf(results: readonly Result[]): Winners {
  const ran = results.map(({ cases }) => new Set(cases.filter(isMeasured).map((item) => item.id)));
  const rankings = results.flatMap((result) =>
    rankingsOf(
      result,
      result.cases.filter((item) => ran.every((ids) => ids.has(item.id))),
    ),
  );
  const leaders = (ranking: Ranking): string[] => ranking.leaders.map(tableLabel);
  const winners: Winners = { changed: [], agreed: [], undecided: [] };
  for (const group of groupBy(rankings, (ranking) => workKey(ranking.work)).values()) {
    if (group[0].ranked.length < 2 || group.length < results.length) continue;
    const agrees = leaders(group[0]).some((name) => group.every((ranking) => leaders(ranking).includes(name)));
    winners[group.some(isUndecided) ? 'undecided' : agrees ? 'agreed' : 'changed'].push(group);
  }
  return winners;
}

export const describeLeaders = (ranking: Ranking): string =>
  isUndecided(ranking) ? 'no winner' : list(ranking.leaders.map(tableLabel).sort(), 'disjunction');
