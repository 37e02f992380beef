import type { AnyKeyType } from '../keys/key-type.ts';
import type { TableKind } from '../results/axes.ts';
import type { Result } from '../results/schema.ts';
import type { TableShape } from '../tables/registry.ts';
import type { Case, SettledCase, TableSource } from './case.ts';

export type Unrunnable = Omit<SettledCase, 'case'>;

export const infeasible = (reason: string): Unrunnable => ({ status: 'infeasible', reason });

type TableRecord = Result['tables'][number];

/** A table's entry in the result, before anything is known of its code. */
export function newTableRecord(name: string, argument: string): TableRecord {
  return { name, argument, digest: null, compiler: null, flags: null, inConfig: false, builds: {} };
}

/** A table as the planner sees it, whatever its kind. */
export interface PlannedTable {
  name: string;
  kind: TableKind;
  /** What stands for `hash` in its cases, if it ignores the flag. */
  fixedHash?: string;
  /** True when --same-hash replaces its own hash. */
  sameHash?: true;
  /** Its entry in the result. Kernels need none. */
  record?: TableRecord;
  /** The default flags that its compiler lacks, with what stands in for each. */
  leftOut?: Record<string, string>;
  /** For a table that each round loads from the user's files: true when they are no longer what was planned. */
  hasChanged?(): Promise<boolean>;
  /** Every file that its compiler or the module loader read for the cases that were planned so far. */
  readFiles?(): Promise<string[]>;
  /** Puts a copy in the cache, for a later run to time again. A compiled library is there already. */
  keep?(): void;
  /** Whether it takes values of this size, which is not the default. */
  holdsValues?(bytes: number, keyType: AnyKeyType): boolean;
  /** The memory that each further table of this shape needs, where that is not `tableBytes`. */
  bytesPerMap?(item: Case, shape: TableShape): number;
  /** Where a worker gets it for this case and the memory that one table needs, if that is known, or why it cannot run. */
  planCase(item: Case, shape: TableShape): Promise<{ source: TableSource; tableBytes?: number } | Unrunnable>;
}

/** What loading a user's table showed. `problem` is a mistake in the file; `failure` is its code going wrong. */
export interface TableInspection {
  name?: string;
  keyTypes?: readonly string[];
  workloads?: readonly string[];
  /** The scripts that loading it ran. */
  readFiles?: string[];
  problem?: string;
  failure?: string;
}

/** Loads a table in another process, since its code may hang or crash. */
export type Inspector = (source: TableSource) => Promise<TableInspection>;

export function renamed(table: PlannedTable, name: string): PlannedTable {
  if (table.record) table.record.name = name;
  return { ...table, name };
}

export function unsupported(
  name: string,
  item: Case,
  { keyTypes, workloads }: TableInspection,
): Unrunnable | undefined {
  if (keyTypes && !keyTypes.includes(item.keyType))
    return infeasible(`${name} takes ${keyTypes.join(' and ')} keys only; choose with --key-type`);
  if (workloads && !workloads.includes(item.workload))
    return infeasible(`${name} offers only the workloads ${workloads.join(', ')}`);
  return undefined;
}
