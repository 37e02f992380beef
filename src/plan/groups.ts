// A group is the cases that do the same work. They share their keys, and take turns sample by sample.

import { groupBy, sumOf } from '../common/collections.ts';
import { MiB } from '../common/units.ts';
import { type Dimensions, workKey } from '../results/cases.ts';
import { WORKSPACE_LIMIT } from '../shared-memory.ts';
import { workloadOf } from '../workloads/registry.ts';
import type { RunnableCase } from './case.ts';
import { caseBytes, WORKER_BYTES, workspaceBytes } from './cost.ts';

/** Thread counts share a group, so that a scaling curve is interleaved too. */
export function groupKey(item: Dimensions): string {
  return workKey({ ...item, threads: 1 });
}

/** Of the keys, which each work of a job lays out for itself. */
export const jobInputBytes = (cases: readonly RunnableCase[]): number =>
  sumOf(groupBy(cases, (planned) => groupKey(planned.case)).values(), ([first]) => first.inputBytes);

/** The cases of a job, by the table that they use. Only workloads that read can have one in common. The gate may give one name to tables of different stored runs. */
export const byTable = (cases: readonly RunnableCase[]): [RunnableCase, ...RunnableCase[]][] => [
  ...groupBy(cases, ({ case: item, source }) => JSON.stringify([item.table, item.hash, item.threads, source])).values(),
];

/** One case for each table. */
const onePerTable = (cases: readonly RunnableCase[]): RunnableCase[] => byTable(cases).map(([first]) => first);

function groupBytes(cases: readonly RunnableCase[]): number {
  const [first, ...others] = onePerTable(cases);
  return first
    ? caseBytes(first) + jobInputBytes(cases) - first.inputBytes + sumOf(others, (planned) => planned.tableBytes)
    : 0;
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
  cases.every(({ source }) => source.kind === 'kernel') && groupBytes(cases) <= WORKER_BYTES + LIGHT_BYTES;

/** A job's controls need some room too. */
function fits(cases: RunnableCase[], limit: number): boolean {
  return groupBytes(cases) <= limit && inWorkspace(cases) < WORKSPACE_LIMIT - 256 * MiB;
}

/** The same for groups that read the same tables, which are then built once. */
function jobKey({ case: item }: RunnableCase): string {
  return groupKey(workloadOf(item).sharesTable && !item.concurrent ? { ...item, workload: '' } : item);
}

/** The cases that are timed together, job by job. A job that needs more than `limit` bytes is cut between its tables. */
export function splitIntoJobs(cases: readonly RunnableCase[], limit: number): RunnableCase[][] {
  return [...groupBy(cases, jobKey).values()].flatMap((together) => {
    const jobs: RunnableCase[][] = [];
    for (const own of byTable(together)) {
      const last = jobs.at(-1);
      if (last && fits([...last, ...own], limit)) last.push(...own);
      else jobs.push([...own]);
    }
    return jobs;
  });
}
