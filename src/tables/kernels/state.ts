// What every table keeps, and what its operations return.
//
// A table's state is a small record in memory, and one module can hold many. Every variable that a kernel declares with
// `declare let` is a field of the record in use. The build lays the fields out, and has each function read those of its
// loops into locals, and write them back when it ends (scripts/build/records.ts). A plain `let` is shared by all the tables.
import { Key, Value } from './key';

/** Turns to another table. */
export declare function useRecord(address: usize): void;
/** The address of the record in use. Only `useRecord` may set it. */
export declare let record: usize;
/** The bytes of all this module's fields. */
export declare const FIELD_BYTES: u32;

export declare namespace Table {
  /** Entries held by the table itself; dictionary.ts keeps the reserved keys. */
  let count: u32;
  /** Slots, buckets or nodes now allocated. */
  let slots: u32;
}

export namespace Tables {
  /** Their records lie side by side, from `first` to `end`. */
  export let first: usize = 0;
  export let end: usize = 0;
  export let growable: bool = false;
  /** Hash functions drawn for their layouts: rehashes, or a static table's tries. */
  export let draws: u32 = 0;
}

// `find` and `put` return the address of an entry, which is a key and then its value.

/** @inline */
export function valueIn(entry: usize): Value {
  return load<Value>(entry, sizeof<Key>());
}

/** @inline */
export function setValue(entry: usize, value: Value): void {
  store<Value>(entry, value, sizeof<Key>());
}

/** `put` returns this for a new key. */
export const ADDED: usize = 0;

/** `find` returns this entry for a missing key. Its value is all ones, so a checksum needs no branch. */
export const ABSENT: usize = 64;

/** Something done to each entry by a table's `walk`. */
export interface Visitor {
  visit(key: Key, entry: usize, sum: u32): u32;
  /** False lets a table that must rebuild its keys pass any. */
  readsKeys(): bool;
}

/** The visitor that keeps the first entry's key. */
@unmanaged
@final
export class First {
  static key: Key = 0;

  @inline
  visit(key: Key, _entry: usize, _sum: u32): u32 {
    First.key = key;
    return 1;
  }

  @inline
  readsKeys(): bool {
    return true;
  }
}

/**
 * Whether a walk must end after a visit that returned `sum`. For any other visitor than `First` it compiles to nothing.
 * @inline
 */
export function isDone<V extends Visitor>(visitor: V, sum: u32): bool {
  return visitor instanceof First && sum !== 0;
}

/** Its argument, with a hint to V8 that the branch on it is seldom taken. The code behind it then takes no register from the loop. */
export declare function rarely(condition: bool): bool;
