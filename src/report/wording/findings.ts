// The findings in words, for the terminal, the page and Markdown alike.

import { compareAllPairs, type Ratio } from '../../analysis/statistics/comparisons.ts';
import { reportedTime } from '../../analysis/statistics/estimate.ts';
import { percent } from '../../analysis/statistics/verdict.ts';
import type { Crossover } from '../../analysis/summary/crossovers.ts';
import { collectFindings, type Finding, NEAR_TEXTBOOK } from '../../analysis/summary/findings.ts';
import { levelOfGroup } from '../../analysis/summary/overview.ts';
import { hasOwnKeys, holdsAskedLoad, isPlain, tellingConditions } from '../../analysis/summary/subject.ts';
import type { Win } from '../../analysis/summary/wins.ts';
import { at, unique } from '../../common/collections.ts';
import { formatLoad, formatNumber, formatRatio, plural } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { describeCrossing } from './crossings.ts';
import { qualified } from './left-out.ts';
import { describeCause, describeCaveats, describeCollidingKeys, describeCollision } from './reasons.ts';
import {
  capitalised,
  describeConditions,
  describeKeys,
  describeLevel,
  describeLoads,
  describeOtherDifference,
  describePause,
  describeSettings,
  describeTimes,
  interval,
  list,
  operationOf,
  SETTING_WORDS,
  type Statement,
  sentences,
  verbOf,
} from './words.ts';

/** From this load up, how full the tables are says more about their times than how large they are. */
const HIGH_LOAD = 0.7;

const OF_REPLAYS = {
  'out-of-reach': {
    headline: 'This trace is from a JavaScript program, so only JavaScript tables are compared here.',
    detail: 'The times of the others leave out the call from JavaScript; js-tuned shows what a Node program can get.',
  },
  javascript: {
    headline: 'This trace is from a JavaScript program, which can use only JavaScript tables.',
    detail: 'Add --table js-map,js-tuned to see what it could gain.',
  },
  conditions: {
    headline: 'A real program also pays for fresh memory and for cache pressure.',
    detail: 'Add --fresh-memory no,yes --pressure 0,32M to see whether the winner depends on them.',
  },
};

/** "in memory", "in the L2 cache", or where that is not known "with 1.01M keys". */
function describeSize(result: Result, cases: readonly CaseResult[]): string {
  const level = levelOfGroup(result, cases);
  return level && level.kind !== 'cache-or-memory' ? describeLevel(level) : `with ${describeKeys(at(cases, 0))}`;
}

/** The one thing that most sets these cases apart, and the conditions that the run varies, as the first words of a headline. */
export function describeSubject(result: Result, cases: readonly CaseResult[], isAboutSize = false): string {
  const item = at(cases, 0);
  const conditions = describeSettings(item, tellingConditions(result, item));
  if (!isPlain(item) && item.workload !== 'trace') return capitalised(conditions);
  const isFull = item.load >= HIGH_LOAD && cases.every(holdsAskedLoad);
  const subject =
    (item.concurrent && `on ${plural(item.threads, 'thread')}`) ||
    (!isAboutSize &&
      item.keys !== 'uniform' &&
      (hasOwnKeys(result, item) ? `on ${item.keys}` : SETTING_WORDS.keys.of(item))) ||
    (!isAboutSize && isFull && `at load ${formatLoad(item.load)}`) ||
    describeSize(result, cases);
  return capitalised(conditions ? `${subject}, ${conditions}` : subject);
}

/** "7.55M u32 keys, load 0.45; 2.1x to 2.4x" */
export function describeScope(cases: readonly CaseResult[], ratio?: Ratio, whose = ''): string {
  const interval = ratio?.low && ratio.high && `${formatRatio(ratio.low)}x to ${formatRatio(ratio.high)}x${whose}`;
  const place = [describeKeys(at(cases, 0)), describeLoads(cases)].filter(Boolean).join(', ');
  return interval ? `${place}; ${interval}` : place;
}

const beats = ({ winner, loser, ratio }: Win): string =>
  `${tableLabel(winner)} ${verbOf(winner)} ${formatRatio(ratio.ratio)}x faster than ${tableLabel(loser)}`;

function describeFlip(crossing: Crossover, result: Result): Statement {
  const wins = [crossing.before, crossing.after];
  const scope = wins.map(({ winner, loser, ratio }) => describeScope([winner, loser], ratio)).join('. Then ');
  return { ...describeCrossing(crossing, result), scope };
}

function describeTie(pairs: [MeasuredCase, MeasuredCase][], result: Result): Statement {
  const { ratio, threshold } = compareAllPairs(result);
  const open = pairs.map((pair) => ratio(...pair)).filter(({ verdict }) => verdict !== 'same');
  const names = list(unique(pairs.flatMap((pair) => pair.toReversed()).map(tableLabel)));
  const [first] = open;
  if (first)
    return {
      headline: `No winner is known among ${names}.`,
      detail: `${open.length} of ${plural(pairs.length, 'pair')} stayed inconclusive${first.reason ? `: ${first.reason}` : ''}.`,
    };
  const difference = describeOtherDifference(pairs);
  return {
    headline: `${names} ${difference ? 'have the same mean time' : 'are the same'} to within ${percent(threshold)}${difference}.`,
  };
}

