import type { KeyType } from '../keys/key-type.ts';

export type BulkKeys<Type extends KeyType> = { u32: Uint32Array; u64: BigUint64Array; string: readonly string[] }[Type];
export type BulkValues<Type extends KeyType> = { u32: Uint32Array; u64: BigUint64Array; string: Uint32Array }[Type];

export interface BulkTable<Keys, Values> {
  /** `found` has a 1 for each key that is in the table. An absent key gets 0 in both arrays. */
  getMany(keys: Keys): { values: Values; found: Uint8Array };
  /**
   * Sets the keys in order, and returns how many were new. If the table refuses one, the error's `done` is the number
   * of keys before it, which are set, and its `added` how many of those were new. No other entry has changed.
   */
  setMany(keys: Keys, values: Values): number;
  /** Returns the number of keys that were deleted. */
  deleteMany(keys: Keys): number;
}
