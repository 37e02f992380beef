// Which comparisons the findings lead with.

import { at, lastOf } from '../../common/collections.ts';
import { tableLabel, traitsOf, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { compareAllPairs, type Ratio } from '../statistics/comparisons.ts';
import { isDecided } from '../statistics/verdict.ts';
import { bestForms } from './forms.ts';
import { isReference, rankGroups } from './ranking.ts';
import {
  byMerit,
  hasOwnKeys,
  isAskedAbout,
  isOutOfReach,
  isOwnTable,
  leadingSweep,
  mainCases,
  oneTableCases,
  probeExtremes,
  typicalCases,
} from './subject.ts';

export const MAX_WINS = 5;
/** The gaps of everyday workloads come first, unless they are narrower than this. */
const WIDE = 1.2;

export interface Win {
  winner: MeasuredCase;
  loser: MeasuredCase;
  /** The loser's time over the winner's. */
  ratio: Ratio;
}

export function makeWin(result: Result, left: MeasuredCase, right: MeasuredCase): Win {
  const { ratio } = compareAllPairs(result);
  const isLeftFaster = ratio(left, right).ratio < 1;
  const winner = isLeftFaster ? left : right;
  const loser = isLeftFaster ? right : left;
  return { winner, loser, ratio: ratio(loser, winner) };
}

/** The groups of two or more timed cases, each with its fastest first, and with each scheme in its best form. */
const groupsIn = (result: Result, cases: readonly CaseResult[]): MeasuredCase[][] =>
  rankGroups(result, cases).flatMap(({ ranked }) => (ranked.length > 1 ? [bestForms(result, ranked)] : []));

/** The textbook's two claims: that cache lines outweigh probes in a large table, and that clusters slow a full one. */
function textbookWins(result: Result): Win[] {
  return (['size', 'load'] as const).flatMap((over) => {
    const extremes = probeExtremes(result, leadingSweep(result, over)?.points.at(-1) ?? []);
    return extremes ? makeWin(result, ...extremes) : [];
  });
}

/** The user's table against its strongest rival, and the reference against every other. */
function askedWins(result: Result, group: MeasuredCase[]): Win[] {
  return group
    .filter((item) => isAskedAbout(result, item))
    .flatMap((item) =>
      group
        .filter((other) => other.table !== item.table)
        .slice(0, isOwnTable(result, item) ? 1 : undefined)
        .map((other) => makeWin(result, item, other)),
    );
}

/** The table that is built for speed, against the best of the main tables where they hold the most keys. */
function fastestWin(result: Result, main: ReadonlySet<CaseResult>): Win[] {
  const wins = groupsIn(result, typicalCases(result.cases)).flatMap((group) => {
    const fastest = group.find((item) => !main.has(item) && traitsOf(result, item.table)?.role === 'fastest');
    const rival = group.find((item) => main.has(item));
    return fastest && rival && workloadTraits(rival).isEveryday ? makeWin(result, fastest, rival) : [];
  });
  return byMerit(decided(wins), ({ winner }) => [winner.workload === 'hit', winner.entries ?? 0]).slice(0, 1);
}

const decided = (wins: readonly Win[]): Win[] => wins.filter(({ ratio }) => isDecided(ratio));

/** Adds the decided wins that bring a new winner or a new workload, in their order. */
function withNew(chosen: readonly Win[], wins: readonly Win[]): Win[] {
  const all = decided(chosen);
  for (const win of decided(wins)) {
    const isNew = (kindOf: (item: MeasuredCase) => string): boolean =>
      all.every(({ winner }) => kindOf(winner) !== kindOf(win.winner));
    if (isNew((item) => workKey(item)) && (isNew(tableLabel) || isNew((item) => item.workload))) all.push(win);
  }
  return all;
}

/** The decided wins that a reader would ask about, the most important first. */
function chosenWins(result: Result): Win[] {
  const ofOneTable = oneTableCases(result);
  const main = mainCases(result, ofOneTable.length > 0 ? ofOneTable : result.cases);
  const groups = groupsIn(result, main);
  const isOwnKeys = ({ winner }: Win): boolean => hasOwnKeys(result, winner);
  const asked = groups.flatMap((group) => askedWins(result, group));
  const bestAsked = byMerit(asked, (win) => [isOwnKeys(win), isOwnWin(result, win), win.ratio.ratio]);
  if (asked.length > 0) return withNew([], bestAsked);

  const maxTables = Math.max(...groups.map((group) => group.length));
  const widest = byMerit(
    groups.map((group) => ({ ...makeWin(result, at(group, 0), lastOf(group)), tables: group.length })),
    (win) => [
      isOwnKeys(win),
      Boolean(workloadTraits(win.winner).isEveryday) && win.ratio.ratio >= WIDE,
      win.tables === maxTables,
      win.ratio.ratio,
    ],
  );
  const first = withNew([], widest.filter(isOwnKeys));
  const textbook = textbookWins(result).filter(({ winner }) =>
    first.every((own) => workKey(own.winner) !== workKey(winner)),
  );
  return withNew([...first, ...textbook], widest).toSpliced(MAX_WINS - 1, 0, ...fastestWin(result, new Set(main)));
}

export const isOwnWin = (result: Result, { winner, loser }: Win): boolean =>
  isOwnTable(result, winner) || isOwnTable(result, loser);

/** The run's pairs that its reader could choose between, and with a reference only those that it is in. */
export function askedPairs(result: Result): [MeasuredCase, MeasuredCase][] {
  const { reference } = result.run;
  return compareAllPairs(result)
    .pairs.filter((pair) => reference === null || pair.some((item) => isReference(item, reference)))
    .filter((pair) => !pair.some((item) => isOutOfReach(result, item)));
}

/** Where none of the chosen pairs was decided, the run's largest decided win. */
export function leadingWins(result: Result): Win[] {
  const chosen = chosenWins(result);
  if (chosen.length > 0) return chosen.slice(0, MAX_WINS);
  const others = askedPairs(result).map((pair) => makeWin(result, ...pair));
  return byMerit(decided(others), (win) => [isOwnWin(result, win), win.ratio.ratio]).slice(0, 1);
}
