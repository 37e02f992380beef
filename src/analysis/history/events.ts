// Gathers the changes of single cases into events, and finds what else changed at each.
import { at, splitIntoGroups, unique } from '../../common/collections.ts';
import { hardwareChanges, settingChanges } from '../../results/environment.ts';
import { bisectCommand, commitOfTable } from '../../results/revisions.ts';
import { bySubject, measuredChanges } from '../hardware/measured-changes.ts';
import { median, tidy } from '../statistics/estimate.ts';
import { LEVEL_RUNS } from './change-points.ts';
import type { LabChange, SearchedTimeline } from './lab-changes.ts';
import type { PlacedRun } from './order.ts';
import type { HistoryEvent, SlowChange, Step } from './series.ts';

export const logSize = ({ ratio }: { ratio: number }): number => Math.abs(Math.log(ratio));

export const typicalRatio = (changes: readonly { ratio: number }[]): number =>
  tidy(median(changes.map(({ ratio }) => ratio)));

/** Groups a timeline's changes by their run, direction and cause, the latest first. In each group, the largest is the first. */
export function gathered(changes: readonly LabChange[], { cases }: SearchedTimeline): LabChange[][] {
  const sideOf = ({ type, cause, ratio }: LabChange): string => `${type} ${cause} ${ratio > 1}`;
  const groups: LabChange[][] = [];
  const byRun = splitIntoGroups(changes, (change) => `${sideOf(change)} ${change.type === 'drift' || change.to.index}`);
  for (const own of byRun.sort((left, right) => right.length - left.length)) {
    // Noise can put a small step a run or two out. It then belongs with the more numerous steps of its table.
    const findHome = (step: LabChange): LabChange[] | undefined =>
      logSize(step) < 2 * Math.log(at(cases, step.column.index).hiddenStep ?? 1)
        ? groups.find((group) => {
            const first = at(group, 0);
            const isNear = Math.abs(first.to.index - step.to.index) <= 2 && sideOf(first) === sideOf(step);
            return (
              isNear &&
              group.length > own.length &&
              group.some(({ column }) => step.cause === 'host' || column.item.table === step.column.item.table) &&
              group.every(({ column }) => column !== step.column)
            );
          })
        : undefined;
    const rest: LabChange[] = [];
    for (const step of own.sort((left, right) => logSize(right) - logSize(left))) (findHome(step) ?? rest).push(step);
    if (rest.length > 0) groups.push(rest);
  }
  return groups.sort((left, right) => at(right, 0).to.index - at(left, 0).to.index);
}

/** What differs between some runs and the ones that follow them. The last of `before` and the first of `after` are neighbours. */
function changesBetween(before: readonly PlacedRun[], after: readonly PlacedRun[], threshold: number): string[] {
  const old = before.at(-1);
  const [now] = after;
  if (!old || !now) return [];
  const hosts = unique([old, now].map(({ machine }) => machine.host ?? machine.label));
  return [
    ...(hosts.length > 1 ? [`host: ${hosts.join(' → ')}`] : []),
    ...hardwareChanges(old.machine, now.machine),
    ...settingChanges(old, now),
    ...measuredChanges(before, after, threshold),
  ];
}

const runsOf = (points: LabChange['before']): PlacedRun[] => points.map(({ run }) => run);

/** For a change in the series of a kind: what changed on most of the hosts that ran both sides. */
function commonEnvironment({ from, to }: LabChange, hosts: readonly SearchedTimeline[], threshold: number): string[] {
  const sides = hosts.flatMap(({ runs }) => {
    const before = runs.filter(({ position }) => position <= from.run.position).slice(-LEVEL_RUNS);
    const after = runs.filter(({ position }) => position >= to.run.position).slice(0, LEVEL_RUNS);
    return before.length > 0 && after.length > 0 ? [changesBetween(before, after, threshold)] : [];
  });
  return bySubject(sides.flat()).flatMap((same) => (2 * same.length >= sides.length ? same[0] : []));
}

/** For the first of these cases whose table is in a file of the user's, between the runs on either side of `lead`. */
function findBisectCommand(changes: readonly LabChange[], { from, to }: LabChange): string | null {
  for (const { column } of changes) {
    const [good = null, bad = null] = [from, to].map(({ run }) => commitOfTable(run, column.item.table));
    const command = bisectCommand({ ...column.result, ...to.run }, column.item, good, bad);
    if (command) return command;
  }
  return null;
}

/** Describes the changes of one timeline. `hosts` are those that it joins, if it is a kind's. */
export class EventWriter {
  readonly timeline: SearchedTimeline;
  readonly #hosts: readonly SearchedTimeline[] | undefined;
  readonly #threshold: number;
  readonly #environments = new Map<string, string[]>();

  constructor(timeline: SearchedTimeline, threshold: number, hosts?: readonly SearchedTimeline[]) {
    this.timeline = timeline;
    this.#hosts = hosts;
    this.#threshold = threshold;
  }

  #findEnvironment(change: LabChange): string[] {
    const { from, to, before, after, cause, type } = change;
    if (cause !== 'move' && this.#hosts) return commonEnvironment(change, this.#hosts, this.#threshold);
    // The machine changes in every run of a pool, and its pace is already taken out.
    if (cause !== 'move' && this.timeline.isPool) return settingChanges(from.run, to.run);
    const old = runsOf(before.filter(({ index }) => index <= from.index));
    const now = runsOf(after.filter(({ index }) => index >= to.index));
    // Noise can put a step one run from the change of a setting that caused it.
    const nearby = cause === 'host' && type === 'step' ? settingChanges(old.at(-2) ?? from.run, now[1] ?? to.run) : [];
    const lines = [...changesBetween(old, now, this.#threshold), ...nearby];
    return bySubject(lines).map(([line]) => line);
  }

  step(change: LabChange): Step {
    const { from, to, ratio, cause, changedHosts, unharmedHosts, column } = change;
    const key = `${from.index} ${to.index} ${cause}`;
    const environment = this.#environments.get(key) ?? this.#findEnvironment(change);
    this.#environments.set(key, environment);
    return {
      id: column.item.id,
      run: to.index,
      ...when(change, 'to'),
      ratio: tidy(ratio),
      lastGood: when(change, 'from'),
      environment,
      cause,
      changedHosts,
      unharmedHosts,
    };
  }

  /** The first of `changes` gives the event's run and commits. */
  event(changes: readonly LabChange[]): HistoryEvent {
    const lead = at(changes, 0);
    const step = this.step(lead);
    const cases = unique(changes.map(({ column }) => column.item.id));
    // A slower machine slows most cases. Where a move slowed only a few, the commits are worth searching.
    const isFew = 2 * cases.length < lead.to.run.nsPerOp.filter(Boolean).length;
    const isCommit = step.cause === 'code' || (step.cause === 'move' && isFew);
    const isSearchable = isCommit && lead.ratio > 1 && lead.type !== 'drift';
    return {
      ...step,
      ratio: typicalRatio(changes),
      tables: unique(changes.map(({ column }) => column.item.table)),
      cases,
      bisect: isSearchable ? findBisectCommand(changes, lead) : null,
    };
  }
}

function when(change: LabChange, side: 'from' | 'to'): Step['lastGood'] {
  const { run } = change[side];
  return { date: run.run.startedAt, commit: commitOfTable(run, change.column.item.table) };
}

export function asSlowChange(change: LabChange): SlowChange {
  const { column, ratio, cause, changedHosts, unharmedHosts } = change;
  const span = { from: when(change, 'from'), to: when(change, 'to') };
  return { id: column.item.id, ...span, ratio: tidy(ratio), cause, changedHosts, unharmedHosts };
}
