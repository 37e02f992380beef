// Searches one case on every timeline of a lab. Each host's series is searched first. The changes that were a host's own are
// then taken out, and the hosts of a kind are joined into one series, in which a smaller change of the code shows.
import { at, lastOf } from '../../common/collections.ts';
import { builtInDigest } from '../../results/built-in-code.ts';
import type { HostLevel } from '../hardware/outliers.ts';
import { median } from '../statistics/estimate.ts';
import { type CaseChange, estimateRunNoise, estimateSharedNoise, findCaseChanges } from './case-changes.ts';
import {
  attributeCommonChange,
  attributeHostChange,
  attributePoolChange,
  isSpared,
  MEDIAN_ERROR,
  type Witness,
} from './causes.ts';
import { findIntermittent, type Intermittent } from './intermittent.ts';
import type { PlacedRun } from './order.ts';
import { combineHosts, levelOf, makePointReader, type Point } from './points.ts';
import type { Column } from './run-summary.ts';
import type { Attribution } from './series.ts';
import type { Kind, Timeline } from './timelines.ts';

/** The latest runs of a host that give its level against the other hosts. */
const HOST_LEVEL_RUNS = 14;
/** The deviation between runs that is assumed for a host with too few to show it. */
const ASSUMED_DEVIATION = 0.05;
/** Noise can put a host's step this many runs from where the series of its kind has it. */
const MAX_RUNS_APART = 2;
/** The fewest hosts whose common series is trusted over one host's own, where they disagree on a small step. */
const MIN_HOSTS_TO_OVERRULE = 3;

export interface LabChange extends CaseChange, Attribution {
  column: Column;
  /** True for a host's change that the series of its kind has too, and reports. */
  isCommon: boolean;
  /** For a change in the series of a kind, the few hosts that did not have it. */
  spared?: Timeline[];
}

export interface CaseFindings {
  changes: LabChange[];
  hiddenStep: number | null;
  /** For each run of the timeline, the logarithm of the time that was searched, where that is not simply the run's own. */
  logs?: number[];
  /** For a host that has others of its kind. */
  level?: HostLevel;
  intermittent?: Intermittent;
}

export interface SearchedTimeline extends Timeline {
  /** One for each column. */
  cases: CaseFindings[];
}

export interface SearchedKind {
  heading: string;
  hosts: SearchedTimeline[];
  /** For a kind with several hosts, what they have in common. Each of its runs stands for all those at one position. */
  common?: SearchedTimeline;
}

function byIndex(points: readonly Point[]): number[] {
  const logs: number[] = [];
  for (const { index, log } of points) logs[index] = log;
  return logs;
}

/**
 * Moves the runs before each of a host's own steps to its present level, and leaves out those of a step that is not confirmed.
 * An upgrade of hashbench counts as a host's own, since hosts are upgraded on different days.
 */
function withoutOwnSteps(points: Point[], changes: readonly LabChange[]): Point[] {
  let steady = points;
  for (const { type, to, ratio } of changes.filter(({ cause }) => cause === 'host' || cause === 'hashbench')) {
    const isEarlier = ({ index, run }: Point): boolean => index < to.index && run.run.method === to.run.run.method;
    if (type === 'unconfirmed') steady = steady.filter(({ index }) => index < to.index);
    if (type === 'step')
      steady = steady.map((point) => (isEarlier(point) ? { ...point, log: point.log + Math.log(ratio) } : point));
  }
  return steady;
}

/** How far a host's latest runs are from the series of its kind, at the same commits. */
function findHostLevel(
  points: readonly Point[],
  common: ReadonlyMap<number, number>,
  column: Column,
  deviation?: number,
): HostLevel | undefined {
  if (points.length === 0) return undefined;
  const codeOf = (run: PlacedRun): string => `${run.run.method} ${builtInDigest(run, column.item)}`;
  const code = codeOf(lastOf(points).run);
  const latest = points.slice(-HOST_LEVEL_RUNS).filter(({ run }) => codeOf(run) === code);
  return {
    code,
    log: median(latest.map(({ run, log }) => log - (common.get(run.position) ?? log))),
    error: deviation && (MEDIAN_ERROR * deviation) / Math.sqrt(latest.length),
  };
}

function isSameChange(own: CaseChange, common: CaseChange): boolean {
  const first = at(own.before, Math.max(own.before.length - 1 - MAX_RUNS_APART, 0)).run.position;
  const last = at(own.after, Math.min(MAX_RUNS_APART, own.after.length - 1)).run.position;
  return own.ratio > 1 === common.ratio > 1 && common.to.run.position > first && common.from.run.position < last;
}

/**
 * True if the series of a host's kind made much of this change too, and the rest is within the threshold. Noise makes a
 * small step of all the hosts look larger on a few, and their common series measures it better.
 */
