import { INTEGER_KEYS } from '../keys/key-type.ts';
import { NO_HASH } from '../results/cases.ts';
import { hashObstacle } from '../tables/hashes.ts';
import { KERNEL_TABLES, type KernelTable, type Shape } from '../tables/registry.ts';
import { WORKLOADS, workloadNamed } from '../workloads/registry.ts';
import { isUdb3 } from '../workloads/udb3.ts';
import type { Case } from './case.ts';
import { kernelBytes } from './cost.ts';
import { infeasible, type PlannedTable, unsupported } from './planned-table.ts';

const names = (entries: readonly { name: string }[]): string => entries.map(({ name }) => name).join(', ');

export const NOT_SHARED = `only ${names(KERNEL_TABLES.filter((table) => table.shared))} can be shared between threads`;

export const NO_WIDE_VALUES = `--value-bytes is for ${names(KERNEL_TABLES.filter((table) => table.wideValues))}, and C and C++ sources, on one thread`;

function sharingObstacle(table: KernelTable, item: Case): string | undefined {
  if (!table.shared) return NOT_SHARED;
  if (!INTEGER_KEYS.includes(item.keyType)) return 'a shared table takes u32 and u64 keys only';
  if (workloadNamed(item.workload).shared) return undefined;
  return `a shared table has a fixed size, and runs only ${names(WORKLOADS.filter((workload) => workload.shared))}`;
}

/** Why a kernel, or its C twin, cannot do this case. */
export function kernelObstacle(table: KernelTable, item: Case, shape: Shape): string | undefined {
  const { needs } = workloadNamed(item.workload);
  if (item.valueBytes && (!table.wideValues || item.concurrent)) return NO_WIDE_VALUES;
  if (table.kind === 'static' && needs) return `${table.name} is static: it is built once, and then only read`;
  if (table.kind !== 'general' && isUdb3(item.workload))
    return `${table.name} cannot hold udb3's keys, which range over all 32 bits`;
  return (
    (table.hashless ? undefined : hashObstacle(item.hash, item.keyType)) ??
    (item.concurrent ? sharingObstacle(table, item) : undefined) ??
    (needs === 'growth' ? undefined : table.obstacle?.(shape))
  );
}

export function planKernel(table: KernelTable): PlannedTable {
  return {
    name: table.name,
    fixedHash: table.hashless && NO_HASH,
    async planCase(item, shape) {
      const refusal = unsupported(table.name, item, table);
      if (refusal) return refusal;
      const obstacle = kernelObstacle(table, item, shape);
      if (obstacle) return infeasible(obstacle);
      const grows = workloadNamed(item.workload).needs === 'growth';
      return {
        source: { kind: item.concurrent ? 'shared' : 'kernel', name: table.name },
        tableBytes: kernelBytes(table, shape, grows),
      };
    },
  };
}
