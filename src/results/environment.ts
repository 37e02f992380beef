// What differs between two runs, other than their timings.
import { formatBytes } from '../common/units.ts';
import { changedBuiltInTables, kernelName, type RunCode } from './built-in-code.ts';
import type { Machine } from './machine-schema.ts';
import type { CaseResult, Result } from './schema.ts';

export { kernelName };

type Fact = string | number | null | undefined;

export interface Difference {
  name: string;
  /** Both are absent where the values would mean nothing to a reader. */
  before?: Fact;
  after?: Fact;
}

/** A fact that either side lacks is no difference. */
function changed(facts: Record<string, [Fact, Fact]>): Difference[] {
  return Object.entries(facts).flatMap(([name, [before, after]]) =>
    (before ?? after) !== (after ?? before) ? [{ name, before, after }] : [],
  );
}

/** "Node: 20 → 22" */
export const describeDifference = ({ name, before, after }: Difference): string =>
  before === undefined ? name : `${name}: ${before} → ${after}`;

/** What reports call a machine: its --label, or else its host name. An anonymous run without a label has neither. */
export const hostName = ({ label, host }: Pick<Machine, 'label' | 'host'>): string | null => label ?? host;

/** Host names are left out: one kind of machine has many, and a CI runner a new one for each run. */
export function hardwareChanges(before: Machine, after: Machine): string[] {
  const both = (read: (machine: Machine) => Fact): [Fact, Fact] => [read(before), read(after)];
  const cache = (level: number): [Fact, Fact] =>
    both((machine) => machine.caches.find((each) => each.level === level)?.reportedBytes);
  // The kernel keeps back a varying amount of memory.
  const isSameMemory = Math.abs(Math.log((before.memoryBytes ?? 1) / (after.memoryBytes ?? 1))) < 0.1;
  return changed({
    CPU: both((machine) => machine.cpu),
    'CPU model': both((machine) => machine.cpuModel),
    architecture: both((machine) => machine.architecture),
    'logical cores': both((machine) => machine.logicalCores),
    'L1 bytes': cache(1),
    'L2 bytes': cache(2),
    memory: both(({ memoryBytes }) => (isSameMemory || memoryBytes === null ? null : formatBytes(memoryBytes))),
  }).map(describeDifference);
}

export type RunEnvironment = RunCode & Pick<Result, 'keyFiles'>;

/** Changes to the work that every case does. */
export function workloadDifferences(before: RunEnvironment, after: RunEnvironment): Difference[] {
  return changed({
    seed: [before.run.seed, after.run.seed],
    pages: [before.run.pages, after.run.pages],
  });
}

export const workloadChanges = (before: RunEnvironment, after: RunEnvironment): string[] =>
  workloadDifferences(before, after).map(describeDifference);

/** The key files whose keys differ, by name. */
export function changedKeyFiles(before: RunEnvironment, after: RunEnvironment): string[] {
  const digestIn = (result: RunEnvironment, file: Result['keyFiles'][number]): string | undefined =>
    result.keyFiles.find(({ name, keyType }) => name === file.name && keyType === file.keyType)?.keysDigest;
  return after.keyFiles
    .filter((file) => (digestIn(before, file) ?? file.keysDigest) !== file.keysDigest)
    .map((file) => file.name);
}

type Built = Pick<CaseResult, 'keyType' | 'hash' | 'valueBytes' | 'maxLoad'>;

/** The name of a table's build for this case, among its record's `builds`. */
export function buildName({ keyType, hash, valueBytes, maxLoad }: Built): string {
  const values = valueBytes === 56 ? 'wide' : valueBytes && `v${valueBytes}`;
  return [keyType, hash, values, maxLoad && `max${maxLoad}`].filter(Boolean).join('/');
}

/** The same for two cases that ran the same code, built in the same way. Undefined where the result does not say. */
export function identifyCode(
  result: Result,
  item: Built & Pick<CaseResult, 'table' | 'concurrent'>,
): string | undefined {
  const record = result.tables.find(({ name }) => name === item.table);
  if (!record?.digest) return result.kernels[kernelName(item)];
  return (
    record.builds[buildName(item)] ??
    [record.digest, record.compiler, record.flags, record.inConfig && record.name].join(' ')
  );
}

export function softwareDifferences(before: RunEnvironment, after: RunEnvironment): Difference[] {
  const builtIn = changedBuiltInTables(before, after);
  const tables = after.tables.flatMap((table) => {
    const old = before.tables.find(({ name }) => name === table.name);
    return changed({
      [`the source of ${table.name}`]: builtIn.includes(table.name)
        ? [null, null]
        : [old?.digest?.slice(0, 8), table.digest?.slice(0, 8)],
      [`the compiler of ${table.name}`]: [old?.compiler, table.compiler],
      [`the flags of ${table.name}`]: [old?.flags?.join(' '), table.flags?.join(' ')],
    });
  });
  const own = changed({
    Node: [before.machine.node, after.machine.node],
    V8: [before.machine.v8, after.machine.v8],
    'V8 flags': [before.run.v8Flags?.join(' '), after.run.v8Flags?.join(' ')],
    OS: [before.machine.os, after.machine.os],
    governor: [before.machine.governor, after.machine.governor],
    hashbench: [before.run.version, after.run.version],
    'the method of timing': [before.run.method, after.run.method],
  });
  const upgraded = builtIn.length > 0 ? [{ name: `hashbench's own code for ${builtIn.join(', ')}` }] : [];
  return [...own, ...upgraded, ...tables];
}

export const softwareChanges = (before: RunEnvironment, after: RunEnvironment): string[] =>
  softwareDifferences(before, after).map(describeDifference);

/** What differs between two runs besides the hardware: the software, and the work. */
export const settingChanges = (before: RunEnvironment, after: RunEnvironment): string[] => [
  ...softwareChanges(before, after),
  ...workloadChanges(before, after),
  ...changedKeyFiles(before, after).map((name) => `the key file ${name}`),
];

export function describeHardware(machine: Machine): string {
  const cores = machine.logicalCores && `${machine.logicalCores} ${machine.logicalCores === 1 ? 'CPU' : 'CPUs'}`;
  return [machine.cpu ?? 'an unknown processor', cores, machine.memoryBytes && formatBytes(machine.memoryBytes)]
    .filter(Boolean)
    .join(', ');
}