function isCommonShift(change: LabChange, common: ReadonlyMap<number, number>, threshold: number): boolean {
  const { before, after, cause } = change;
  const [old = [], now = []] = [before, after].map((side) => side.flatMap(({ run }) => common.get(run.position) ?? []));
  if (cause === 'hashbench' || old.length === 0 || now.length === 0) return false;
  const size = levelOf(after) - levelOf(before);
  const shift = median(now) - median(old);
  return shift / size > 1 / 3 && Math.abs(size - shift) < Math.log1p(threshold);
}

function commonTimeline({ hosts }: Kind): SearchedTimeline | undefined {
  if (hosts.length < 2) return undefined;
  const byPosition = new Map(hosts.flatMap(({ runs }) => runs.map((run) => [run.position, run] as const)).reverse());
  const runs = [...byPosition.values()].sort((left, right) => left.position - right.position);
  return { name: null, machine: hosts[0].machine, runs, isPool: false, cases: [] };
}

interface HostCase extends Witness {
  host: SearchedTimeline;
  /** Undefined where no host of its kind has the runs to show it. */
  knownDeviation: number | undefined;
}

/** Searches what the hosts of a kind have in common, once each one's own changes in this case are known. */
function searchCommon(
  common: SearchedTimeline,
  hosts: readonly HostCase[],
  column: Column,
  { threshold, cases }: { threshold: number; cases: number },
): void {
  const steady = hosts.map((own) => ({ ...own, points: withoutOwnSteps(own.points, lastOf(own.host.cases).changes) }));
  const places = new Map(common.runs.map(({ position }, index) => [position, index]));
  const points = combineHosts(
    steady.map((own) => own.points),
    places,
    column,
  );
  const found = findCaseChanges(points, threshold, { hosts: 1, cases });
  const changes = found.changes.flatMap((change) => {
    const attribution = attributeCommonChange(change, column, steady, threshold);
    const spared = steady.flatMap((own) => (isSpared(change, own, threshold) ? own.host : []));
    return attribution ? { ...change, ...attribution, column, isCommon: false, spared } : [];
  });
  common.cases.push({ ...found, changes, logs: byIndex(points) });
  const levels = new Map(points.map(({ run, log }) => [run.position, log]));
  for (const own of steady) {
    const findings = lastOf(own.host.cases);
    // A step that spared a host moved it against the others, and a host that is just changing has no level yet.
    const start = changes.findLast(({ spared }) => spared.includes(own.host))?.to.run.position ?? 0;
    const since = own.points.filter(({ run }) => run.position >= start);
    const isChanging = findings.changes.some(({ type, cause }) => type === 'unconfirmed' && cause === 'host');
    findings.level = isChanging ? undefined : findHostLevel(since, levels, column, own.knownDeviation);
    findings.changes = findings.changes.flatMap((change) => {
      const same = changes.find((other) => isSameChange(change, other));
      if (hosts.length < MIN_HOSTS_TO_OVERRULE || !isCommonShift(change, levels, threshold))
        return { ...change, isCommon: change.cause !== 'host' && same !== undefined };
      if (same) return { ...change, cause: same.cause, isCommon: true };
      return found.changes.some((other) => isSameChange(change, other)) ? change : [];
    });
  }
}

export function searchLab(kinds: readonly Kind[], columns: readonly Column[], threshold: number): SearchedKind[] {
  const searched = kinds.map((kind) => ({
    heading: kind.heading,
    hosts: kind.hosts.map((host): SearchedTimeline => ({ ...host, cases: [] })),
    common: commonTimeline(kind),
  }));
  const readers = searched.map(({ hosts }) => hosts.map(makePointReader));
  const hostCount = readers.flat().length;
  for (const column of columns) {
    const lab = searched.map(({ hosts, common }, kind) => {
      const series = at(readers, kind).map((read) => read(column));
      const noise = estimateSharedNoise(series);
      const cases = series.map((points, place): HostCase => {
        const knownDeviation = Math.max(estimateRunNoise(points) ?? 0, Math.sqrt(noise?.variance ?? 0)) || undefined;
        return { host: at(hosts, place), points, knownDeviation, deviation: knownDeviation ?? ASSUMED_DEVIATION };
      });
      return { cases, noise, common };
    });
    for (const { cases, noise, common } of lab) {
      const strangers = lab.flatMap((kind) => (kind.cases === cases ? [] : kind.cases));
      for (const { host, points } of cases) {
        const found = findCaseChanges(points, threshold, { hosts: hostCount, cases: columns.length, noise });
        const circles = [cases.filter((other) => other.host !== host), strangers];
        const changes = found.changes.flatMap((change) => {
          const attribution = host.isPool
            ? attributePoolChange(change, column)
            : attributeHostChange(change, column, circles, threshold);
          return attribution ? { ...change, ...attribution, column, isCommon: false } : [];
        });
        const intermittent = findIntermittent(points, found.changes);
        host.cases.push({ ...found, changes, intermittent, logs: host.isPool ? byIndex(points) : undefined });
      }
      if (common) searchCommon(common, cases, column, { threshold, cases: columns.length });
    }
  }
  return searched;
}
