// Machines of one kind have the same processor, caches and memory, and so should run equally fast.
import { unique } from '../../common/collections.ts';
import { formatBytes } from '../../common/units.ts';
import { describeHardware, hardwareChanges } from '../../results/environment.ts';
import type { Machine } from '../../results/machine-schema.ts';
import { cacheAt, reportedSizes } from './cache-levels.ts';

function isAlike(left: Machine, right: Machine): boolean {
  const reportsAgree = left.caches.every(
    ({ level, reportedBytes }) =>
      !reportedBytes || (cacheAt(right, level)?.reportedBytes ?? reportedBytes) === reportedBytes,
  );
  return reportsAgree && hardwareChanges(left, right).length === 0;
}

export const isSameKind = (left: Machine, right: Machine): boolean => left.cpu !== null && isAlike(left, right);

/** Groups in order of first appearance. `isTogether` says which machines may share a group. */
export function groupByKind<Item extends { machine: Machine }>(
  items: Iterable<Item>,
  isTogether = isAlike,
): [Item, ...Item[]][] {
  const kinds: [Item, ...Item[]][] = [];
  for (const item of items) {
    const same = kinds.find(([first]) => isTogether(first.machine, item.machine));
    if (same) same.push(item);
    else kinds.push([item]);
  }
  return kinds;
}

/** What tells apart kinds whose processors have one name, as those of virtual machines often do. */
const DETAILS: ((machine: Machine) => string | null)[] = [
  ({ cpuModel }) => cpuModel,
  ({ architecture }) => architecture,
  (machine) =>
    reportedSizes(machine)
      .flatMap((bytes, index) => (bytes ? `L${index + 1} ${formatBytes(bytes)}` : []))
      .join(', '),
];

/** A heading for a machine's kind, with as much detail as tells it from the kinds of `all`. */
export function describeKind(machine: Machine, all: readonly Machine[]): string {
  const namesakes = all.filter((other) => describeHardware(other) === describeHardware(machine));
  const details = DETAILS.filter((read) => unique(namesakes.map(read)).length > 1).map((read) => read(machine));
  const cpu = [machine.cpu, ...details].filter(Boolean).join(', ') || null;
  return describeHardware({ ...machine, cpu });
}
