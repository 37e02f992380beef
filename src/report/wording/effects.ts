// The effects of settings, in words.
import { compareAllPairs } from '../../analysis/statistics/comparisons.ts';
import type { Effect } from '../../analysis/statistics/effects.ts';
import { isDecided, percent, timeToDecide } from '../../analysis/statistics/verdict.ts';
import { rivalName } from '../../analysis/summary/conditions.ts';
import {
  type Change,
  findRefusals,
  type SettingSummary,
  summariseSettings,
  variedAxes,
} from '../../analysis/summary/effects.ts';
import { byMerit, CONDITIONS, isAskedAbout } from '../../analysis/summary/subject.ts';
import { at, groupBy, unique } from '../../common/collections.ts';
import { formatLoad, formatNumber, formatRatio } from '../../common/units.ts';
import { type EffectAxis, VARIANTS } from '../../results/axes.ts';
import { askedLoad, tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { qualified } from './left-out.ts';
import {
  capitalised,
  describeKeys,
  describeTimes,
  list,
  listAll,
  operationOf,
  type Statement,
  sentences,
} from './words.ts';

/** A sentence names this many tables. The table of effects has them all. */
const MAX_NAMED = 6;

type Setting = EffectAxis | (typeof CONDITIONS)[number];

export function nameSetting(axis: EffectAxis): string {
  return axis === 'load' || axis === 'hash' ? `the ${axis}` : VARIANTS[axis].name;
}

/** "in huge pages", "at load 0.9" or "with the hash mix". */
export function describeValue(item: CaseResult, setting: Setting): string {
  if (setting === 'load') return `${item.byEntries ? 'with room for load' : 'at load'} ${formatLoad(askedLoad(item))}`;
  return setting === 'hash' ? `with the hash ${item.hash}` : VARIANTS[setting].words(item[setting]);
}

/** The values that a case has of the other settings that matter in this run. Its hash is in its label. */
function describeOthers(item: CaseResult, axis: EffectAxis, result: Result): string[] {
  const others = unique<Setting>([...variedAxes(result), ...CONDITIONS.filter((condition) => item[condition])]);
  return others.filter((other) => other !== axis && other !== 'hash').map((other) => describeValue(item, other));
}

function describeWork({ item, against }: Effect): string {
  const isSameSize = item.entries === against.entries;
  const size = isSameSize ? describeKeys(item) : `${describeKeys(against).split(' ')[0]} to ${describeKeys(item)}`;
  return item.concurrent ? `${size}, ${item.threads} threads` : size;
}

/** All that sets one change apart from the others of its setting, in parts. */
export function describeChangeParts([effect]: Change, result: Result): string[] {
  const { item, against, axis } = effect;
  const values = [describeValue(item, axis), `against ${describeValue(against, axis).replace(/^(?:in|at|with) /, '')}`];
  return [...values, item.workload, describeWork(effect), ...describeOthers(item, axis, result)];
}

/** What is known of an effect, in a word or two. */
export const describeVerdict = ({ isWithheld, ratio }: Effect): string =>
  isWithheld ? 'no huge pages' : ratio.verdict;

export const describeRatio = ({ isWithheld, ratio }: Effect): string => (isWithheld ? '' : describeTimes(ratio));

export const describeEnds = ({ item, against }: Effect): string =>
  `${formatNumber(against.nsPerOp.median)} to ${formatNumber(item.nsPerOp.median)} ns`;

/** An effect that is not known to pass the threshold still has a direction, if its interval leaves out 1. */
function findDirection({ low, high }: Effect['ratio']): 'slower' | 'faster' | undefined {
  if ((low ?? 1) > 1) return 'slower';
  return (high ?? 1) < 1 ? 'faster' : undefined;
}

function describeUndecided(ratio: Effect['ratio'], threshold: string): string {
  if (ratio.verdict === 'same') return `the same within ${threshold}`;
  const direction = findDirection(ratio);
  return direction ? `${direction}, perhaps by under ${threshold},` : 'inconclusive';
}

function describeOutcomes(effects: readonly Effect[], result: Result): string {
  const nameOf = ({ item, axis }: Effect): string => rivalName(item, axis);
  const decided = effects
    .filter(({ ratio }) => isDecided(ratio))
    .map((effect) => {
      const { ratio, verdict } = effect.ratio;
      return `${formatRatio(Math.max(ratio, 1 / ratio))}x ${verdict} in ${nameOf(effect)}`;
    });
  const threshold = percent(compareAllPairs(result).threshold);
  const others = groupBy(
    effects.filter(({ ratio }) => !isDecided(ratio)),
    ({ ratio }) => describeUndecided(ratio, threshold),
  );
  return listAll([...decided, ...[...others].map(([words, alike]) => `${words} in ${listAll(alike.map(nameOf))}`)]);
}

function describeLeading({ axis, leading }: SettingSummary, result: Result): Statement {
  const [first] = leading;
  const { item, against } = first;
  const withheld = leading.filter(({ isWithheld }) => isWithheld);
  const known = leading.filter(({ isWithheld }) => !isWithheld);
  const denial =
    withheld.length > 0 &&
    `The system gave ${list(withheld.map((effect) => tableLabel(effect.item)))} no huge pages, so their effect is not known.`;
  if (known.length === 0) return { headline: denial || '' };
  const chosen = new Set(byMerit(known, (effect) => [isAskedAbout(result, effect.item)]).slice(0, MAX_NAMED));
  const named = known.filter((effect) => chosen.has(effect));
  const ratios = named.map((effect) => `${describeTimes(effect.ratio)} in ${rivalName(effect.item, axis)}`);
  const ends = named.map(describeEnds);
  const isOpen = named.every(({ ratio }) => ratio.verdict === 'inconclusive' && !findDirection(ratio));
  const [refused] = findRefusals(result, leading);
  return {
    headline: `${capitalised(describeValue(item, axis))}, ${isOpen ? 'the effect on ' : ''}${operationOf(item)} is ${describeOutcomes(named, result)}.`,
    detail: sentences(
      `Against its time ${describeValue(against, axis)}, it takes ${listAll(ratios)}.`,
      `That is from ${listAll(ends)}.`,
      denial,
      refused && `${tableLabel(refused)} is left out: ${refused.reason}.`,
      named.some(({ ratio }) => ratio.low === null)
        ? 'The rounds are too few for an interval.'
        : timeToDecide(named.map(({ ratio }) => ratio)),
    ),
    scope: [describeWork(first), ...describeOthers(item, axis, result)].join(', '),
  };
}

function describeWinner({ axis, contrasts, outcome }: SettingSummary, result: Result): Statement[] {
  const names = (cases: readonly MeasuredCase[]): string[] => unique(cases.map((item) => rivalName(item, axis)));
  const setting = nameSetting(axis);
  if (contrasts.length === 0) return [];
  if (outcome?.kind === 'upset') {
    const { before, winner, loser, ratio } = outcome;
    // Of the two, one may have a hash of its own.
    const changed =
      contrasts.flat().find(({ ranked }) => ranked.includes(winner) && ranked.includes(loser))?.work ?? winner;
    return [
      {
        headline: `The winner changes with ${setting}.`,
        detail: `${capitalised(describeValue(before.work, axis))}, ${list(names(before.leaders), 'disjunction')} is fastest, but ${describeValue(changed, axis)}, ${names([winner])} is ${describeTimes(ratio)} faster than ${names([loser])}.`,
        scope: [winner.workload, describeKeys(winner), ...describeOthers(winner, axis, result)].join(', '),
      },
    ];
  }
  const ways = contrasts.flat();
  const rivals = names(ways.flatMap(({ ranked }) => ranked));
  const isAll = names(result.cases.filter((item) => item.status === 'ok')).length === rivals.length;
  const among = isAll ? '' : `, among ${list(rivals)}`;
  if (outcome) {
    const winners = names(outcome.winners);
    const detail =
      winners.length > 1 ? `${list(winners)} win the same comparisons each way.` : `${winners} is fastest each way.`;
    return [{ headline: `The winner does not change with ${setting}${among}.`, detail }];
  }
  const leaders = rivals.filter((name) => ways.every((way) => names(way.leaders).includes(name)));
  const isTelling = leaders.length > 0 && leaders.length < rivals.length;
  return [
    {
      headline: `The winner is not known to change with ${setting}${among}.`,
      detail: isTelling
        ? `No table beats ${list(leaders, 'disjunction')} either way.`
        : 'Some of the fastest tables are tied, as far as this run can tell.',
    },
  ];
}

/** The run cannot tell which kind of string a program has, so the reader must choose. */
const WHICH_KEYS_FIT: Statement = {
  headline:
    'Go by fresh keys if your program has just parsed or built its strings, and by reused keys if it keeps them.',
  detail:
    'A JavaScript string remembers its hash, and a new one has none yet. A server that looks up the strings of each request has fresh keys. A program that looks up the same string objects again and again has reused keys.',
};

/** For each setting that the run varied, its effect on each table, and then whether the winner changes. */
export const describeEffects = (result: Result): Statement[] =>
  summariseSettings(result).flatMap((summary) => [
    describeLeading(summary, result),
    ...describeWinner(summary, result).map((verdict) =>
      qualified(
        verdict,
        summary.contrasts.flat().flatMap(({ ranked }) => ranked),
      ),
    ),
    ...(summary.axis === 'freshKeys' ? [WHICH_KEYS_FIT] : []),
  ]);

/** The heading of each change of a setting, and what they all share. */
export function nameChanges({ changes }: SettingSummary, result: Result): { shared: string; names: string[] } {
  const parts = changes.map((change) => describeChangeParts(change, result));
  const isShared = (part: string): boolean => parts.every((own) => own.includes(part));
  return {
    shared: at(parts, 0).filter(isShared).join(', '),
    names: parts.map((own) => own.filter((part) => !isShared(part)).join(', ')),
  };
}
