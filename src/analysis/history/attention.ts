// Makes one list of all that needs attention, the worst first. What several hosts share is listed once.
import { at, splitIntoGroups, unique } from '../../common/collections.ts';
import { commitOfTable } from '../../results/revisions.ts';
import { median, tidy } from '../statistics/estimate.ts';
import { type EventWriter, gathered, logSize } from './events.ts';
import { allChanges, type HostStatus, latestRun } from './host-status.ts';
import type { LabChange } from './lab-changes.ts';
import type { Problem } from './series.ts';

const ORDER: readonly Problem['type'][] = [
  'missing',
  'failing',
  'incomplete',
  'step',
  'unconfirmed',
  'drift',
  'hardware',
  'intermittent',
  'lost',
  'outlier',
];
/** Cases of one host that slowed within this many nights of each other had one cause. */
const NIGHTS_APART = 3;
/** This many hosts that slowed in one night by their own fault are listed together. */
export const MANY_HOSTS = 4;

interface Slowdown {
  /** The first of each list gives the run and the commits. */
  writers: EventWriter[];
  changes: LabChange[];
}

const leadOf = ({ changes }: Slowdown): LabChange => at(changes, 0);

/** `first` is the better confirmed or the larger of the two. */
function isOneSlowdown(first: Slowdown, second: Slowdown, crowdedNights: ReadonlySet<number>): boolean {
  const left = leadOf(first);
  const right = leadOf(second);
  const { night } = left.to.run;
  const nightsApart = Math.abs(night - right.to.run.night);
  const isSameSeries = first.writers.includes(at(second.writers, 0));
  // Noise makes an odd case of a step look like a drift across it.
  const isAcross = right.type === 'drift' && right.from.run.night < night && night <= right.to.run.night;
  if (left.cause === 'host' && ['host', 'unknown'].includes(right.cause))
    return isSameSeries ? nightsApart <= NIGHTS_APART || isAcross : nightsApart === 0 && crowdedNights.has(night);
  if (left.cause !== right.cause || (left.type === 'drift') !== (right.type === 'drift')) return false;
  if (left.cause === 'hashbench' || left.type === 'drift')
    return left.column.item.table === right.column.item.table || nightsApart === 0;
  const [one, other] = [left, right].map(({ to, column }) => commitOfTable(to.run, column.item.table));
  return one === other && (nightsApart === 0 || (left.cause === 'code' && one !== null));
}

function findSlowdowns(statuses: readonly HostStatus[], writers: readonly EventWriter[]): Problem[] {
  const active = new Set(statuses.flatMap(({ slowdowns }) => slowdowns));
  const groups = writers.flatMap((writer) => {
    const own = allChanges(writer.timeline).filter((change) => active.has(change));
    return gathered(own, writer.timeline).map((changes): Slowdown => ({ writers: [writer], changes }));
  });
  const isVague = (slowdown: Slowdown): number => Number(leadOf(slowdown).cause === 'unknown');
  const rank = (slowdown: Slowdown): number => ORDER.indexOf(leadOf(slowdown).type);
  groups.sort(
    (left, right) =>
      isVague(left) - isVague(right) || rank(left) - rank(right) || right.changes.length - left.changes.length,
  );
  const byNight = splitIntoGroups(
    groups.filter((group) => leadOf(group).cause === 'host'),
    (group) => leadOf(group).to.run.night,
  );
  const crowded = byNight.filter((same) => unique(same.flatMap((group) => group.writers)).length >= MANY_HOSTS);
  const crowdedNights = new Set(crowded.map(([group]) => leadOf(group).to.run.night));
  const merged: Slowdown[] = [];
  for (const group of groups) {
    const home = merged.find((other) => isOneSlowdown(other, group, crowdedNights));
    home?.changes.push(...group.changes);
    home?.writers.push(...group.writers);
    if (!home) merged.push(group);
  }
  return merged.map((slowdown) => {
    const { changes } = slowdown;
    const writer = at(slowdown.writers, 0);
    const { type, to } = at(changes, 0);
    const own = new Set(changes);
    const hosts = statuses.filter(({ slowdowns }) => slowdowns.some((change) => own.has(change)));
    const event = writer.event(changes);
    const timed = latestRun(writer.timeline).nsPerOp.filter(Boolean).length;
    return {
      type,
      hosts: hosts.map(({ host }) => host.name),
      ...event,
      ratio: tidy(median(changes.map(({ remainingRatio }) => remainingRatio))),
      // Each kind of machine has counted only its own hosts.
      changedHosts: Math.max(event.changedHosts, unique(slowdown.writers).length > 1 ? hosts.length : 0),
      total: Math.max(timed, to.run.nsPerOp.filter(Boolean).length, event.cases.length),
      runs: writer.timeline.runs.length - to.index,
    };
  });
}

/** Equal for the faults that are listed together. An outlier has figures of its own. */
function faultKey(problem: Problem): unknown {
  if (problem.type === 'missing') return `missing ${problem.nights}`;
  if (problem.type === 'incomplete') return `incomplete ${problem.runs}`;
  if (problem.type === 'intermittent') return `intermittent ${problem.slowRuns} ${problem.tables}`;
  return 'failures' in problem
    ? `${problem.type} ${problem.runs} ${problem.tables} ${problem.failures.length}`
    : problem;
}

/** A host that has just gone missing is more urgent than one that left long ago. */
function gravity(problem: Problem): number {
  if (problem.type === 'missing') return -problem.nights;
  return 'ratio' in problem ? logSize(problem) + Number(problem.ratio > 1) : problem.hosts.length;
}

export function listProblems(statuses: readonly HostStatus[], writers: readonly EventWriter[]): Problem[] {
  const faults = splitIntoGroups(
    statuses.flatMap(({ problems }) => problems),
    faultKey,
  ).map((same): Problem => ({ ...same[0], hosts: same.flatMap(({ hosts }) => hosts) }));
  // Slowdowns are ranked by their size, however well they are confirmed.
  const rank = ({ type }: Problem): number => ORDER.indexOf(type === 'unconfirmed' || type === 'drift' ? 'step' : type);
  return [...faults, ...findSlowdowns(statuses, writers)].sort(
    (left, right) => rank(left) - rank(right) || gravity(right) - gravity(left),
  );
}
