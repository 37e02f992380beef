// What `history` found, in words, for the terminal and the page alike.
import { MANY_HOSTS } from '../../analysis/history/attention.ts';
import { MIN_LEVEL_RUNS } from '../../analysis/history/change-points.ts';
import { typicalRatio } from '../../analysis/history/events.ts';
import { DAY } from '../../analysis/history/nights.ts';
import type { Attribution, HistoryEvent, Series, SlowChange, Step } from '../../analysis/history/series.ts';
import { median } from '../../analysis/statistics/estimate.ts';
import { percent } from '../../analysis/statistics/verdict.ts';
import { at, lastOf, splitIntoGroups, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { BUILT_IN_CHANGE } from '../../results/built-in-code.ts';
import { bareCommit, shortCommit } from '../../results/revisions.ts';
import { list, sentences } from './words.ts';

type Cases = Series['cases'];

/** A host is noisy if its noise could hide a step this many times as large as a typical host's could. */
const NOISY_HOST = 3;

const dayOf = ({ date }: { date: string }): string => date.slice(0, 10);

export const ORDERS: Record<Series['order'], string> = {
  ancestry: "in the order of their commits' ancestry",
  date: 'in order of date, since git does not know their commits here',
  mixed: "in the order of their commits' ancestry where git knows it, and otherwise by date",
};

export const PACE_NOTE = "Each run's pace is taken out by the calibration kernels.";

/** Each kind's series, and each pool's by itself. The first is the kind's own, if it has several hosts. */
export const seriesByKind = (machines: readonly Series[]): [Series, ...Series[]][] =>
  splitIntoGroups(machines, (series) => (series.of === 'pool' ? series : series.machine));

export const describeKindOf = ({ of, machine }: Series): string =>
  of === 'pool' ? `Pool of runners (${machine})` : machine;

export const seriesLabel = ({ of, host }: Series): string => (of === 'kind' ? 'All hosts' : (host ?? 'Anonymous'));

export interface ListedEvent {
  /** The hosts that had it. */
  label: string;
  series: Series;
  event: HistoryEvent;
  isConfirmed: boolean;
}

/** The events of a kind's series, the latest first. The same event on many hosts in one day is listed once, with the first host's figures. */
export function listEvents(all: readonly Series[]): ListedEvent[] {
  const events = all.flatMap((series) => [
    ...series.unconfirmed.map((event) => ({ label: seriesLabel(series), series, event, isConfirmed: false })),
    ...series.events.map((event) => ({ label: seriesLabel(series), series, event, isConfirmed: true })),
  ]);
  if (all.length === 1) return events;
  const alike = splitIntoGroups(events, ({ event, isConfirmed }) =>
    [dayOf(event), event.cause, event.ratio > 1, isConfirmed, event.tables.toSorted()].join(),
  );
  return alike
    .flatMap((same) =>
      same.length < MANY_HOSTS
        ? same
        : {
            ...same[0],
            label: list(
              same.map(({ label }) => label),
              'conjunction',
              2,
            ),
          },
    )
    .sort((left, right) => Date.parse(right.event.date) - Date.parse(left.event.date));
}

export const formatDay = (date: string): string =>
  new Date(date).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export function describeCases(tables: readonly string[], ids: readonly string[]): string {
  return ids.length === 1 ? at(ids, 0) : `${tables.join(', ')}, ${plural(ids.length, 'case')}`;
}

export const isNewCommit = ({ commit, lastGood }: Step): boolean =>
  Boolean(commit && lastGood.commit && bareCommit(commit) !== bareCommit(lastGood.commit));

export function describeCommits(step: Step): string {
  const before = step.lastGood.commit;
  const after = step.commit;
  if (!before || !after) return 'no commit was recorded';
  if (isNewCommit(step)) return `commits ${shortCommit(before)}..${shortCommit(after)}`;
  return `the commit did not change${`${before}${after}`.includes('-dirty') ? ', but there were uncommitted changes' : ''}`;
}

/** Why no commit is to blame. It is undefined where one may be. */
export function describeOtherCause({ cause, unharmedHosts }: Attribution): string | undefined {
  if (cause === 'hashbench') return BUILT_IN_CHANGE;
  if (cause === 'move') return 'the runs moved to another machine there';
  if (cause !== 'host') return undefined;
  return unharmedHosts > 0
    ? `the host changed, since ${plural(unharmedHosts, 'other host')} ran the same code unharmed`
    : 'the host changed, since its calibration kernels moved too';
}

/** A clause on what is to blame for a step. */
export function describeBlame(step: Step & Partial<HistoryEvent>): string {
  const other = describeOtherCause(step);
  if (other) return step.bisect ? `${other}, but few cases changed, so see ${describeCommits(step)}` : other;
  const commits = describeCommits(step);
  const hosts = step.changedHosts > 1 ? `, on ${step.changedHosts} hosts together` : '';
  if (step.cause === 'code')
    return `${isNewCommit(step) ? commits : `the table's source changed, and ${commits}`}${hosts}`;
  return isNewCommit(step) ? `the other hosts do not show whether it is the host or ${commits}` : `${commits}${hosts}`;
}

export function describeEvent(event: HistoryEvent, isConfirmed = true): string {
  const { tables, cases, ratio, date, environment } = event;
  const more =
    environment.length > 0
      ? ` (${['code', 'unknown'].includes(event.cause) ? 'also changed' : 'changed'}: ${environment.join('; ')})`
      : '';
  const doubt = isConfirmed ? '' : ', not yet confirmed';
  return `${describeCases(tables, cases)}, ${ratio.toFixed(2)}x from ${formatDay(date)}${doubt}; ${describeBlame(event)}${more}.`;
}

/** A sentence for each table, direction and cause. */
export function describeDrifts(drifts: readonly SlowChange[], cases: Cases): string[] {
  const tables = new Map(cases.map(({ id, table }) => [id, table]));
  return splitIntoGroups(drifts, (drift) => `${drift.ratio > 1} ${tables.get(drift.id)} ${drift.cause}`).map((own) => {
    const dates = own.flatMap(({ from, to }) => [from.date, to.date]).sort();
    const subject = describeCases([tables.get(own[0].id) ?? ''], unique(own.map(({ id }) => id)));
    const cause = describeOtherCause(own[0]);
    return `${subject}: a drift to ${typicalRatio(own).toFixed(2)}x, from ${formatDay(at(dates, 0))} to ${formatDay(lastOf(dates))}${cause ? `; ${cause}` : ', with no one commit to blame'}.`;
  });
}

const typicalHiddenStep = (cases: Cases): number | undefined => {
  const hidden = cases.flatMap(({ hiddenStep }) => hiddenStep ?? []);
  return hidden.length > 0 ? median(hidden) : undefined;
};

/** How large a step could hide on one of these hosts, and on those whose runs vary far more than the others' do. */
function describeHostNoise(hosts: readonly Series[]): string[] {
  const noises = hosts.flatMap((series) => {
    const hidden = typicalHiddenStep(series.cases);
    return hidden ? { series, hidden } : [];
  });
  if (noises.length === 0) return [];
  const typical = median(noises.map(({ hidden }) => hidden));
  const usualRuns = median(noises.map(({ series }) => series.runs.length));
  const noisy = noises.filter(
    ({ series, hidden }) => 2 * series.runs.length > usualRuns && hidden > typical ** NOISY_HOST,
  );
  const names = noisy.map(({ series }) => seriesLabel(series));
  const largest = Math.max(...noisy.map(({ hidden }) => hidden));
  return [
    sentences(
      `On one host alone, the noise could hide a step of ${percent(typical - 1)}.`,
      noisy.length > 0 &&
        `The runs of ${list(names)} vary far more than the others', and could hide one of ${percent(largest - 1)}.`,
    ),
  ];
}

/**
 * What the search could not have seen: small steps in those of these cases that show no change, cases that are no
 * longer run, and any step at a change of method. For a kind's series, `hosts` has the series that it joins.
 */
export function describeLimits(series: Series, cases: Cases, hosts: readonly Series[] = []): string[] {
  const { of, changePoints, unconfirmed, drifts, runs } = series;
  const upgraded = hosts.flatMap((host) => host.changePoints.filter(({ cause }) => cause === 'hashbench'));
  const changed = new Set([...changePoints, ...drifts, ...upgraded].map(({ id }) => id));
  for (const id of unconfirmed.flatMap((event) => event.cases)) changed.add(id);
  const sound = cases.filter(({ isFailing }) => !isFailing);
  const isDropped = ({ nsPerOp }: Cases[number]): boolean => nsPerOp.slice(-MIN_LEVEL_RUNS).every((ns) => ns === null);
  const dropped = sound.filter(isDropped);
  const quiet = sound.filter((item) => !changed.has(item.id) && !isDropped(item));
  const hidden = quiet.flatMap(({ hiddenStep }) => hiddenStep ?? []);
  const typical = hidden.length > 0 ? percent(median(hidden) - 1) : undefined;
  const max = hidden.length > 0 ? percent(Math.max(...hidden) - 1) : undefined;
  const upgrade = runs.find(({ method }) => method !== runs[0]?.method);
  const count = plural(hidden.length, quiet.length < cases.length ? 'other case' : 'case');
  const isCalm = quiet.length === cases.length;
  const nothing = isCalm ? `No change point in ${count}` : `No step was found in ${count}`;
  const isSeveral = series.host === null && of !== 'kind' && 2 * unique(runs.map(dayOf)).length <= runs.length;
  return [
    typical &&
      `${of === 'kind' ? `The hosts have no step in common in ${count}` : nothing}. The noise could hide a step of ${typical} that lasts three runs${max === typical ? '' : `, or of ${max} in the noisiest case`}.`,
    ...describeHostNoise(hosts),
    hidden.length < quiet.length &&
      `Too few runs for ${plural(quiet.length - hidden.length, 'case')}: finding a step takes six.`,
    dropped.length > 0 &&
      `The last three runs did not time ${plural(dropped.length, 'case')} of ${list(unique(dropped.map(({ table }) => table)))}, which earlier runs did.`,
    upgrade &&
      `hashbench changed how it measures on ${formatDay(upgrade.date)}. Times from before and after are not compared, so a step in that run is not seen.`,
    isSeveral && 'These runs name no host. If they are from several, give each host a --label to tell them apart.',
  ].filter((line) => typeof line === 'string');
}

/** A host is missing only beside others that ran. This says when all have stopped. `now` is in milliseconds. */
export function describeSilence(lastRuns: readonly string[], now: number): string | undefined {
  const newest = lastRuns.reduce((left, right) => (Date.parse(right) > Date.parse(left) ? right : left));
  return now - Date.parse(newest) > 2 * DAY
    ? `No host has reported in the last two days. The newest run is from ${formatDay(newest)}.`
    : undefined;
}
