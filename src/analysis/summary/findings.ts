// What a run found, as data. ../wording/findings.ts puts it into words.

import { sampleStandardDeviation } from 'simple-statistics';
import { at, splitIntoGroups, unique } from '../../common/collections.ts';
import { casesOf, isBatched, isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { type Collision, findCollision } from '../model/collisions.ts';
import { type Cause, findCause } from '../model/reasons.ts';
import { type Caveat, findCaveats } from './caveats.ts';
import { type Dependence, findDependences } from './conditions.ts';
import { type Crossover, findCrossovers } from './crossovers.ts';
import { unequalPauses } from './extremes.ts';
import { type PeerSummary, peerSummaries } from './peers.ts';
import { isReference } from './ranking.ts';
import {
  byMerit,
  isJavaScript,
  isLoggedInJavaScript,
  isOutOfReach,
  isPlain,
  mainCases,
  typicalCases,
} from './subject.ts';
import { askedPairs, leadingWins, MAX_WINS, type Win } from './wins.ts';

/** A flip by less than this on each side is mentioned only if it is the run's largest. */
const NOTABLE_FLIP = 1.15;
/** Probes within this share of the textbook's agree with it. */
export const NEAR_TEXTBOOK = 0.03;
const MAX_COLLISIONS = 3;

export type Finding =
  | ({ kind: 'win'; cause: Cause; caveats: Caveat[] } & Win)
  | ({ kind: 'collision' } & Collision)
  | ({ kind: 'flip' } & Crossover)
  | Dependence
  /** A case with nothing to compare it with. */
  | { kind: 'time'; item: MeasuredCase }
  /** The pairs of a run in which no table won. */
  | { kind: 'tie'; pairs: [MeasuredCase, MeasuredCase][] }
  | { kind: 'peer'; summary: PeerSummary; caveats: Caveat[] }
  | { kind: 'pauses'; min: CaseResult; max: CaseResult }
  /** The case whose probes are furthest from the textbook's. */
  | { kind: 'probes'; item: MeasuredCase; mean: number; expected: number; seeds: number; agrees: boolean }
  | { kind: 'theorems'; broken: string[]; count: number }
  /** What a replay should also be run with, or that some of its tables are out of its program's reach. */
  | { kind: 'replay'; what: 'javascript' | 'conditions' | 'out-of-reach' };

function explained(result: Result, win: Win): Finding {
  const { winner, loser } = win;
  return { kind: 'win', ...win, cause: findCause(result, winner, loser), caveats: findCaveats(result, winner, loser) };
}

/** The worst case of each table whose hash collides. */
function collisions(result: Result): Finding[] {
  const all = result.cases.filter(isMeasured).flatMap((item) => findCollision(result, item) ?? []);
  const worstFirst = byMerit(all, ({ own, expected, uniform }) => [own / (expected ?? uniform ?? own)]);
  return splitIntoGroups(worstFirst, ({ item }) => tableLabel(item))
    .slice(0, MAX_COLLISIONS)
    .map(([worst]) => ({ kind: 'collision', ...worst }));
}

function flips(result: Result): Finding[] {
  const { reference } = result.run;
  const all = findCrossovers(result, mainCases(result, typicalCases(result.cases))).filter(
    ({ before }) => reference === null || [before.winner, before.loser].some((item) => isReference(item, reference)),
  );
  return splitIntoGroups(all, ({ axis }) => axis)
    .map(([first]) => ({ kind: 'flip' as const, ...first }))
    .filter(({ weight }, index) => index === 0 || weight >= Math.log(NOTABLE_FLIP) ** 2);
}

function withoutWinner(result: Result): Finding[] {
  const pairs = askedPairs(result);
  if (pairs.length > 0) return [{ kind: 'tie', pairs }];
  return result.cases
    .filter(isMeasured)
    .slice(0, MAX_WINS)
    .map((item) => ({ kind: 'time', item }));
}

/** A gap counts only beyond the luck of the seeds. One seed says nothing of a small table. */
function theoryGap(result: Result): Finding[] {
  const gaps = result.cases.filter(isMeasured).flatMap((item) => {
    const { mean = 0, expected, byDraw = [] } = item.probes ?? {};
    const seeds = Math.max(byDraw.length, 1);
    if (!expected || !isPlain(item) || item.slots < (seeds > 1 ? 2 ** 10 : 2 ** 14)) return [];
    const luck = seeds > 1 ? (3 * sampleStandardDeviation(byDraw)) / Math.sqrt(seeds) / expected : 0;
    return { item, mean, expected, seeds, beyondLuck: Math.abs(mean / expected - 1) - luck };
  });
  const [worst] = byMerit(gaps, ({ item, beyondLuck }) => [item.hash === 'mix', beyondLuck]);
  return worst && !findCollision(result, worst.item)
    ? [{ kind: 'probes', ...worst, agrees: worst.beyondLuck <= NEAR_TEXTBOOK }]
    : [];
}

/** Where the tables that grew differ much in their longest pause. */
function pauses({ cases }: Result): Finding[] {
  const grown = typicalCases(cases).filter((item) => item.workload === 'grow');
  const pairs = splitIntoGroups(grown, (item) => workKey(item)).flatMap((group) => {
    const { min, max } = unequalPauses(group) ?? {};
    return min && max ? { kind: 'pauses' as const, min, max } : [];
  });
  return byMerit(pairs, ({ max }) => [max.longestPauseNs ?? 0]).slice(0, 1);
}

/** The strongest peer, over the suite that is made for the question if it ran: others' cases would weight the mean by chance. */
function againstPeer(result: Result): Finding[] {
  const suite = result.suites.find(({ chart }) => chart === 'ratio');
  const cases = typicalCases(suite?.cases.length ? casesOf(result, suite) : result.cases);
  const summary = peerSummaries(result, cases).find(({ counted, mean }) => counted > 1 && mean.low !== null);
  if (!summary) return [];
  const { kernel, peer } = summary.matches.find((match) => isBatched(result, match.kernel)) ?? at(summary.matches, 0);
  const caveats = findCaveats(result, kernel, peer).filter(({ kind }) => kind !== 'deferred');
  return [{ kind: 'peer', summary, caveats }];
}

/** The most important first. */
export function collectFindings(result: Result): Finding[] {
  const wins = leadingWins(result).map((win) => explained(result, win));
  const replays = result.cases.filter((item) => item.workload === 'trace' && isMeasured(item));
  const logged = replays.filter((item) => isLoggedInJavaScript(result, item));
  // A table that was named and could not run need not be suggested again.
  const usable = unique(result.cases.filter((item) => isJavaScript(result, item)).map(tableLabel));
  const broken = result.experiments.filter(({ holds }) => !holds).map(({ id }) => id);
  const theorems: Finding = { kind: 'theorems', broken, count: result.experiments.length };
  const isOnlyPlain = replays.length > 0 && !replays.some((item) => item.freshMemory || item.pressure);
  const hasUnusable = logged.some((item) => isOutOfReach(result, item));
  const only = (isDue: boolean, finding: Finding): Finding[] => (isDue ? [finding] : []);
  return [
    ...only(logged.length > 0 && usable.length < 2, { kind: 'replay', what: 'javascript' }),
    ...collisions(result),
    ...(wins.length > 0 ? wins : withoutWinner(result)),
    ...only(hasUnusable, { kind: 'replay', what: 'out-of-reach' }),
    ...only(broken.length > 0, theorems),
    ...findDependences(result),
    ...only(isOnlyPlain, { kind: 'replay', what: 'conditions' }),
    ...againstPeer(result),
    ...(wins.length > 0 ? flips(result) : []),
    ...pauses(result),
    ...theoryGap(result),
    ...only(result.experiments.length > 0 && broken.length === 0, theorems),
  ];
}
