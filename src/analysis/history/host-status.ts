// What is wrong with each host this morning, its state, and its row in the grid of nights.
import { at, lastOf, unique } from '../../common/collections.ts';

import { differencesFromOthers } from '../hardware/measured-changes.ts';
import { compareHosts, type HostOffset, type Outlier } from '../hardware/outliers.ts';
import { median, tidy } from '../statistics/estimate.ts';
import { LEVEL_RUNS } from './change-points.ts';
import { describeIntermittent, findFaults, firstRecentNight, type LabContext, RECENT_NIGHTS } from './host-problems.ts';
import type { LabChange, SearchedKind, SearchedTimeline } from './lab-changes.ts';
import type { PlacedRun } from './order.ts';
import { type Host, type HostState, NIGHT_STATES, type NightState, type Problem } from './series.ts';

export interface HostStatus {
  host: Host;
  timeline: SearchedTimeline;
  /** Its problems other than slowdowns. */
  problems: Problem[];
  /** The changes, in its own series or its kind's, by which it is slower now. */
  slowdowns: LabChange[];
}

export const byDate = ({ runs }: SearchedTimeline): PlacedRun[] =>
  runs.toSorted((left, right) => left.time - right.time);
export const latestRun = (timeline: SearchedTimeline): PlacedRun => lastOf(byDate(timeline));
export const allChanges = (timeline?: SearchedTimeline): LabChange[] =>
  timeline?.cases.flatMap(({ changes }) => changes) ?? [];

/** A host that has not run for a month is no measure for the others. */
function compareKind({ hosts }: SearchedKind, lab: LabContext): (HostOffset | undefined)[] {
  const isRecent = hosts.map((host) => latestRun(host).night >= firstRecentNight(lab));
  const levels = lab.columns.map(({ index }) =>
    hosts.map((host, place) =>
      isRecent[place] && isStillTimed(host, index) ? at(host.cases, index).level : undefined,
    ),
  );
  return compareHosts(levels, lab.threshold, lab.hostCount);
}

const isStillTimed = ({ runs }: SearchedTimeline, column: number): boolean =>
  runs.slice(-LEVEL_RUNS).some(({ nsPerOp }) => nsPerOp[column] !== undefined);

/** `others` are the other hosts of its kind. What differs is set against those of them that are no outliers. */
function describeOutlier(
  host: SearchedTimeline,
  { outlying, compared }: Required<HostOffset>,
  others: readonly { timeline: SearchedTimeline; offset?: HostOffset }[],
  lab: LabContext,
): Outlier {
  const rivals = others.filter(({ offset }) => offset);
  const usual = rivals.filter(({ offset }) => !offset?.outlying).map(({ timeline }) => timeline);
  const recent = ({ runs }: SearchedTimeline): PlacedRun[] => runs.slice(-LEVEL_RUNS);
  const items = outlying.cases.map((index) => at(lab.columns, index).item);
  return {
    ratio: tidy(outlying.ratio),
    others: rivals.map(({ timeline }) => timeline.name ?? 'the anonymous runs'),
    tables: unique(items.map(({ table }) => table)),
    cases: items.map(({ id }) => id),
    total: compared,
    environment: differencesFromOthers(usual.map(recent), recent(host), lab.threshold),
  };
}

/** Gives a test of whether one of an outlier's runs was nearer to its own level than to the other hosts'. */
function makeOutlierTest(
  host: SearchedTimeline,
  common: SearchedTimeline,
  outlying: NonNullable<HostOffset['outlying']>,
): (run: PlacedRun) => boolean {
  const places = new Map(common.runs.map(({ position }, index) => [position, index]));
  return ({ nsPerOp, position }) => {
    const gaps = outlying.cases.flatMap((column) => {
      const typical = at(common.cases, column).logs?.[places.get(position) ?? -1];
      const ns = nsPerOp[column];
      return ns && typical !== undefined ? Math.log(ns) - typical - (at(host.cases, column).level?.log ?? 0) : [];
    });
    return gaps.length > 0 && median(gaps) / Math.log(outlying.ratio) > -0.5;
  };
}

function describeSpan({ type, cause }: LabChange): NightState {
  if (type === 'unconfirmed') return 'unconfirmed';
  return cause === 'move' ? 'outlier' : 'slower';
}

/** The positions over which a slowdown held. It is undefined for one that is too old to be news. */
function findSlowSpan(change: LabChange, timeline: SearchedTimeline, isActive: boolean, threshold: number) {
  const { type, ratio, from, to, column } = change;
  const end = at(timeline.cases, column.index).changes.find((later) => later.to.index > to.index && later.ratio < 1);
  if (ratio < 1 || !(isActive || end)) return undefined;
  const share = type === 'drift' ? Math.log1p(threshold) / Math.log(ratio) : 1;
  return {
    first: from.run.position + share * (to.run.position - from.run.position),
    last: isActive || !end ? Number.POSITIVE_INFINITY : end.from.run.position,
    state: describeSpan(change),
  };
}

