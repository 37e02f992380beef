// The types that a user's JavaScript table is written against.
import type { KeyType } from '../../keys/key-type.ts';

/** What hashbench calls on a user's table. A `Map` has it all. */
export interface MapLike<Key = number | bigint | string, Value = number | bigint> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
  delete(key: Key): boolean;
  readonly size: number;
  /** Needed for the workloads `iterate` and `drain`. */
  [Symbol.iterator]?(): Iterator<readonly [Key, Value]>;
  /** Without it, a table is cleared by making a new one. */
  clear?(): unknown;
  /** Returns a copy, for the workload `clone`. A Map or a Set needs none, since its constructor copies. */
  clone?(): unknown;
  /** Called where a trace reserves room. */
  reserve?(entries: number): unknown;
  /** The table's memory, if it knows. Otherwise hashbench weighs it on the heap. */
  readonly bytes?: number;
}

/** A table with these, and without `get` and `set`, is a set. It runs the workloads that need no values. */
export interface SetLike<Key = number | bigint | string>
  extends Pick<MapLike<Key>, 'delete' | 'size' | 'clear' | 'clone' | 'reserve' | 'bytes'> {
  add(key: Key): unknown;
  has(key: Key): boolean;
  [Symbol.iterator]?(): Iterator<Key>;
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
  create(request: TableRequest): MapLike | SetLike;
  /** What it supports. Other cases are infeasible, not failed. */
  keyTypes?: readonly KeyType[];
  workloads?: readonly string[];
}
