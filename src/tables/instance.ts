import type { CacheShapes } from '../common/cache-shape.ts';
import type { KeyBlock } from '../keys/source.ts';
import type { ProbeCounter } from './probe-counts.ts';
import type { CacheSimulation } from './wasm/simulated-caches.ts';

/** `count` keys of a block, from key `from`. */
export interface KeyRun {
  block: KeyBlock;
  from: number;
  count: number;
}

/** What a table is like when it holds its entries. */
export interface Footprint {
  bytes: number | null;
  /** False where the bytes were weighed, and not counted. */
  isExact?: boolean;
  peakBytes: number | null;
  slots: number | null;
  /** Hash functions drawn to place the keys. */
  draws: number | null;
}

/**
 * A table under test: a kernel, a JavaScript object or a native library. Each method loops over its
 * keys on the table's own side of the call. Checksums are compared modulo 2^32.
 */
export interface TableInstance {
  /** True when it stores no values. Every key's value then reads as 0. */
  isSet?: boolean;
  /** True when V8 collects its garbage, at whichever later allocation it chooses. */
  isCollected?: true;
  /** Empties the table. `entries` is how many to reserve room for; with 0 it starts small and must grow. */
  reset(slots: number, entries: number): void;
  /** Later resets make the table with this number. One that takes a seed draws other hash functions for each. */
  renumber?(table: number): void;
  /** Stores the keys with the values `firstValue`, `firstValue + 1`, ... Returns how many were new. */
  insert(keys: KeyRun, firstValue: number): number;
  /** Brings the slots of these keys into the cache, which is faster than letting each insertion wait for its own. */
  fetch?(keys: KeyRun): void;
  /** Builds a static table from what was inserted. */
  seal?(): void;
  /** The sum of value + 1 over the keys found. */
  find(keys: KeyRun): number;
  /** As `find`, with each lookup waiting for the value of the one before. */
  chain(keys: KeyRun): number;
  /** Returns how many of the keys were there. */
  deleteKeys(keys: KeyRun): number;
  /** Deletes a key and inserts the next, in turn. Returns how many of those changed the table. */
  churn(keys: KeyRun): number;
  /** Of every ten keys, finds nine and gives the tenth the next value from `firstValue`. Sums as `find`. */
  mixed(keys: KeyRun, firstValue: number): number;
  /** Shared tables only. Of every ten keys, finds `reads` and adds the slot count to the others' values. Sums as `find`, modulo that count. */
  update?(keys: KeyRun, reads: number): number;
  /** The sum of value + 1 over all entries. */
  iterate(): number;
  /** The sum of `++table[key]`. */
  increment(keys: KeyRun): number;
  /** Deletes each key if it is there, and inserts it if not. Returns the insertions. */
  toggle(keys: KeyRun): number;
  /** In a library without `replay`. Gets, sets or deletes each key, as the bytes at `operations` say. Key i is set to i. Sums as `find`, and 1 for each deletion. */
  trace?(keys: KeyRun, operations: number): number;
  /** Empties the table, and keeps its slots where its design can. */
  clear?(): void;
  /** Copies the table by its own means. It then destroys the copy, or keeps it and destroys the original. Returns the copy's size. */
  clone?(keepsCopy: boolean): number;
  /** Why `clone` must not be called after all. The table holds these keys. */
  whyNoClone?(stored: KeyRun): string | undefined;
  /** As `reset`, but makes `count` tables. Only `replay`, `size` and `footprint` may follow, and the last two cover all the tables. */
  resetMaps?(count: number, slots: number, entries: number): void;
  /**
   * Takes a step for each key. A step is a u32 at `steps`: its table's number times 8, plus one of the operations of
   * src/keys/source.ts. Key i is set to `firstValue + i`. Sums as `find` and `iterate` do, and 1 for each deletion and first entry.
   */
  replay?(keys: KeyRun, steps: number, firstValue: number): number;
  /** Later replays have the operand of step i at u32 number `firstValue + i` from this address. Returns whether the table can take a FIRST. */
  useOperands?(address: number): boolean;
  /** Later replays may have LIFE steps. `trial` has one key if they copy maps, and a table that cannot then throws `Unsupported`. */
  useLives?(trial: KeyRun): void;
  /** Writes the values as u32s at this address, in the table's own order. Returns how many. */
  listValues?(address: number): number;
  /** A list of values has become the keys of those numbers, which start at `from`. For a table that copies or records its keys. */
  onReorder?(block: KeyBlock, from: number): void;
  /** In a table that is given strings and not bytes: makes these keys anew, with no remembered hash. They last until its next call. */
  renewKeys?(keys: KeyRun): KeyRun;
  /** In a kernel's C version: the sum of the keys' hashes. */
  hashAll?(keys: KeyRun): number;
  size(): number;
  /** May leave the table unusable until the next `reset`. */
  footprint(): Footprint;
  /** Present in a build that counts probes. */
  counts?: ProbeCounter;
  /** In a counting kernel: from now on, its addresses go through these caches. */
  simulate?(caches: CacheShapes, readsKeys: boolean): CacheSimulation;
  /** Why the last call stopped short, for a table that cannot throw. */
  refusal?(): Error | undefined;
  /** The nanoseconds of the last call, from a table whose threads must gather before its clock starts. */
  lastCallNs?(): number;
  /** Has the system map all of the memory that the table may use. It needs a `reset` afterwards. */
  touch?(): void;
  /** Gives all of its memory back to the system, so that it pays for new pages. It needs a `reset` afterwards. */
  release?(): void;
  /** Reads through the last `bytes` of its memory, which brings that into the caches faster than its own operations do. */
  sweep?(bytes: number): void;
  close?(): void;
}

/** The table lacks what a workload needs, which makes the case infeasible and not failed. */
export class Unsupported extends Error {}

/** The slots of a table that starts from empty. */
export const SMALLEST_SLOTS = 8;
