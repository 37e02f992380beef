// The question that a run opens with, and its answers, in words.

import { hasInterval } from '../../analysis/statistics/estimate.ts';
import { findCaveats } from '../../analysis/summary/caveats.ts';
import {
  buildOverview,
  levelOfGroup,
  type Overview,
  type OverviewAnswer,
  type TimeChange,
} from '../../analysis/summary/overview.ts';
import { hasOwnKeys, holdsAskedLoad, isAskedAbout, isOwnTable } from '../../analysis/summary/subject.ts';
import { at, lastOf, unique } from '../../common/collections.ts';
import { formatCount, formatLoad, formatRatio, plural } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { describeFindings, describeScope, describeSubject } from './findings.ts';
import { describeCaveats } from './reasons.ts';
import {
  capitalised,
  describeKeys,
  describeOtherDifference,
  describeRange,
  list,
  operationOf,
  roughly,
  SETTING_WORDS,
  type Statement,
  sentences,
  verbOf,
} from './words.ts';

const MAX_NAMED = 5;
/** A time is rough if the ends of its interval are further apart than this. */
const ROUGH = 1.5;

const times = (ratio: number): string => `${formatRatio(ratio)}x`;

/** Who is fastest, and how far behind are the next and the last, or the table that was asked about. */
function describeRanking({ ranking, end }: OverviewAnswer & { kind: 'ranking' }, result: Result): Statement {
  const { work, ranked, leaders, ratio } = ranking;
  const first = leaders[0] ?? at(ranked, 0);
  const beaten = ranked.filter((item) => ratio(item, first).verdict === 'slower');
  const close = ranked.filter((item) => !beaten.includes(item));
  const names = list(close.map(tableLabel));

  function verdict(): string {
    if (ranked.length === 1)
      return `${operationOf(work)} takes ${roughly(first.nsPerOp.median)} ns in ${tableLabel(first)}`;
    if (close.length === 1) return `${tableLabel(first)} ${verbOf(work)} fastest`;
    if (ratio(at(close, 1), at(close, 0)).low === null)
      return `${tableLabel(first)} has the lowest time for ${operationOf(work)}, but the rounds are too few to name a winner`;
    return close.every((item) => ratio(item, first).verdict === 'same')
      ? `${names} take the same time for ${operationOf(work)}${describeOtherDifference([close])}`
      : `this run cannot separate ${names} for ${operationOf(work)}`;
  }

  const [next] = beaten;
  const last = beaten.find((item) => isAskedAbout(result, item)) ?? beaten.at(-1);
  const behind = (item: MeasuredCase): string => times(ratio(item, first).ratio);
  const level = levelOfGroup(result, ranked);
  const isShort = end === 'large' && level && level.kind !== 'memory';
  return {
    headline: `${describeSubject(result, ranked, end !== undefined)}, ${verdict()}.`,
    detail: sentences(
      next &&
        `${tableLabel(next)} takes ${behind(next)} as long${close.length > 1 ? ` as ${tableLabel(first)}` : ''}${last && last !== next ? `, and ${tableLabel(last)} ${behind(last)}` : ''}.`,
      describeCaveats(ranked.filter((item) => item !== first).flatMap((item) => findCaveats(result, first, item))),
      isShort && 'The sweep did not reach memory: its largest tables still fit in a cache.',
    ),
    scope: next ? describeScope(ranked, ratio(next, first), ` for ${tableLabel(next)}`) : describeScope(ranked),
  };
}

/** A change sets times against each other that were not taken in turn, so it is only as sure as they are. */
function roughness(ends: TimeChange['ends']): string | false {
  const isRough = ({ rounds, nsPerOp: { low, high } }: MeasuredCase): boolean =>
    !hasInterval(rounds.length) || high > ROUGH * low;
  return ends.some(({ from, to }) => isRough(from) || isRough(to)) && 'Some of these times are rough.';
}