function nightStates(
  runs: readonly PlacedRun[],
  statesOf: (run: PlacedRun) => NightState[],
  lab: LabContext,
): Host['nights'] {
  return lab.nights.slice(-RECENT_NIGHTS).map((night) => {
    if (night < at(runs, 0).night) return null;
    const own = runs.filter((run) => run.night === night);
    const states = own.flatMap(statesOf);
    return own.length === 0 ? 'missing' : (NIGHT_STATES.find((state) => states.includes(state)) ?? 'fine');
  });
}

export function findHostStatuses(kind: SearchedKind, lab: LabContext): HostStatus[] {
  const { heading, hosts, common } = kind;
  const offsets = common ? compareKind(kind, lab) : [];
  const compared = hosts.map((timeline, place) => ({ timeline, offset: offsets[place] }));
  return compared.map(({ timeline, offset }) => {
    const name = timeline.name ?? heading;
    const runs = byDate(timeline);
    const outlying = offset?.outlying;
    const first = at(timeline.runs, 0).position;
    const last = lastOf(timeline.runs).position;
    // A host that joined after a step of the code has no past in which it was faster.
    const shared = allChanges(common).filter(({ from, to, type, cause, spared }) => {
      if (spared?.includes(timeline)) return false;
      const start = type === 'drift' ? to : from;
      return last >= (type === 'drift' ? from : to).run.position && (cause === 'move' || first <= start.run.position);
    });
    const own = allChanges(timeline).filter(({ isCommon }) => !isCommon);
    const isRecent = ({ isLasting, cause, to, column }: LabChange): boolean =>
      isLasting &&
      isStillTimed(timeline, column.index) &&
      (to.run.night >= firstRecentNight(lab) || (cause === 'host' && (outlying?.ratio ?? 0) > 1));
    const latest = lastOf(runs);
    // A host that was rolled back to an earlier commit does not have a later one's slowdown.
    const reached = Math.max(...runs.flatMap(({ night, position }) => (night === latest.night ? position : [])));
    const isRun = ({ type, cause, from, to }: LabChange): boolean =>
      cause !== 'code' || reached >= (type === 'drift' ? from : to).run.position;
    const slowdowns = [...own, ...shared].filter((change) => isRecent(change) && isRun(change));
    const intermittent = lab.columns.flatMap((column) => {
      const found = at(timeline.cases, column.index).intermittent;
      return found && isStillTimed(timeline, column.index) ? { ...found, column } : [];
    });
    const slowRuns = new Set(intermittent.flatMap(({ slow }) => slow.map(({ run }) => run)));
    // A host that the runs moved to is slower than the one before it, and not than its own past.
    const isSlower =
      slowRuns.has(latest) || slowdowns.some((change) => change.cause !== 'move' || own.includes(change));
    const isOwnSlowdown = slowdowns.some(({ cause }) => cause === 'host');
    const problems = [...findFaults(name, runs, lab), ...describeIntermittent(name, intermittent, latest)];
    if (offset && outlying && !isOwnSlowdown && intermittent.length === 0) {
      const others = compared.filter((other) => other.timeline !== timeline);
      problems.push({
        type: 'outlier',
        hosts: [name],
        ...describeOutlier(timeline, { ...offset, outlying }, others, lab),
      });
    }
    const has = (...types: Problem['type'][]): boolean => problems.some(({ type }) => types.includes(type));
    const states: [HostState, boolean][] = [
      ['missing', has('missing')],
      ['failing', has('failing', 'incomplete')],
      ['slower', isSlower],
      ['outlier', has('outlier') || slowdowns.length > 0],
    ];
    const spans = [
      ...own.flatMap((change) => findSlowSpan(change, timeline, isRecent(change), lab.threshold) ?? []),
      ...shared.flatMap((change) => (common && findSlowSpan(change, common, isRecent(change), lab.threshold)) || []),
    ];
    const isOutlying = common && outlying && has('outlier') ? makeOutlierTest(timeline, common, outlying) : () => false;
    const statesOf = (run: PlacedRun): NightState[] => [
      ...(run.failures.length > 0 ? ['failed' as const] : []),
      ...(run.run.complete ? [] : ['incomplete' as const]),
      ...spans.flatMap((span) => (run.position >= span.first && run.position <= span.last ? span.state : [])),
      ...(slowRuns.has(run) ? ['slower' as const] : []),
      ...(isOutlying(run) ? ['outlier' as const] : []),
    ];
    const state = states.find(([, isTrue]) => isTrue)?.[0] ?? 'fine';
    const nights = nightStates(runs, statesOf, lab);
    return {
      host: { name, lastRun: latest.run.startedAt, state, machine: heading, nights },
      timeline,
      problems,
      slowdowns,
    };
  });
}
