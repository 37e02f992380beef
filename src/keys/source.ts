import type { Workspace } from '../shared-memory.ts';
import { type AnyKeyType, keyBytes } from './key-type.ts';

/** A numbered sequence of distinct keys. A case with n entries stores keys 0 to n - 1, and uses later keys for lookups that miss. */
export type KeySource = {
  /** True if any n keys are statistically like the first n, as random keys are. Otherwise workloads use only the keys numbered below 2n. */
  interchangeable: boolean;
} & (
  | {
      keyType: 'u32' | 'u64';
      low(index: number): number;
      high(index: number): number;
      /** Writes many u32 keys, several times faster than a call each. */
      fill?(indexes: Uint32Array, words: Uint32Array): void;
    }
  | {
      keyType: 'u128';
      /** One of the key's four words, from the lowest. */
      word(index: number, place: number): number;
    }
  | {
      keyType: 'string';
      /** Returns an upper bound on the key's length in bytes. */
      maxBytes(index: number): number;
      /** Writes the key's UTF-8 at `at`, and returns where it ends. */
      write(index: number, bytes: Uint8Array, at: number): number;
    }
);

/** An array of keys in the workspace. */
export interface KeyBlock {
  address: number;
  count: number;
  /** True when a JavaScript table gets equal strings as one object, which it need not compare with the stored key. */
  isInterned?: boolean;
}

/** A string's record is its length as a u32, then its bytes, padded to 4. */
export function recordBytes(length: number): number {
  return 4 + ((length + 3) & ~3);
}

/** A string longer than this is stored once for a list of keys, however often it occurs there, so that repeats of long keys take no memory. */
export const LONGEST_COPIED = 256;

/** Writes the keys with these numbers into the workspace. A short string is copied for each occurrence, so that a loop over the list reads memory in order. */
export function writeKeys(workspace: Workspace, source: KeySource, indexes: Uint32Array): KeyBlock {
  const count = indexes.length;
  const address = workspace.reserve(count * keyBytes(source.keyType));
  const words = workspace.words(address, (count * keyBytes(source.keyType)) / 4);
  if (source.keyType === 'string') {
    let capacity = 0;
    const long = new Map<number, number>();
    for (const index of indexes) {
      const length = source.maxBytes(index);
      if (length > LONGEST_COPIED && long.has(index)) continue;
      if (length > LONGEST_COPIED) long.set(index, 0);
      capacity += recordBytes(length);
    }
    const start = workspace.reserve(capacity);
    const bytes = workspace.bytes(start, capacity);
    const lengths = workspace.words(start, capacity / 4);
    let at = 0;
    for (let i = 0; i < count; i++) {
      const index = indexes[i] as number;
      const written = long.size > 0 ? long.get(index) : undefined;
      if (written) {
        words[i] = written;
        continue;
      }
      if (written === 0) long.set(index, start + at);
      const length = source.write(index, bytes, at + 4) - at - 4;
      lengths[at / 4] = length;
      words[i] = start + at;
      at += recordBytes(length);
    }
  } else if (source.keyType === 'u128') {
    for (let i = 0; i < 4 * count; i++) words[i] = source.word(indexes[i >>> 2] as number, i & 3);
  } else if (source.fill) {
    source.fill(indexes, words);
  } else if (source.keyType === 'u32') {
    for (let i = 0; i < count; i++) words[i] = source.low(indexes[i] as number);
  } else {
    for (let i = 0; i < count; i++) {
      words[2 * i] = source.low(indexes[i] as number);
      words[2 * i + 1] = source.high(indexes[i] as number);
    }
  }
  return { address, count };
}

export function addressOfKey(block: KeyBlock, index: number, keyType: AnyKeyType): number {
  return block.address + index * keyBytes(keyType);
}

/** The operations of a trace, as tables get them. */
export const GET = 0;
export const SET = 1;
export const DELETE = 2;
/** These two ignore their key. */
export const CLEAR = 3;
export const ITERATE = 4;
/**
 * These two ignore their key, and have an operand, which is a number of entries. FIRST finds the table's own first entry, and
 * removes entries from there until no more than that number are left. RESERVE makes room for that number, if the table can.
 */
export const FIRST = 5;
export const RESERVE = 6;
/** The operand of a FIRST that removes nothing. */
export const KEEP_ALL = 2 ** 32 - 1;
/** It ignores its key. Its operand is a number, shifted left by EVENT_BITS, plus one of the four events below. */
export const LIFE = 7;
export const OPERATION_BITS = 3;

/** The map is destroyed, and a new, empty one takes its place. */
export const DROP = 0;
/** A new map, or one that has been used, becomes a copy of the map of that number. */
export const COPY = 1;
export const ASSIGN = 2;
/** The map gives back the slots that it does not need, if it can, but keeps that number of them. */
export const SHRINK = 3;
export const EVENT_BITS = 2;

export const lifeOperand = (event: number, number = 0): number => (number << EVENT_BITS) | event;
export const eventOf = (operand: number): number => operand & (2 ** EVENT_BITS - 1);
export const isCopy = (operand: number): boolean => eventOf(operand) === COPY || eventOf(operand) === ASSIGN;

/** A trace as it is replayed. Each array has an element for each operation. */
export interface Trace {
  /** The key's number. */
  keys: Uint32Array;
  /** The map's number, from 0, shifted left by OPERATION_BITS, plus the operation. */
  steps: Uint32Array;
  /** Present if any operation has an operand. The key of a FIRST is then the one that the program removed. */
  operands?: Uint32Array;
  maps: number;
  /** The number of operations at the start that are replayed before the clock starts. */
  preload: number;
  /** True for the trace of a JavaScript program, which passes the very same object when it reuses a string. Not so for an earlier release's. */
  isInterned?: boolean;
}

/** The counts include the preloaded operations. `mostLive` is the most keys that all maps together hold at once. */
export type TraceSummary = Record<
  | 'operations'
  | 'gets'
  | 'sets'
  | 'deletes'
  | 'clears'
  | 'iterations'
  | 'firsts'
  | 'reserves'
  | 'drops'
  | 'copies'
  | 'shrinks'
  | 'hits'
  | 'mostLive'
  | 'distinctKeys'
  | 'maps'
  | 'preload',
  number
>;
