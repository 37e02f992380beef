// What every table keeps, and what its operations return.
import { Key } from './key';

export namespace Table {
  /** Entries held by the table itself; dictionary.ts keeps the reserved keys. */
  export let count: u32 = 0;
  /** Slots, buckets or nodes now allocated. */
  export let slots: u32 = 0;
  export let growable: bool = false;
  /** Hash functions drawn for the table's layout: rehashes, or a static table's tries. */
  export let draws: u32 = 0;
}

/** `put` returns this for a new key, and otherwise the address of the key's value. */
export const ADDED: usize = 0;

/** `find` returns this address for a missing key. It holds all ones, so a checksum needs no branch. */
export const ABSENT: usize = 64;

/** Something done to each entry by a table's `walk`. */
export interface Visitor {
  visit(key: Key, value: usize, sum: u32): u32;
  /** False lets a table that must rebuild its keys pass any. */
  readsKeys(): bool;
}
