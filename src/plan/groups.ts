// A group is the cases that do the same work. They share their keys, and take turns sample by sample.

import { groupBy, range, splitIntoGroups, sumOf } from '../common/collections.ts';
import { MiB } from '../common/units.ts';
import { type Dimensions, workKey } from '../results/cases.ts';
import { withoutSettings } from '../results/settings.ts';
import { WORKSPACE_LIMIT } from '../shared-memory.ts';
import { workloadOf } from '../workloads/registry.ts';
import type { Case, RunnableCase } from './case.ts';
import { caseBytes, WORKER_BYTES, workspaceBytes } from './cost.ts';
import { needsCompanion, processKindOf } from './settings.ts';

/** Thread counts share a group, so that a scaling curve is interleaved too. */
export function groupKey(item: Dimensions): string {
  return workKey({ ...item, threads: 1 });
}

/** The same for the groups that take turns with each other, since they differ only in the `varied` settings. */
export const familyKey = (item: Parameters<typeof withoutSettings>[0], varied: readonly string[] = []): string =>
  groupKey(withoutSettings(item, varied));

/** These settings change neither the keys nor the operations. */
const AROUND_THE_WORK = ['pages', 'copies', 'pressure', 'maxLoad', 'freshKeys'];

/** The same for the cases of a job whose keys are laid out together. */
export const inputKey = (item: Case): string => groupKey({ ...withoutSettings(item, AROUND_THE_WORK), workload: '' });

/** Of the keys, which each work of a job lays out for itself. */
export const jobInputBytes = (cases: readonly RunnableCase[]): number =>
  sumOf(groupBy(cases, (planned) => familyKey(planned.case, AROUND_THE_WORK)).values(), ([first]) => first.inputBytes);

/** The gate may give one name to tables of different stored runs. */
function tableKey({ case: item, source }: RunnableCase): string {
  const work = workKey({ ...item, workload: '', copies: workloadOf(item).keepsKeys ? undefined : item.copies });
  return JSON.stringify([item.table, item.hash, work, source]);
}

/** The cases of a job, by the table that they use. Only workloads that read can have one in common. One that keeps its keys serves for any number of copies. */
export const byTable = (cases: readonly RunnableCase[]): [RunnableCase, ...RunnableCase[]][] =>
  splitIntoGroups(cases, tableKey);

/** One case for each table. */
const onePerTable = (cases: readonly RunnableCase[]): RunnableCase[] => byTable(cases).map(([first]) => first);

function processBytes(cases: readonly RunnableCase[]): number {
  const [first, ...others] = onePerTable(cases);
  return first
    ? caseBytes(first) + jobInputBytes(cases) - first.inputBytes + sumOf(others, (planned) => planned.tableBytes)
    : 0;
}

const byProcessKind = (cases: readonly RunnableCase[]): RunnableCase[][] => splitIntoGroups(cases, processKindOf);

/** Each copy is a process, with the tables that have so many copies. */
function groupBytes(cases: readonly RunnableCase[]): number {
  return sumOf(byProcessKind(cases), (same) => {
    const copiesOf = (planned: RunnableCase): number => planned.case.copies ?? 1;
    const copies = range(Math.max(...same.map(copiesOf)));
    return sumOf(copies, (copy) => processBytes(same.filter((planned) => copiesOf(planned) > copy)));
  });
}

export const inWorkspace = (cases: readonly RunnableCase[]): number =>
  sumOf(onePerTable(cases), workspaceBytes) + jobInputBytes(cases);

/** A workspace never shrinks, so a worker still has one group's while it builds another's native tables outside it. */
export function workerBytes(groups: readonly RunnableCase[][]): number {
  const outside = groups.map((group) => groupBytes(group) - inWorkspace(group));
  return Math.max(0, ...groups.map(inWorkspace)) + Math.max(WORKER_BYTES, ...outside);
}

/** The most that a light job needs, besides its worker. */
const LIGHT_BYTES = 96 * MiB;

/** A light job has only kernels, which may be timed side by side, and so little memory that every core can have one. */
export const isLight = (cases: readonly RunnableCase[]): boolean =>
  cases.every((planned) => planned.source.kind === 'kernel' && !needsCompanion(planned)) &&
  groupBytes(cases) <= WORKER_BYTES + LIGHT_BYTES;

/** A job's controls need some room too. */
function fits(cases: RunnableCase[], limit: number): boolean {
  return (
    groupBytes(cases) <= limit && byProcessKind(cases).every((same) => inWorkspace(same) < WORKSPACE_LIMIT - 256 * MiB)
  );
}

/** The same for groups that read the same tables, which are then built once. */
function jobKey(item: Case, varied: readonly string[] = []): string {
  const work = withoutSettings(item, varied);
  return groupKey(workloadOf(item).sharesTable && !item.concurrent ? { ...work, workload: '' } : work);
}

/** Joins these parts, in order, into as few jobs as fit. */
function pack(parts: readonly RunnableCase[][], limit: number): RunnableCase[][] {
  const jobs: RunnableCase[][] = [];
  for (const part of parts) {
    const last = jobs.at(-1);
    if (last && fits([...last, ...part], limit)) last.push(...part);
    else jobs.push([...part]);
  }
  return jobs;
}

/**
 * The cases that are timed together, job by job. A job that needs more than `limit` bytes is cut between its settings, and
 * only if that is not enough, between its tables.
 */
export function splitIntoJobs(cases: readonly RunnableCase[], limit: number): RunnableCase[][] {
  return splitIntoGroups(cases, (planned) => jobKey(planned.case, planned.varied)).flatMap((family) => {
    const groups = splitIntoGroups(family, (planned) => jobKey(planned.case));
    return pack(
      groups.flatMap((group) => pack(byTable(group), limit)),
      limit,
    );
  });
}
