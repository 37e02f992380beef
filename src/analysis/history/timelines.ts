// Sorts a folder's runs into timelines: one for each host, and one for a pool of runners that take turns.
import { mean } from 'simple-statistics';
import { at, groupBy, lastOf, splitIntoGroups, unique } from '../../common/collections.ts';
import { hardwareChanges, hostName } from '../../results/environment.ts';
import type { Machine } from '../../results/machine-schema.ts';
import { describeKind, groupByKind, isSameKind } from '../hardware/kinds.ts';
import { median } from '../statistics/estimate.ts';
import { slowdowns } from './machine-speed.ts';
import { type CommitRanks, type PlacedRun, sortByAncestry } from './order.ts';

export const POOL_NAME = 'pool of runners';
/** A host is a regular one if it ran in this share of the nights, or in this many nights without missing two in a row. */
const REGULAR = { share: 1 / 3, streak: 6 };
/** A name that this many machines have had is that of a pool. */
const MIN_POOL_MACHINES = 3;
/** Anonymous runs are from a pool if taking out their pace leaves less than this share of the differences between them. */
const PACED_SHARE = 0.7;

export interface Timeline {
  /** Null for anonymous runs without a label. */
  name: string | null;
  /** That of its latest run. */
  machine: Machine;
  /** In the order of their commits. */
  runs: PlacedRun[];
  /** A pool's runs are from many machines, so each one's pace is taken out. */
  isPool: boolean;
}

/** The hosts of one kind of machine, or one pool. */
export interface Kind {
  heading: string;
  hosts: [Timeline, ...Timeline[]];
}

function longestStreak(places: readonly number[]): number {
  let streak = 0;
  let longest = 0;
  for (const [index, place] of places.entries()) {
    streak = place - (places[index - 1] ?? place) <= 2 ? streak + 1 : 1;
    longest = Math.max(longest, streak);
  }
  return longest;
}

/** The runs of the hosts that come and go. A host with a label is never one of them. `runs` is in order of date. */
function findPoolRuns(runs: readonly PlacedRun[]): PlacedRun[] {
  const nights = unique(runs.map(({ night }) => night));
  const places = new Map(nights.map((night, place) => [night, place]));
  const hosts = splitIntoGroups(runs, ({ machine }) => hostName(machine));
  const passing = hosts.filter((own) => {
    const seen = unique(own.map(({ night }) => places.get(night) ?? 0));
    const { label, host } = own[0].machine;
    const isRare = seen.length === 1 || seen.length < REGULAR.share * nights.length;
    return label === undefined && host !== null && isRare && longestStreak(seen) < REGULAR.streak;
  });
  const arrivals = unique(passing.map(([first]) => first.night));
  const gone = passing.filter((own) => lastOf(own).night < lastOf(nights));
  // A few hosts that have just joined a lab, or that left it together, are no pool.
  const minArrivals = passing.length === hosts.length ? 2 : MIN_POOL_MACHINES;
  return arrivals.length >= minArrivals && 2 * gone.length >= passing.length ? passing.flat() : [];
}

/** True if the calibration kernels account for much of the difference between one run and the next. */
function followsPace(runs: readonly PlacedRun[]): boolean {
  const moves = runs.slice(1).flatMap((run, index) => {
    const before = at(runs, index);
    const ratios = run.nsPerOp.flatMap((ns, column) => ns / (before.nsPerOp[column] ?? Number.NaN) || []);
    const paces = Object.values(slowdowns(before, run));
    return ratios.length > 0 && paces.length > 0
      ? { time: Math.log(median(ratios)), pace: Math.log(median(paces)) }
      : [];
  });
  const turns = moves.filter(({ pace }, index) => pace * (moves[index - 1]?.pace ?? 0) < 0 && Math.abs(pace) > 0.1);
  return (
    turns.length >= MIN_POOL_MACHINES &&
    mean(moves.map(({ time, pace }) => Math.abs(time - pace))) <
      PACED_SHARE * mean(moves.map(({ time }) => Math.abs(time)))
  );
}

/**
 * Splits one name's runs where they are from different machines. A named host that loses a memory module or some
 * cores is still that host, and its slowdown must show. `runs` is in order of date.
 */
function splitByMachine(runs: readonly PlacedRun[]): PlacedRun[][] {
  const machines: PlacedRun[][] = [];
  for (const same of groupByKind(runs, (left, right) => hardwareChanges(left, right).length === 0)) {
    const { machine } = same[0];
    const former = machines.find((earlier) => {
      const { cpu, cpuModel } = lastOf(earlier).machine;
      return hostName(machine) !== null && cpu === machine.cpu && (cpuModel ?? machine.cpuModel) === machine.cpuModel;
    });
    if (former) former.push(...same);
    else machines.push(same);
  }
  return machines.map((own) => own.sort((left, right) => left.time - right.time));
}

/** True if a machine is like a `whole` one, except that it has less memory or fewer cores. */
function isDamaged(machine: Machine, whole: Machine): boolean {
  const { memoryBytes, logicalCores } = whole;
  const hasLess =
    (machine.memoryBytes ?? 0) < 0.9 * (memoryBytes ?? 0) || (machine.logicalCores ?? 0) < (logicalCores ?? 0);
  return hasLess && isSameKind(whole, { ...machine, memoryBytes, logicalCores });
}

/** A host that is alone in its kind may have lost a memory module or some cores. It is then compared with the several that have them. */
function joinDamagedHosts(kinds: readonly Kind['hosts'][]): Kind['hosts'][] {
  const kept: Kind['hosts'][] = [];
  for (const kind of kinds) {
    const [host] = kind;
    const home = kinds.find((other) => other.length > 2 && isDamaged(host.machine, other[0].machine));
    if (home && kind.length === 1) home.push(host);
    else kept.push(kind);
  }
  return kept;
}

/** `runs` is in order of date. */
export function findKinds(runs: readonly PlacedRun[], ranks: CommitRanks): Kind[] {
  const pooled = new Set(findPoolRuns(runs));
  const byName = groupBy(runs, (run) => (pooled.has(run) ? POOL_NAME : hostName(run.machine)));
  const timelines = [...byName].flatMap(([name, own]) => {
    const isPool = pooled.has(own[0]) || unique(own.map(({ machine }) => machine.host)).length >= MIN_POOL_MACHINES;
    return (isPool ? [own] : splitByMachine(own)).map(
      (same): Timeline => ({
        name,
        machine: lastOf(same).machine,
        runs: sortByAncestry(same, ranks),
        isPool: isPool || (name === null && followsPace(same)),
      }),
    );
  });
  const byHostName = (left: Timeline, right: Timeline): number =>
    (left.name ?? '').localeCompare(right.name ?? '', 'en', { numeric: true });
  const kinds = joinDamagedHosts(groupByKind(timelines.filter(({ isPool }) => !isPool).sort(byHostName)));
  const machines = kinds.map(([{ machine }]) => machine);
  const pools = timelines.filter(({ isPool }) => isPool);
  return [
    ...kinds.map((hosts) => ({ heading: describeKind(hosts[0].machine, machines), hosts })),
    ...pools.map((pool): Kind => {
      const members = groupByKind(pool.runs).map(([{ machine }]) => machine);
      const heading = members.length > 1 ? `${members.length} kinds of machine` : describeKind(pool.machine, machines);
      return { heading, hosts: [pool] };
    }),
  ];
}
