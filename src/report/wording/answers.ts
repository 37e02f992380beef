// The question that a run opens with, and its answers, in words.

import { findCause } from '../../analysis/model/reasons.ts';
import { hasInterval } from '../../analysis/statistics/estimate.ts';
import { findCaveats } from '../../analysis/summary/caveats.ts';
import { variedAxes } from '../../analysis/summary/effects.ts';
import {
  buildOverview,
  levelOfGroup,
  type Overview,
  type OverviewAnswer,
  type TimeChange,
} from '../../analysis/summary/overview.ts';
import {
  byMerit,
  hasOwnKeys,
  holdsAskedLoad,
  isAskedAbout,
  isOwnTable,
  tellingConditions,
} from '../../analysis/summary/subject.ts';
import type { Times, TimesColumn } from '../../analysis/summary/times.ts';
import { at, lastOf, unique } from '../../common/collections.ts';
import { formatCount, formatLoad, formatNumber, formatRatio, plural } from '../../common/units.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { describeEffects, nameSetting } from './effects.ts';
import { describeFindings, describeScope, describeSubject } from './findings.ts';
import { qualified } from './left-out.ts';
import { describeCause, describeCaveats } from './reasons.ts';
import {
  capitalised,
  describeKeys,
  describeOtherDifference,
  describeRange,
  describeSettings,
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

/**
 * Why the fastest of a column beat another of its tables. That is the one which was asked about, or else the closest
 * for which the counts show a reason.
 */
function describeWhy({ ranked, fastest, ratio }: TimesColumn, rows: Times['rows'], result: Result): string | undefined {
  const losers = ranked.filter((item) => !fastest.includes(item) && rows.some(({ cells }) => cells.includes(item)));
  const wins = losers.flatMap((loser) =>
    fastest
      .filter((winner) => ratio(winner, loser).verdict === 'faster')
      .map((winner) => ({ winner, loser, cause: findCause(result, winner, loser) })),
  );
  const [best] = byMerit(wins, ({ winner, loser, cause }) => [
    isAskedAbout(result, winner) || isAskedAbout(result, loser),
    cause.kind === 'part' || cause.kind === 'collision',
    'count' in cause && cause.count !== undefined,
  ]);
  return best && describeCause(best.cause, best, fastest.length > 1);
}

/** The words for a column's place, which agree with its heading and tell it from the table's other places. */
function describePlace(column: TimesColumn, { places }: Times, result: Result, isAboutSize: boolean): string {
  const subjectOf = (place: readonly TimesColumn[], isBySize: boolean): string =>
    describeSubject(
      result,
      place.flatMap(({ ranked }) => ranked),
      isBySize,
    );
  const subject = subjectOf(places.find((place) => place.includes(column)) ?? [column], isAboutSize);
  // "In the L1 cache" is also true of a place there that would be called by its keys or its load.
  const alike = places
    .filter((place) => subjectOf(place, isAboutSize) === subject || subjectOf(place, true) === subject)
    .map((place) => at(place, 0).work);
  const { work, ranked } = column;
  const onSameKeys = alike.filter(({ keys }) => keys === work.keys);
  const isByLoad = ranked.every(holdsAskedLoad) && onSameKeys.filter(({ load }) => load === work.load).length === 1;
  const size = onSameKeys.length > 1 && (isByLoad ? `at load ${formatLoad(work.load)}` : `with ${describeKeys(work)}`);
  const pattern = onSameKeys.length < alike.length && SETTING_WORDS.keys.of(work);
  return [subject, size, pattern].filter(Boolean).join(', ');
}

/** Who is fastest in a column of the table of times, and why. The figures are the table's, so it gives no ratio. It repeats nothing that was `said`. */
function describeRanking(
  { column, end }: OverviewAnswer & { kind: 'ranking' },
  table: Times,
  result: Result,
  said: Set<string>,
): Statement {
  const { rows } = table;
  const { work, ranked, fastest, outcome, ratio } = column;
  const first = at(fastest, 0);
  const names = list(
    fastest.map((item) => {
      const label = rows.find(({ cells }) => cells.includes(item))?.label ?? tableLabel(item);
      return label === tableLabel(item) ? label : `${label} (as ${tableLabel(item)})`;
    }),
  );
  const operation = operationOf(work);
  const group = result.cases.filter(isMeasured).filter((item) => workKey(item) === workKey(work));
  const ofThese = group.some(
    (item) =>
      !ranked.includes(item) && Math.min(ratio(item, first).ratio, item.nsPerOp.median / first.nsPerOp.median) < 1,
  )
    ? ' of these'
    : '';
  const verdict = {
    alone: `${operation} takes ${formatNumber(first.nsPerOp.median)} ns in ${names}`,
    'few-rounds': `${names} has the lowest time${ofThese} for ${operation}, but the rounds are too few to name a winner`,
    winner: `${names} ${verbOf(work)} fastest${ofThese}`,
    same: `${names} take the same time for ${operation}${describeOtherDifference([fastest])}`,
    undecided: `${names} are tied for ${operation}, as far as this run can tell`,
  }[outcome];
  const level = levelOfGroup(result, ranked);
  const isShort = end === 'large' && level && level.kind !== 'memory';
  const caveats = describeCaveats(
    ranked.filter((item) => item !== first).flatMap((item) => findCaveats(result, first, item)),
  );
  const remarks = [describeWhy(column, rows, result) ?? '', caveats].filter((remark) => !said.has(remark));
  for (const remark of remarks) said.add(remark);
  return {
    headline: `${describePlace(column, table, result, end !== undefined)}, ${verdict}.`,
    detail: sentences(
      ...remarks,
      isShort && 'The sweep did not reach memory: its largest tables still fit in a cache.',
    ),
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
  { along, ends, refused }: TimeChange & { along: keyof typeof SETTING_WORDS | 'load' },
  settings: Overview['settings'],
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
  const held = unique([...settings, ...tellingConditions(result, worst.from)]).filter((setting) => setting !== along);
  const both = held.length > 0 ? `, both ${describeSettings(worst.from, held)}` : '';
  return {
    headline: `${capitalised(place(worst.to))}, ${operationOf(worst.to)} takes ${describeRange(ends.map(growth), times)} as long as ${place(worst.from)}${both}.`,
    detail: sentences(
      `It goes ${list(changes)}.`,
      refused && `${tableLabel(refused)} is left out: ${refused.reason}.`,
      roughness(ends),
    ),
    scope:
      along === 'load'
        ? `${formatCount(worst.from.entries ?? 0)} to ${describeKeys(worst.to)}`
        : describeScope(shown.map(({ from }) => from)),
  };
}

export function describeAnswers({ answers, times: table, settings }: Overview, result: Result): Statement[] {
  const said = new Set<string>();
  // A setting whose values took turns has paired ratios, which say more than its times do.
  const others = answers.filter((answer) => answer.kind !== 'change' || !result.run.varied?.includes(answer.along));
  return others.map((answer) => {
    if (answer.kind === 'ranking') return qualified(describeRanking(answer, table, result, said), answer.column.ranked);
    const { along } = answer;
    return along === 'threads' ? describeScaling(answer) : describeChange({ ...answer, along }, settings, result);
  });
}

export function describeQuestion({ times: { rows, leftOut }, sweep, settings }: Overview, result: Result): string {
  const cases = rows.flatMap(({ cells }) => cells.flatMap((item) => item ?? []));
  const own = unique(cases.filter((item) => isMeasured(item) && isOwnTable(result, item)).map((item) => item.table));
  const tables = rows.map(({ label }) => label);
  const file = cases.find((item) => hasOwnKeys(result, item));
  const source = file?.workload === 'trace' ? 'the trace' : 'the keys of';
  const where = file ? `on ${source} ${file.keys}` : 'on this machine';
  if (sweep?.axis === 'threads')
    return `How well can threads share ${list(tables, 'disjunction', MAX_NAMED)} ${where}?`;
  const varied = unique([
    ...settings.map((setting) => SETTING_WORDS[setting].name),
    ...variedAxes(result).map(nameSetting),
  ]);
  if (varied.length > 0) return `What is the effect of ${list(varied)} ${where}?`;
  if (tables.length === 1) return `How fast is ${tables[0]} ${where}?`;
  if (own.length === 1) return `How does ${own[0]} compare ${where}?`;
  if (tables.length > MAX_NAMED) return `Which of ${tables.length + leftOut} tables is fastest ${where}?`;
  return `Which is ${tables.length > 2 ? 'fastest' : 'faster'} ${where}: ${list(tables, 'disjunction', MAX_NAMED)}?`;
}

/** For text without an overview: the findings, after the answers of a run that is about a setting or about threads. */
export function describeAnswersAndFindings(result: Result): Statement[] {
  const overview = buildOverview(result);
  const isOwnQuestion = overview && (overview.settings.length > 0 || overview.sweep?.axis === 'threads');
  return [
    ...describeEffects(result),
    ...(isOwnQuestion ? describeAnswers(overview, result) : []),
    ...describeFindings(result),
  ];
}
