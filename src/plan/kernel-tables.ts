import { namesIn } from '../common/names.ts';
import { type AnyKeyType, INTEGER_KEYS, type KeyType } from '../keys/key-type.ts';
import { NO_HASH } from '../results/cases.ts';
import { whyHashUnsupported } from '../tables/hashes.ts';
import { KERNEL_TABLES, type KernelTable, type TableShape } from '../tables/registry.ts';
import { emptyMapsBytes, REGION_OVERHEAD } from '../tables/wasm/kernel.ts';
import { WORKLOADS, workloadNamed } from '../workloads/registry.ts';
import { TRACE } from '../workloads/trace.ts';
import { isUdb3 } from '../workloads/udb3.ts';
import type { Workload } from '../workloads/workload.ts';
import type { Case } from './case.ts';
import { kernelBytes } from './cost.ts';
import { infeasible, type PlannedTable, unsupported } from './planned-table.ts';

export const NOT_SHARED = `only ${namesIn(KERNEL_TABLES.filter((table) => table.shared)).join(', ')} can be shared between threads`;

const NO_WIDE_VALUES = `--value-bytes is for C, C++ and Rust sources and, as 56 beside u64 keys, for ${namesIn(KERNEL_TABLES.filter((table) => table.wideValues)).join(', ')}`;

/** The plan gives a kernel no other type. */
const typeOf = (item: Case): KeyType => item.keyType as KeyType;

function whyNotShareable(table: KernelTable, item: Case): string | undefined {
  if (!table.shared) return NOT_SHARED;
  if (!INTEGER_KEYS.includes(typeOf(item))) return 'a shared table takes u32 and u64 keys only';
  if (workloadNamed(item.workload).shared) return undefined;
  return `a shared table has a fixed size, and runs only ${namesIn(WORKLOADS.filter((workload) => workload.shared)).join(', ')}`;
}

const needsOf = (item: Case): Workload['needs'] => (item.grown ? 'growth' : workloadNamed(item.workload).needs);

/** True for a workload that grows a table which it first built, with room reserved unless the case is `grown`. */
function regrows({ workload }: Case): boolean {
  const { needs, starts } = workloadNamed(workload);
  return needs === 'growth' && starts === 'whole';
}

/** Why a kernel, or its C twin, cannot do this case. */
export function whyKernelInfeasible(table: KernelTable, item: Case, shape: TableShape): string | undefined {
  const needs = needsOf(item);
  if (table.kind === 'static' && (needs || item.maps))
    return `${table.name} is static: it is built once, and then only read`;
  if (table.kind !== 'general' && isUdb3(item.workload))
    return `${table.name} cannot hold udb3's keys, which range over all 32 bits`;
  return (
    (item.concurrent ? whyNotShareable(table, item) : undefined) ??
    (needs === 'growth' && (!regrows(item) || item.grown) ? undefined : table.whyInfeasible?.(shape))
  );
}

/**
 * A huge table that is only read, with a strong hash and a moderate load, does not rebuild itself: cuckoo's probability of that is
 * about one in its entries. Without room for a rebuild, the largest sizes of a sweep fit in WebAssembly's memory.
 */
const isNeverRebuilt = (item: Case): boolean =>
  item.slots >= 2 ** 26 && !needsOf(item) && item.hash === 'mix' && item.load <= 0.45;

export function planKernel(table: KernelTable): PlannedTable {
  const holdsValues = (bytes: number, keyType: AnyKeyType): boolean =>
    Boolean(table.wideValues) && bytes === 56 && keyType === 'u64';
  function estimateKernelBytes(item: Case, shape: TableShape): number {
    const spare = table.hasSpareArray && isNeverRebuilt(item) ? shape.slots * shape.slotBytes : 0;
    const arrays = kernelBytes(table, shape, needsOf(item) === 'growth') - spare;
    // Outgrown room that was reserved is not reused, and several maps need more than their own.
    const reserved = regrows(item) ? kernelBytes(table, shape) : 0;
    return (
      arrays + reserved + (item.maps || item.operations ? emptyMapsBytes(table, typeOf(item), 1, item.valueBytes) : 0)
    );
  }
  return {
    name: table.name,
    kind: 'kernel',
    fixedHash: table.hashless && NO_HASH,
    holdsValues,
    async planCase(item, shape) {
      const refusal = unsupported(table.name, item, table);
      if (refusal) return refusal;
      if (item.valueBytes && !holdsValues(item.valueBytes, item.keyType))
        return infeasible(
          item.workload === TRACE
            ? `the trace is replayed with ${item.valueBytes}-byte values, and ${NO_WIDE_VALUES}`
            : NO_WIDE_VALUES,
        );
      const reason =
        (table.hashless ? undefined : whyHashUnsupported(item.hash, typeOf(item))) ??
        whyKernelInfeasible(table, item, shape);
      if (reason) return infeasible(reason);
      return {
        source: { kind: item.concurrent ? 'shared' : 'kernel', name: table.name },
        tableBytes: estimateKernelBytes(item, shape),
      };
    },
    bytesPerMap(item, shape) {
      const empty = (count: number): number => emptyMapsBytes(table, typeOf(item), count, item.valueBytes);
      return estimateKernelBytes(item, shape) - REGION_OVERHEAD - empty(1) + (empty(2) - empty(1));
    },
  };
}
