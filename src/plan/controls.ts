// A case's controls: the same table shrunk into L1, that again under operations that the branch predictor learns,
// and the whole case on uniform keys.

import { KiB, nextPowerOfTwo } from '../common/units.ts';
import { NO_HASH } from '../results/cases.ts';
import { workloadNamed } from '../workloads/registry.ts';
import type { Case, RunnableCase } from './case.ts';
import { tableShapeOf } from './cost.ts';

/** Half of the smallest L1 in use, which leaves room for the list of keys. */
const SMALL_BYTES = 16 * KiB;
/** What a slot is taken to cost in a table of unknown design, and what a string key adds. */
const EXTERNAL_SLOT_BYTES = 32;
const STRING_BYTES = 16;

/** Why this case can have no controls, if so. */
export function whyNoControls(item: Case): string | undefined {
  if (item.concurrent) return 'a shared table has no controls';
  if (!workloadNamed(item.workload).hasControls) return `the workload ${item.workload} has no controls`;
  if (item.maps || item.pressure || item.freshMemory || item.freshKeys)
    return 'there are no controls under --maps, --pressure, --fresh-memory or --fresh-keys';
  if (item.copies || item.pages === 'huge')
    return 'there are no controls for several copies, or for huge pages beside small ones';
  return undefined;
}

/** It shrinks by a power of two, so that a table that sizes itself keeps its real load too. */
export function shrunk({ case: item, source }: RunnableCase): Case {
  const own = tableShapeOf(item).slotBytes + (item.keyType === 'string' ? STRING_BYTES : 0);
  const slotBytes = source.kind === 'kernel' ? own : Math.max(own, EXTERNAL_SLOT_BYTES);
  const slots = Math.min(item.slots, nextPowerOfTwo(SMALL_BYTES / slotBytes + 1) / 2);
  return { ...item, slots, entries: Math.max(Math.floor((item.entries * slots) / item.slots), 1) };
}

/** True where the table's hash may collide on the case's keys. The kernels' default hash is strong, and their probes would show it. */
export function needsUniformControl({ case: item, source }: RunnableCase): boolean {
  const isStrong = 'name' in source && ['mix', NO_HASH].includes(item.hash);
  return item.keys !== 'uniform' && !item.inputs && !isStrong;
}
