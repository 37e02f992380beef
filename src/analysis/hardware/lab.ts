// One result from each host of a lab, grouped by kind of machine, with each kind's typical host and its outliers.
import { at, splitIntoGroups, unique } from '../../common/collections.ts';
import { builtInDigest } from '../../results/built-in-code.ts';
import { failures, isMeasured } from '../../results/cases.ts';
import { hostName } from '../../results/environment.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { tidy } from '../statistics/estimate.ts';
import { describeKind, groupByKind } from './kinds.ts';
import { differencesFromOthers } from './measured-changes.ts';
import { compareHosts, type HostLevel, type Outlier } from './outliers.ts';
import { commonCases, speedRatio } from './speed-ratio.ts';

/** The most machines that are set side by side, each in a column and a colour of its own. */
export const MAX_SIDES = 12;
/** Results are grouped once this many are of one kind, which is as many as show how much its hosts differ. */
const MIN_GROUP = 4;
/** In a lab of one kind, at most this many other hosts are set beside the typical one. */
const MAX_OTHER_SIDES = 4;

export interface LabHost {
  name: string;
  /** The median, over its cases, of its time over the typical host's. It is null where it timed nothing that another host of its kind did. */
  ratio: number | null;
  outlier?: Outlier;
  failures: string[];
  isComplete: boolean;
}

export interface LabKind {
  heading: string;
  /** The name of the host that stands for the kind. */
  typical: string;
  /** Its typical host's time over that of the first kind's, or null if they timed no case in common. */
  ratio: number | null;
  /** The slowest first. */
  hosts: LabHost[];
}

/** What the page of machines shows. For a lab, `results` holds only the hosts that are set side by side. */
export interface MachineComparison {
  results: Result[];
  folders?: string[];
  /** The largest kind first. */
  lab?: LabKind[];
}

interface Member {
  name: string;
  machine: Machine;
  result: Result;
}

function levelOf(result: Result, item: MeasuredCase): HostLevel {
  const keys = result.keyFiles.find(({ name, keyType }) => name === item.keys && keyType === item.keyType)?.keysDigest;
  return { log: Math.log(item.nsPerOp.median), code: [result.run.method, builtInDigest(result, item), keys].join() };
}

function compareMembers(members: readonly Member[], threshold: number, hostsInLab: number): LabHost[] {
  const timed = members.flatMap(({ result }, host) =>
    result.cases.filter(isMeasured).map((item) => ({ result, host, item })),
  );
  const rows = splitIntoGroups(timed, ({ item }) => item.id);
  const levels = rows.map((row) => {
    const byHost = new Map(row.map(({ result, host, item }) => [host, levelOf(result, item)]));
    return members.map((_, host) => byHost.get(host));
  });
  const offsets = compareHosts(levels, threshold, hostsInLab);
  const usual = members.filter((_, host) => offsets[host] && !offsets[host].outlying).map(({ result }) => [result]);
  return members.map(({ name, result }, host) => {
    const { ratio, compared = 0, outlying } = offsets[host] ?? {};
    const items = outlying?.cases.map((row) => at(rows, row)[0].item) ?? [];
    const outlier = outlying && {
      ratio: tidy(outlying.ratio),
      others: members.flatMap((other, place) => (place !== host && offsets[place] ? other.name : [])),
      tables: unique(items.map(({ table }) => table)),
      cases: items.map(({ id }) => id),
      total: compared,
      environment: differencesFromOthers(usual, [result], threshold),
    };
    return {
      name,
      ratio: ratio ? tidy(ratio) : null,
      outlier,
      failures: failures(result),
      isComplete: result.run.complete,
    };
  });
}

/** The sound host that is nearest to the middle. */
function findTypical(hosts: readonly LabHost[]): number {
  const distance = ({ ratio, outlier, failures: failed, isComplete }: LabHost): number =>
    Math.abs(Math.log(ratio ?? 10)) + Number(Boolean(outlier)) + 10 * Number(failed.length > 0 || !isComplete);
  const distances = hosts.map(distance);
  return distances.indexOf(Math.min(...distances));
}

/** A host's name where that tells the results apart, and otherwise its folder's too. */
function nameMembers(results: readonly Result[], folders: readonly string[]): Member[] {
  const hosts = results.map(({ machine }) => hostName(machine));
  return results.map((result, index) => {
    const host = at(hosts, index);
    const isUnique = host !== null && hosts.indexOf(host) === hosts.lastIndexOf(host);
    const name = isUnique ? host : unique([folders[index] ?? `result ${index + 1}`, host].filter(Boolean)).join(' on ');
    return { name, machine: result.machine, result };
  });
}

/** A few machines are all set side by side. A lab is grouped by kind, and each kind's typical host stands for it. */
export function compareMachines(results: Result[], folders: string[], threshold: number): MachineComparison {
  const groups = groupByKind(nameMembers(results, folders)).sort((left, right) => right.length - left.length);
  if (results.length <= MAX_SIDES && at(groups, 0).length < MIN_GROUP) return { results, folders };
  const machines = groups.map(([{ machine }]) => machine);
  const kinds = groups.map((members) => {
    const hosts = compareMembers(members, threshold, results.length);
    return { members, hosts, typical: at(members, findTypical(hosts)) };
  });
  const first = at(kinds, 0);
  const lab = kinds.map(({ hosts, typical }): LabKind => {
    const pairs = commonCases(first.typical.result, typical.result);
    const slowness = ({ outlier, ratio }: LabHost): number => outlier?.ratio ?? ratio ?? 0;
    return {
      heading: describeKind(typical.machine, machines),
      typical: typical.name,
      ratio: pairs.length > 0 ? tidy(speedRatio(pairs).ratio) : null,
      hosts: hosts.toSorted((left, right) => slowness(right) - slowness(left)),
    };
  });
  // With no other kind to compare with, the typical host is set beside the outliers, or else beside the slowest host.
  const rest = at(lab, 0).hosts.filter(({ name }) => name !== first.typical.name);
  const outliers = rest.filter(({ outlier }) => outlier).slice(0, MAX_OTHER_SIDES);
  const beside = (outliers.length > 0 ? outliers : rest.slice(0, 1)).flatMap(
    ({ name }) => first.members.find((member) => member.name === name) ?? [],
  );
  const sides = kinds.length > 1 ? kinds.slice(0, MAX_SIDES).map(({ typical }) => typical) : [first.typical, ...beside];
  return {
    results: sides.map(({ result }) => result),
    folders: sides.map(({ result }) => folders[results.indexOf(result)] ?? ''),
    lab,
  };
}