function wordFinding(finding: Finding, result: Result): Statement {
  switch (finding.kind) {
    case 'win': {
      const { winner, loser, ratio, cause, caveats } = finding;
      return {
        headline: `${describeSubject(result, [winner, loser])}, ${beats(finding)}.`,
        detail: sentences(describeCause(cause, finding), describeCaveats(caveats)),
        scope: describeScope([winner, loser], ratio),
      };
    }
    case 'collision':
      return {
        headline: `${tableLabel(finding.item)} is slow here because its hash collides ${describeCollidingKeys(finding)}.`,
        detail: describeCollision(finding, result),
        scope: describeScope([finding.item]),
      };
    case 'flip':
      return describeFlip(finding, result);
    case 'upset': {
      const { before, condition, winner, loser, ratio } = finding;
      const way = (item: CaseResult): string => describeSettings(item, tellingConditions(result, item));
      return {
        headline: `The winner depends on ${SETTING_WORDS[condition].name}.`,
        detail: `${capitalised(way(before.work))}, ${list(before.leaders.map(tableLabel), 'disjunction')} is fastest, but ${way(winner)}, ${beats(finding)}.`,
        scope: describeScope([winner, loser], ratio),
      };
    }
    case 'no-upset':
      return {
        headline: `The winner does not depend on ${SETTING_WORDS[finding.condition].name}.`,
        detail: `${list(unique(finding.winners.map(tableLabel)))} won ${finding.winners.length > 1 ? 'the same comparisons ' : ''}each way.`,
      };
    case 'time': {
      const { item } = finding;
      const ends = interval(reportedTime(item));
      return {
        headline: `${describeSubject(result, [item])}, ${operationOf(item)} takes ${formatNumber(item.nsPerOp.median)} ns in ${tableLabel(item)}.`,
        scope: describeScope([item]) + (ends ? `; ${ends} ns` : ''),
      };
    }
    case 'tie':
      return describeTie(finding.pairs, result);
    case 'peer': {
      const { matches, mean, counted, bytes } = finding.summary;
      const { kernel, peer } = at(matches, 0);
      return {
        headline: `Overall, ${kernel.table} takes ${describeTimes(mean)} as long as ${peer.table}.`,
        detail: describeCaveats(finding.caveats),
        scope: `a geometric mean over ${counted} cases${bytes ? `, in ${formatRatio(bytes)}x the bytes` : ''}`,
      };
    }
    case 'pauses': {
      const { min, max } = finding;
      return {
        headline: `While growing, ${tableLabel(max)} pauses for up to ${describePause(max)}, and ${tableLabel(min)} for ${describePause(min)}.`,
        scope: sentences(describeKeys(min), describeConditions(min)),
      };
    }
    case 'probes': {
      const { item, mean, expected, seeds, agrees } = finding;
      if (agrees)
        return {
          headline: "The probe counts are the textbook's.",
          scope: `${item.hash === 'mix' ? 'with the hash mix, ' : ''}to within ${percent(NEAR_TEXTBOOK)} and the luck of the seeds`,
        };
      return {
        headline: `${tableLabel(item)} makes ${formatRatio(mean / expected)} times the textbook's probes.`,
        detail: `${capitalised(operationOf(item))} makes ${formatNumber(mean)}, and the textbook predicts ${formatNumber(expected)}.`,
        scope: `${describeScope([item])}; ${plural(seeds, 'seed')}`,
      };
    }
    case 'theorems':
      return finding.broken.length > 0
        ? { headline: `The theory does not hold in ${list(finding.broken)}.` }
        : { headline: `All ${plural(finding.count, 'experiment')} agree with the theory.` };
    case 'replay':
      return OF_REPLAYS[finding.what];
  }
}

/** The cases that a finding gives a verdict on. */
function judgedBy(finding: Finding): CaseResult[] {
  if ('winner' in finding) return [finding.winner];
  if (finding.kind === 'no-upset') return finding.winners;
  if (finding.kind === 'flip') return [finding.before.winner, finding.after.winner];
  if (finding.kind === 'tie') return finding.pairs.flat();
  if (finding.kind === 'peer') return finding.summary.matches.map(({ kernel }) => kernel);
  return finding.kind === 'time' || finding.kind === 'collision' ? [finding.item] : [];
}

export const describeFinding = (finding: Finding, result: Result): Statement =>
  qualified(wordFinding(finding, result), judgedBy(finding));

export const describeFindings = (result: Result): Statement[] =>
  collectFindings(result).map((finding) => describeFinding(finding, result));