function describeScaling({ ends }: TimeChange): Statement {
  const { from, to } = at(ends, 0);
  const rate = (item: MeasuredCase): number => 1000 / item.nsPerOp.median;
  const gains = ends.map((end) => rate(end.to) / rate(end.from));
  const rates = ends.map(
    (end) => `${tableLabel(end.to)} goes from ${roughly(rate(end.from))} to ${roughly(rate(end.to))}`,
  );
  return {
    headline: `On the workload ${to.workload}, ${plural(to.threads, 'thread')} get ${describeRange(gains, times)} as much done as ${from.threads}.`,
    detail: sentences(`In millions of operations a second, ${list(rates.toReversed())}.`, roughness(ends)),
    scope: describeScope(ends.map((end) => end.to)),
  };
}

function describeChange(
  { along, ends, stopped }: TimeChange & { along: keyof typeof SETTING_WORDS | 'load' },
  result: Result,
): Statement {
  const growth = ({ from, to }: TimeChange['ends'][number]): number => to.nsPerOp.median / from.nsPerOp.median;
  const worst = ends.slice(0, -1).find(({ to }) => isAskedAbout(result, to)) ?? at(ends, 0);
  const shown = unique([worst, lastOf(ends)]);
  const isByLoad = ends.every(({ from, to }) => holdsAskedLoad(from) && holdsAskedLoad(to));
  const fullness = (item: MeasuredCase): string =>
    isByLoad ? `at load ${formatLoad(item.load)}` : `with ${formatCount(item.entries ?? 0)} keys`;
  const place = along === 'load' ? fullness : SETTING_WORDS[along].of;
  const changes = shown.map(
    ({ from, to }) => `from ${roughly(from.nsPerOp.median)} to ${roughly(to.nsPerOp.median)} ns in ${tableLabel(to)}`,
  );
  return {
    headline: `${capitalised(place(worst.to))}, ${operationOf(worst.to)} takes ${describeRange(ends.map(growth), times)} as long as ${place(worst.from)}.`,
    detail: sentences(
      `It goes ${list(changes)}.`,
      stopped && `${tableLabel(stopped.last)} cannot hold its keys at load ${formatLoad(stopped.refused.load)}.`,
      roughness(ends),
    ),
    scope:
      along === 'load'
        ? `${formatCount(worst.from.entries ?? 0)} to ${describeKeys(worst.to)}`
        : describeScope(shown.map(({ from }) => from)),
  };
}

export function describeAnswers({ answers }: Overview, result: Result): Statement[] {
  return answers.map((answer) => {
    if (answer.kind === 'ranking') return describeRanking(answer, result);
    const { along } = answer;
    return along === 'threads' ? describeScaling(answer) : describeChange({ ...answer, along }, result);
  });
}

export function describeQuestion({ sweep, groups, settings }: Overview, result: Result): string {
  const cases = sweep?.cases ?? groups.flatMap(({ ranked }) => ranked);
  const own = unique(cases.filter((item) => isOwnTable(result, item)).map((item) => item.table));
  const tables = unique(cases.map((item) => item.table));
  const file = cases.find((item) => hasOwnKeys(result, item));
  const source = file?.workload === 'trace' ? 'the trace' : 'the keys of';
  const where = file ? `on ${source} ${file.keys}` : 'on this machine';
  if (sweep?.axis === 'threads')
    return `How well can threads share ${list(tables, 'disjunction', MAX_NAMED)} ${where}?`;
  if (settings.length > 0)
    return `What is the effect of ${list(settings.map((setting) => SETTING_WORDS[setting].name))} ${where}?`;
  if (tables.length === 1) return `How fast is ${tables[0]} ${where}?`;
  if (own.length === 1) return `How does ${own[0]} compare ${where}?`;
  if (tables.length > MAX_NAMED) return `Which of ${tables.length} tables is fastest ${where}?`;
  return `Which is ${tables.length > 2 ? 'fastest' : 'faster'} ${where}: ${list(tables, 'disjunction', MAX_NAMED)}?`;
}

/** For text without an overview: the findings, after the answers of a run that is about a setting or about threads. */
export function describeAnswersAndFindings(result: Result): Statement[] {
  const overview = buildOverview(result);
  const isOwnQuestion = overview && (overview.settings.length > 0 || overview.sweep?.axis === 'threads');
  return [...(isOwnQuestion ? describeAnswers(overview, result) : []), ...describeFindings(result)];
}
