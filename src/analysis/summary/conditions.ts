// Whether the winner changes when the same work is measured another way, such as in many maps or in fresh memory.
import { at, groupBy, splitIntoGroups } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { type Ranking, rankGroups } from './ranking.ts';
import { byMerit, CONDITIONS, type Condition, isOutOfReach } from './subject.ts';
import { isOwnWin, makeWin, type Win } from './wins.ts';

export type Dependence = { condition: Condition } /** `before` is the way of measuring in which the loser led. */ & (
  | ({ kind: 'upset'; before: Ranking } & Win)
  /** The winner of each comparison that was made in several ways. */
  | { kind: 'no-upset'; winners: MeasuredCase[] }
);

/** For each piece of work that was measured in several ways, a ranking for each way, of the tables that ran in all. */
function findContrasts(result: Result, condition: Condition): Ranking[][] {
  const timed = result.cases.filter(isMeasured).filter((item) => !isOutOfReach(result, item));
  const works = groupBy(timed, (item) => workKey({ ...item, [condition]: undefined }));
  return [...works.values()].flatMap((cases) => {
    const ways = groupBy(cases, (item) => workKey(item)).size;
    const shared = splitIntoGroups(cases, tableLabel).filter((own) => own.length === ways);
    if (ways < 2 || shared.length < 2) return [];
    return [byMerit(rankGroups(result, shared.flat()), ({ work }) => [-Number(work[condition] ?? 0)])];
  });
}

const leaderLabels = ({ leaders }: Ranking): string[] => leaders.map(tableLabel);

/** Where no table leads both ways: how the first way's leader is beaten in the second. */
function upset(result: Result, before: Ranking, after: Ranking): Win | undefined {
  if (leaderLabels(before).some((name) => leaderLabels(after).includes(name))) return undefined;
  const loser = after.ranked.find((item) => tableLabel(item) === leaderLabels(before)[0]);
  const winner = loser && after.ranked.find((item) => after.ratio(item, loser).verdict === 'faster');
  return winner && makeWin(result, winner, loser);
}

function dependenceOn(result: Result, condition: Condition): Dependence[] {
  const contrasts = findContrasts(result, condition);
  const upsets = contrasts.flatMap((ways) =>
    ways.flatMap((before, index) =>
      ways.slice(index + 1).flatMap((after) => {
        const win = upset(result, before, after);
        return win ? [{ before, ...win }] : [];
      }),
    ),
  );
  const [worst] = byMerit(upsets, (win) => [isOwnWin(result, win), win.ratio.ratio]);
  if (worst) return [{ kind: 'upset', condition, ...worst }];
  const isKept = (ways: Ranking[]): boolean =>
    ways.every(({ winner }) => winner && tableLabel(winner) === leaderLabels(at(ways, 0))[0]);
  const winners = contrasts.filter(isKept).flatMap((ways) => at(ways, 0).winner ?? []);
  // A comparison without a winner shows nothing either way.
  return winners.length > 0 && winners.length === contrasts.length ? [{ kind: 'no-upset', condition, winners }] : [];
}

export const findDependences = (result: Result): Dependence[] =>
  CONDITIONS.flatMap((condition) => dependenceOn(result, condition));
