// `history` in the terminal: what needs attention, the grid of hosts by nights, and each kind's changes.
import type { History, Series } from '../../analysis/history/series.ts';
import { at, lastOf, sumOf } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { describeMorning, describeProblem, NIGHT_SIGNS, shownStates } from '../wording/attention.ts';
import {
  describeDrifts,
  describeEvent,
  describeKindOf,
  describeLimits,
  describeSilence,
  listEvents,
  ORDERS,
  PACE_NOTE,
  seriesByKind,
  seriesLabel,
} from '../wording/history.ts';
import { formatStatement } from './summary.ts';
import { columns, paragraphs } from './text.ts';

const MAX_LISTED = 20;
/** The grid has a row for every host that is not fine, and for others until it has this many. */
const GRID_ROWS = 32;

function attentionLines(history: History, now: number): string[] {
  const { attention, hosts, skipped } = history;
  const problems = attention.slice(0, MAX_LISTED).flatMap((problem) => {
    const [headline, ...details] = formatStatement(describeProblem(problem, hosts.length));
    return [`  ${headline}`, ...details, ...('bisect' in problem && problem.bisect ? [`      ${problem.bisect}`] : [])];
  });
  return [
    describeMorning(history),
    ...problems,
    attention.length > MAX_LISTED && `  The page has ${attention.length - MAX_LISTED} more.`,
    skipped.length > 0 &&
      `${plural(skipped.length, 'file')} could not be used, and ${skipped.length === 1 ? 'is' : 'are'} left out.`,
    describeSilence(
      hosts.map(({ lastRun }) => lastRun),
      now,
    ),
  ].filter((line) => typeof line === 'string');
}

function gridLines(history: History): string[] {
  const { hosts, nights } = history;
  const shown = hosts.filter(({ state }, row) => state !== 'fine' || row < GRID_ROWS);
  const span = nights.length > 1 ? `${at(nights, 0)} to ${lastOf(nights)}` : at(nights, 0);
  const rows = shown.map((host) => [
    host.name,
    host.state,
    host.nights.map((state) => (state ? NIGHT_SIGNS[state][0] : ' ')).join(''),
  ]);
  return [
    ...columns([['Host', 'State', span], ...rows]),
    ...(shown.length < hosts.length
      ? [`  The page has ${plural(hosts.length - shown.length, 'more host')}, all fine.`]
      : []),
    `  A sign for each night: ${shownStates(history)
      .map((state) => NIGHT_SIGNS[state].join(' '))
      .join('   ')}`,
  ];
}

/** The first series is the kind's own, if it has several hosts. */
function kindLines(all: readonly [Series, ...Series[]]): string[] {
  const [first] = all;
  const hosts = all.filter(({ of }) => of !== 'kind');
  const prefix = (label: string): string => (first.of === 'kind' ? `${label}: ` : '');
  const events = listEvents(all);
  const drifts = all.flatMap((series) =>
    describeDrifts(series.drifts, series.cases).map((line) => `  ${prefix(seriesLabel(series))}${line}`),
  );
  const unconfirmed = events.filter(({ isConfirmed }) => !isConfirmed).length;
  const counts = [
    first.of === 'kind' && plural(hosts.length, 'host'),
    plural(
      sumOf(hosts, ({ runs }) => runs.length),
      'run',
    ),
    plural(events.length - unconfirmed, 'change point'),
    unconfirmed > 0 && `${unconfirmed} not yet confirmed`,
  ];
  return [
    `${describeKindOf(first)}: ${counts.filter(Boolean).join(', ')}${events.length > MAX_LISTED ? '; the latest are' : ''}`,
    ...events
      .slice(0, MAX_LISTED)
      .flatMap(({ label, event, isConfirmed }) => [
        `  ${prefix(label)}${describeEvent(event, isConfirmed)}`,
        ...(event.bisect ? [`    ${event.bisect}`] : []),
      ]),
    ...drifts.slice(0, MAX_LISTED),
    ...(drifts.length > MAX_LISTED ? [`  The page has ${plural(drifts.length - MAX_LISTED, 'more drift')}.`] : []),
    ...describeLimits(first, first.cases, all.slice(1)),
    `The runs are ${ORDERS[first.order]}.${first.of === 'pool' ? ` ${PACE_NOTE}` : ''}`,
  ];
}

/** `now` is the time in milliseconds. */
export function historyText(history: History, path: string, now: number): string {
  const kinds = seriesByKind(history.machines);
  return paragraphs(attentionLines(history, now), gridLines(history), ...kinds.map(kindLines), [`Report: ${path}`]);
}
