// Whether the same table wins each group on every machine.

import { groupBy } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { type Ranking, rankGroups } from '../summary/ranking.ts';
import { makeWin, type Win } from '../summary/wins.ts';

/** One group on each machine. `outsider` is the win, over all its leaders, of a table that some other run lacks. */
export type Standings = { ranking: Ranking; outsider?: Win }[];

/** Each group is in one of these lists. */
export interface Winners {
  /** No table was unbeaten on every machine. */
  changed: Standings[];
  agreed: Standings[];
  /** Some run could not tell the tables apart. */
  undecided: Standings[];
}

export const isUndecided = ({ leaders, ranked }: Ranking): boolean =>
  leaders.length === ranked.length || leaders.length === 0;

function classify(group: Standings): keyof Winners {
  if (group.some(({ ranking }) => isUndecided(ranking))) return 'undecided';
  const leaders = group.map(({ ranking }) => ranking.leaders.map(tableLabel));
  const agrees = leaders.flat().some((name) => leaders.every((own) => own.includes(name)));
  return agrees ? 'agreed' : 'changed';
}

/** Of each group that all the runs ranked, among the tables that all of them ran. */
export function compareWinners(results: readonly Result[]): Winners {
  const ran = results.map(({ cases }) => new Set(cases.filter(isMeasured).map((item) => item.id)));
  const standings = results.flatMap((result) => {
    const whole = new Map(rankGroups(result).map(({ work, ranked }) => [workKey(work), ranked]));
    const common = result.cases.filter((item) => ran.every((ids) => ids.has(item.id)));
    return rankGroups(result, common).map((ranking) => {
      const { work, leaders, ratio } = ranking;
      const faster = whole
        .get(workKey(work))
        ?.find((item) => leaders.every((leader) => ratio(item, leader).verdict === 'faster'));
      return { ranking, outsider: faster && leaders[0] && makeWin(result, faster, leaders[0]) };
    });
  });
  const winners: Winners = { changed: [], agreed: [], undecided: [] };
  for (const group of groupBy(standings, ({ ranking }) => workKey(ranking.work)).values()) {
    if (group[0].ranking.ranked.length < 2 || group.length < results.length) continue;
    winners[classify(group)].push(group);
  }
  return winners;
}
