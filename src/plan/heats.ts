// A heat is the cases that do the same work. They share their keys, and take turns sample by sample.
import { groupBy, sumOf } from '../collections.ts';
import { WORKSPACE_LIMIT } from '../keys/workspace.ts';
import { workKey } from '../results/cases.ts';
import { MiB } from '../units.ts';
import type { Case, RunnableCase } from './case.ts';
import { caseBytes, workspaceBytes } from './cost.ts';

/** Thread counts share a heat, so that a scaling curve is interleaved too. */
export function heatKey(item: Case): string {
  return workKey({ ...item, threads: 1 });
}

export function heatBytes([first, ...others]: readonly RunnableCase[]): number {
  return first ? caseBytes(first) + sumOf(others, (planned) => planned.tableBytes) : 0;
}

function fits(heat: RunnableCase[], limit: number): boolean {
  return (
    heatBytes(heat) <= limit && sumOf(heat, workspaceBytes) + (heat[0]?.inputBytes ?? 0) < WORKSPACE_LIMIT - 8 * MiB
  );
}

/** Cuts heats that need more than `limit` bytes, in the order of their cases. */
export function heatsOf(cases: readonly RunnableCase[], limit: number): RunnableCase[][] {
  return [...groupBy(cases, (planned) => heatKey(planned.case)).values()].flatMap((group) => {
    const heats: RunnableCase[][] = [];
    for (const planned of group) {
      const last = heats.at(-1);
      if (last && fits([...last, planned], limit)) last.push(planned);
      else heats.push([planned]);
    }
    return heats;
  });
}
