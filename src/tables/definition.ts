// The types that a user's JavaScript table is written against.
import type { KeyType } from '../keys/key-type.ts';

/** What hashbench calls on a user's table. A `Map` has it all. */
export interface MapLike<Key = number | bigint | string, Value = number | bigint> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
  delete(key: Key): boolean;
  readonly size: number;
  /** Needed for the `iterate` workload. */
  [Symbol.iterator]?(): Iterator<readonly [Key, Value]>;
  /** The table's memory, if it knows. Otherwise hashbench weighs it on the heap. */
  readonly bytes?: number;
}

export interface TableRequest {
  /** A power of two. */
  slots: number;
  /** The entries to make room for, or 0 when the table must grow from empty. */
  entries: number;
  keyType: KeyType;
}

export interface TableDefinition {
  name: string;
  create(request: TableRequest): MapLike;
  /** What it supports. Other cases are infeasible, not failed. */
  keyTypes?: readonly KeyType[];
  workloads?: readonly string[];
}
