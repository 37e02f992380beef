// What a case needs, worked out before anything is allocated.
import { groupBy } from '../common/collections.ts';
import { formatBytes, MiB, nextPowerOfTwo } from '../common/units.ts';
import { defaultValueBytes, keyBytes } from '../keys/key-type.ts';
import { LONGEST_COPIED, recordBytes } from '../keys/source.ts';
import { WORKSPACE_LIMIT } from '../shared-memory.ts';
import type { KernelTable, TableShape } from '../tables/registry.ts';
import { REGION_OVERHEAD } from '../tables/wasm/kernel.ts';
import { workloadOf } from '../workloads/registry.ts';
import { listLengthFor } from '../workloads/workload.ts';
import type { Case, RunnableCase, TableSource } from './case.ts';

/** A worker thread with its heap, besides its workspace. */
export const WORKER_BYTES = 96 * MiB;
const HELPER_BYTES = 16 * MiB;

/** `textBytes` is no less than the mean length of a string key. */
export function tableShapeOf(
  item: Pick<Case, 'slots' | 'entries' | 'keyType' | 'valueBytes'>,
  textBytes = 0,
): TableShape {
  return {
    slots: item.slots,
    entries: item.entries,
    slotBytes: keyBytes(item.keyType) + (item.valueBytes ?? defaultValueBytes(item.keyType)),
    textBytes,
  };
}

export function kernelBytes(table: KernelTable, shape: TableShape, grows = false): number {
  // Outgrown arrays are not reused, and together they are as large as the last.
  const arrays = grows
    ? 2 * table.maxBytes({ ...shape, slots: nextPowerOfTwo((1.05 * shape.entries + 8) / table.growsAt) })
    : table.maxBytes(shape);
  const strings =
    shape.textBytes && 1.25 * (shape.entries + 64) * recordBytes(shape.textBytes) + (shape.longTextBytes ?? 0);
  return Math.ceil((arrays + strings + REGION_OVERHEAD) / 64) * 64;
}

/** A guess that covers node-based maps and JavaScript's. */
export function externalBytes(shape: TableShape): number {
  return Math.max(
    2 * shape.slots * shape.slotBytes,
    shape.entries * (48 + Math.max(shape.slotBytes, 16) + 2 * shape.textBytes),
  );
}

/** Each of a workload's three lists at most has its own copy of the long keys. */
export function inputBytes(item: Case, { textBytes, longTextBytes = 0 }: TableShape): number {
  const keys = workloadOf(item).keys({ ...item, listLength: listLengthFor(textBytes) });
  return (
    keys * (keyBytes(item.keyType) + (textBytes && recordBytes(Math.min(textBytes, LONGEST_COPIED)))) +
    3 * longTextBytes +
    MiB
  );
}

/** A native or JavaScript table has its own copy of string keys, at twice their records. JavaScript's has u64 keys as bigints too. */
export function ownKeyBytes(item: Case, shape: TableShape, { kind }: TableSource): number {
  if (item.keyType === 'string' && (kind === 'native' || kind === 'javascript')) return 2 * inputBytes(item, shape);
  return item.keyType === 'u64' && kind === 'javascript' ? 4 * inputBytes(item, shape) : 0;
}

/** The counting pass adds a 4-byte stamp for each cache line of a kernel. */
export function workspaceBytes(planned: RunnableCase): number {
  return ['kernel', 'shared'].includes(planned.source.kind) ? (17 / 16) * planned.tableBytes : 0;
}

/** Key numbers are drawn on the heap before the keys are laid out, which doubles the inputs for a moment. */
export function caseBytes(planned: RunnableCase): number {
  return (
    Math.max(workspaceBytes(planned), planned.tableBytes) +
    2 * planned.inputBytes +
    WORKER_BYTES +
    (planned.case.pressure ?? 0) +
    HELPER_BYTES * (planned.case.threads - 1)
  );
}

/** Why this case cannot have its memory, if so. */
export function whyTooLarge(planned: RunnableCase, available: number): string | undefined {
  const inWasm = workspaceBytes(planned) + planned.inputBytes;
  if (inWasm > WORKSPACE_LIMIT - MiB) return `it needs ${formatBytes(inWasm)} of memory, and WebAssembly has 4 GiB`;
  const bytes = caseBytes(planned) * (planned.case.copies ?? 1);
  if (bytes <= available) return undefined;
  return `it needs ${formatBytes(bytes)} of memory, and this machine has ${formatBytes(available)} free`;
}

/** How long a case takes turns in a draw. One that is slow to build gets longer, so that building is not all that the draw does. */
export function samplingNs(item: Case, caseMs: number): number {
  return Math.max(1e6 * caseMs * (item.concurrent ? 3 : 1), 5 * item.entries * (item.maps ?? 1));
}

/** Seconds for a round of one draw on a typical machine. It depends on the case alone, so every machine cuts shards alike. */
export function roundSeconds(item: Case, caseMs: number): number {
  const workload = workloadOf(item);
  const slowness = (item.keyType === 'string' ? 3 : 1) * (item.pressure ? 5 : 1);
  const nsPerOp = Math.min(10 + (item.entries * (item.maps ?? 1)) / 2 ** 14, 50) * slowness;
  const rewarming = Math.min(2 * item.entries * nsPerOp, 16e6);
  return 0.004 + (samplingNs(item, caseMs) + nsPerOp * workload.work(item) + rewarming + 8 * workload.keys(item)) / 1e9;
}

/** The shapes of a case's tables, each with how many have it. A trace's maps are rounded up to a few sizes. */
export function countShapes(item: Case, shape: TableShape, peaks?: Uint32Array): [TableShape, count: number][] {
  if (!peaks) return [[shape, item.maps ?? 1]];
  return [...groupBy(peaks, (peak) => Math.min(nextPowerOfTwo(peak), Math.max(peak, item.entries)))].map(
    ([entries, same]) => [{ ...shape, entries, slots: nextPowerOfTwo(Math.max(entries / item.load, 8)) }, same.length],
  );
}
