// Whether the winner changes when the same work is measured another way, such as in many maps or in fresh memory.
import { at, splitIntoGroups } from '../../common/collections.ts';
import type { EffectAxis } from '../../results/axes.ts';
import { isMeasured, NO_HASH, OWN_HASH, tableLabel, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { withoutSettings } from '../../results/settings.ts';
import { type Ranking, rankGroups } from './ranking.ts';
import { byMerit, CONDITIONS, type Condition, isOutOfReach } from './subject.ts';
import { isOwnWin, makeWin, type Win } from './wins.ts';

export type Outcome =
  /** `before` is the way of measuring in which the loser led. */
  | ({ kind: 'upset'; before: Ranking } & Win)
  /** The winner of each comparison that was made in several ways. */
  | { kind: 'no-upset'; winners: MeasuredCase[] };

export type Dependence = { condition: Condition } & Outcome;

type Way = Condition | EffectAxis;

/** Where the hash is what varies, a table is the same one under each. */
export const rivalName = (item: MeasuredCase, way: Way): string => (way === 'hash' ? item.table : tableLabel(item));

/** For each piece of work that was measured in several ways, a ranking for each way, of the tables that ran in all. */
export function findContrasts(result: Result, way: Way): Ranking[][] {
  const timed = result.cases.filter(isMeasured).filter((item) => !isOutOfReach(result, item));
  // A table with a hash of its own is a rival under every hash.
  const hasFixedHash = (item: MeasuredCase): boolean => way === 'hash' && [OWN_HASH, NO_HASH].includes(item.hash);
  const byWay = (cases: readonly MeasuredCase[]): MeasuredCase[][] =>
    splitIntoGroups(cases, (item) => (way === 'hash' ? item.hash : workKey(item)));
  return splitIntoGroups(timed, (item) => workKey(withoutSettings(item, [way]))).flatMap((cases) => {
    const fixed = cases.filter(hasFixedHash);
    const varying = cases.filter((item) => !hasFixedHash(item));
    const ways = byWay(varying).length;
    const shared = splitIntoGroups(varying, (item) => rivalName(item, way)).filter((own) => own.length === ways);
    if (ways < 2 || shared.length === 0 || shared.length + fixed.length < 2) return [];
    const rankings = byWay(shared.flat()).flatMap((same) => rankGroups(result, [...same, ...fixed]));
    const isAsGiven = result.run.varied?.includes(way) || way === 'hash';
    return [isAsGiven ? rankings : byMerit(rankings, ({ work }) => [-Number(work[way] ?? 0)])];
  });
}

/** Where no table leads both ways: how the first way's leader is beaten in the second. */
function upset(result: Result, way: Way, before: Ranking, after: Ranking): Win | undefined {
  const leaders = before.leaders.map((item) => rivalName(item, way));
  if (after.leaders.some((item) => leaders.includes(rivalName(item, way)))) return undefined;
  const loser = after.ranked.find((item) => rivalName(item, way) === leaders[0]);
  const winner = loser && after.ranked.find((item) => after.ratio(item, loser).verdict === 'faster');
  return winner && makeWin(result, winner, loser);
}

/** Undefined where the winner is neither known to change nor known to stay. */
export function judgeContrasts(result: Result, way: Way, contrasts: readonly Ranking[][]): Outcome | undefined {
  const upsets = contrasts.flatMap((ways) =>
    ways.flatMap((before, index) =>
      ways.slice(index + 1).flatMap((after) => {
        const win = upset(result, way, before, after);
        return win ? [{ before, ...win }] : [];
      }),
    ),
  );
  const [worst] = byMerit(upsets, (win) => [isOwnWin(result, win), win.ratio.ratio]);
  if (worst) return { kind: 'upset', ...worst };
  // Without an upset, ways that each have a winner all have the same one. A comparison without a winner shows nothing either way.
  const winners = contrasts
    .filter((ways) => ways.every(({ winner }) => winner))
    .flatMap((ways) => at(ways, 0).winner ?? []);
  return winners.length > 0 && winners.length === contrasts.length ? { kind: 'no-upset', winners } : undefined;
}

/** A setting whose values took turns is left out, since the run opens with it. */
export const findDependences = (result: Result): Dependence[] =>
  CONDITIONS.filter((condition) => !result.run.varied?.includes(condition)).flatMap((condition) => {
    const outcome = judgeContrasts(result, condition, findContrasts(result, condition));
    return outcome ? { condition, ...outcome } : [];
  });
