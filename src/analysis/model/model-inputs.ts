// What the model knows of a case and of its machine. None of it is the case's time.

import { at } from '../../common/collections.ts';
import { traitsOf } from '../../results/cases.ts';
import type { Curve, Machine } from '../../results/machine-schema.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { cachesToSimulate } from '../hardware/cache-levels.ts';
import { median } from '../statistics/estimate.ts';
import { estimateMispredicts } from './mispredicts.ts';

/** Per operation. */
export interface Inputs {
  probes: number;
  instructions: number;
  mispredicts: number;
  /** Cache lines of the table, and those of them that no prefetcher foresees. */
  lines: number;
  jumps: number;
  /** What a line's wait for L2, the last level and memory comes to on average, beyond L1's, and for a page's address. */
  waits: [l2: number, last: number, memory: number, page: number];
}

/** A curve's value at a size, between its points on a logarithmic axis. */
export function valueAt(curve: Curve, bytes: number): number {
  const index = curve.findIndex((point) => point.bytes >= bytes);
  if (index <= 0) return curve.at(index)?.ns ?? 0;
  const below = at(curve, index - 1);
  const above = at(curve, index);
  return below.ns + ((above.ns - below.ns) * Math.log(bytes / below.bytes)) / Math.log(above.bytes / below.bytes);
}

/** The memory that the operations range over. A miss in a table of tags reads only those and their counts, 9 bytes for 8 slots. */
function usedBytes({ table, workload, keyType, bytes }: MeasuredCase, result: Result): number {
  const slotBytes = keyType === 'u64' ? 16 : 8;
  const readsTags = traitsOf(result, table)?.hasTags && workload === 'miss' && keyType !== 'string';
  return (bytes ?? 0) * (readsTags ? 1.125 / (slotBytes + 1.125) : 1);
}

/** Of L1, L2, the last level and memory. A level that was not found is the next one's. */
function listLatencies({ caches, memoryLatencyNs, latency }: Machine): number[] {
  const memory = memoryLatencyNs ?? latency.at(-1)?.ns ?? 0;
  const of = (level: number): number =>
    level > 3 ? memory : (caches.find((cache) => cache.level === level)?.latencyNs ?? of(level + 1));
  return [1, 2, 3, 4].map(of);
}

/** The table's own misses at each level. The list of keys is read in order, and costs next to nothing. */
function estimateMisses(item: MeasuredCase, machine: Machine, lines: number): number[] {
  const { simulated, bytes, keyType } = item;
  // A result from before the simulation: a cache holds its share of a table that is read at random.
  if (!simulated) return cachesToSimulate(machine).map((cache) => lines * Math.max(1 - cache.bytes / (bytes ?? 1), 0));
  const keyBytes = keyType === 'u64' ? 8 : 4;
  const list = workloadTraits(item).isScan ? 0 : keyBytes / (machine.lineBytes ?? 64);
  return [simulated.l1Misses, simulated.l2Misses, simulated.lastLevelMisses].map((misses) =>
    Math.max(misses - list, 0),
  );
}

/**
 * The share of a table that the last-level cache does not hold. The simulation has that cache at its largest, and to
 * itself. In the rounds it is shared with the neighbours and the list of keys, and its edge is soft: half of a
 * table of twice its size is outside it.
 */
function estimateSpill(item: MeasuredCase, { caches }: Machine, bytes: number): number {
  const last = caches.findLast(({ measuredBytes }) => measuredBytes !== null);
  if (!last?.measuredBytes || last.level < 3 || !bytes || workloadTraits(item).isSkewed) return 0;
  return 1 / (1 + ((2 * median(last.measurements ?? [last.measuredBytes])) / bytes) ** 3);
}

export function buildModelInputs(item: MeasuredCase, result: Result): Inputs | undefined {
  const { machine } = result;
  const bytes = usedBytes(item, result);
  const { probes, simulated } = item;
  // Valgrind sees every branch of a table, and the histogram only those between its probes.
  const histogram = !simulated?.instructions && item.lines && probes?.histogram;
  const mispredicts = histogram ? estimateMispredicts(histogram) : simulated?.mispredicts;
  if (mispredicts === undefined || machine.latency.length === 0) return undefined;
  const lines = item.lines?.mean ?? Math.max(simulated?.l1Misses ?? 0, 1);
  const [l1 = 0, l2 = 0, simulatedLast = 0] = estimateMisses(item, machine, lines);
  const last = Math.max(simulatedLast, l2 * estimateSpill(item, machine, bytes));
  const latencies = listLatencies(machine);
  const wait = (served: number, level: number): number =>
    (Math.max(served, 0) * Math.max(at(latencies, level) - at(latencies, 0), 0)) / Math.max(lines, 1e-9);
  return {
    probes: simulated?.instructions ? 0 : (probes?.mean ?? 0),
    instructions: simulated?.instructions ?? 0,
    mispredicts,
    lines,
    jumps: Math.min(simulated?.jumps ?? lines, lines),
    waits: [wait(l1 - l2, 1), wait(l2 - last, 2), wait(last, 3), valueAt(machine.tlb, bytes)],
  };
}
