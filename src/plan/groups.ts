// A group is the cases that do the same work. They share their keys, and take turns sample by sample.

import { groupBy, sumOf } from '../common/collections.ts';
import { MiB } from '../common/units.ts';
import { WORKSPACE_LIMIT } from '../keys/workspace.ts';
import type { Dimensions } from '../results/cases.ts';
import { workKey } from '../results/cases.ts';
import type { RunnableCase } from './case.ts';
import { caseBytes, WORKER_BYTES, workspaceBytes } from './cost.ts';

/** Thread counts share a group, so that a scaling curve is interleaved too. */
export function groupKey(item: Dimensions): string {
  return workKey({ ...item, threads: 1 });
}

function groupBytes([first, ...others]: readonly RunnableCase[]): number {
  return first ? caseBytes(first) + sumOf(others, (planned) => planned.tableBytes) : 0;
}

const inWorkspace = (group: readonly RunnableCase[]): number =>
  sumOf(group, workspaceBytes) + (group[0]?.inputBytes ?? 0);

/** A workspace never shrinks, so a worker still has one group's while it builds another's native tables outside it. */
export function workerBytes(groups: readonly RunnableCase[][]): number {
  const outside = groups.map((group) => groupBytes(group) - inWorkspace(group));
  return Math.max(0, ...groups.map(inWorkspace)) + Math.max(WORKER_BYTES, ...outside);
}

function fits(group: RunnableCase[], limit: number): boolean {
  return groupBytes(group) <= limit && inWorkspace(group) < WORKSPACE_LIMIT - 8 * MiB;
}

/** Cuts groups that need more than `limit` bytes, in the order of their cases. */
export function groupsOf(cases: readonly RunnableCase[], limit: number): RunnableCase[][] {
  return [...groupBy(cases, (planned) => groupKey(planned.case)).values()].flatMap((group) => {
    const groups: RunnableCase[][] = [];
    for (const planned of group) {
      const last = groups.at(-1);
      if (last && fits([...last, planned], limit)) last.push(planned);
      else groups.push([planned]);
    }
    return groups;
  });
}
