import { lengthOf } from '../bytes';
import { touch } from '../counting';
import { IS_STRING, Key, Seed } from '../key';
import { Mix, mix } from './mix';
import { MultiplyShift, multiplyShift } from './multiply-shift';

/** One hash function drawn from a family. Each family is an unmanaged class, whose memory holds the function's random parameters. */
export interface Hasher {
  draw(): void;
  hash(key: Key): u32;
  /** True when a table must index by the hash's top bits, false for its remainder. */
  usesTopBits(): bool;
}

/** The bytes reserved for one function's parameters. Tabulation on u64 keys needs the most: 8 tables of 256 words. */
export const FUNCTION_BYTES: usize = 8192;

/**
 * Returns a table's second hash function, which is stored directly after the first.
 * @inline
 */
export function second<H extends Hasher>(hasher: H): H {
  return changetype<H>(changetype<usize>(hasher) + FUNCTION_BYTES);
}

/**
 * Copies of the first two words of each of a table's two hash functions. `mix` and `multiply-shift` have no
 * other parameters, so a loop can keep theirs in locals and need not read memory.
 */
export namespace Seeds {
  export let firstA: Seed = 0;
  export let firstB: Seed = 0;
  export let secondA: Seed = 0;
  export let secondB: Seed = 0;
}

/**
 * Loads `Seeds` from the pair of functions at this address. Call it after drawing the pair, and when switching to another pair.
 * @inline
 */
export function holdSeeds(pair: usize): void {
  Seeds.firstA = load<Seed>(pair);
  Seeds.firstB = load<Seed>(pair, 8);
  Seeds.secondA = load<Seed>(pair + FUNCTION_BYTES);
  Seeds.secondB = load<Seed>(pair + FUNCTION_BYTES, 8);
}

export function drawPair<H extends Hasher>(hasher: H): void {
  hasher.draw();
  second(hasher).draw();
}

/** @inline */
export function hashOf<H extends Hasher>(hasher: H, key: Key): u32 {
  if (IS_STRING) touch(usize(key), 4 + lengthOf(usize(key)));
  if (hasher instanceof Mix) return mix(key, Seeds.firstA, Seeds.firstB);
  if (hasher instanceof MultiplyShift) return multiplyShift(key, Seeds.firstA as Key);
  return hasher.hash(key);
}

/** @inline */
function secondHashOf<H extends Hasher>(hasher: H, key: Key): u32 {
  if (IS_STRING) touch(usize(key), 4 + lengthOf(usize(key)));
  if (hasher instanceof Mix) return mix(key, Seeds.secondA, Seeds.secondB);
  if (hasher instanceof MultiplyShift) return multiplyShift(key, Seeds.secondA as Key);
  return second(hasher).hash(key);
}

/** @inline */
function reduce<H extends Hasher>(hasher: H, hash: u32, mask: u32): u32 {
  return hasher.usesTopBits() ? hash >> clz(mask) : hash & mask;
}

/**
 * Returns the key's index from 0 to `mask`. `mask + 1` must be a power of two, and at least 2.
 * @inline
 */
export function placeOf<H extends Hasher>(hasher: H, key: Key, mask: u32): u32 {
  return reduce(hasher, hashOf(hasher, key), mask);
}

/**
 * Like `placeOf`, but with the table's second hash function.
 * @inline
 */
export function secondPlaceOf<H extends Hasher>(hasher: H, key: Key, mask: u32): u32 {
  return reduce(hasher, secondHashOf(hasher, key), mask);
}

/**
 * Returns the key's index below `places`, which need not be a power of two.
 * @inline
 */
export function placeAmong<H extends Hasher>(hasher: H, key: Key, places: u32): u32 {
  const hash = hashOf(hasher, key);
  return hasher.usesTopBits() ? u32((u64(hash) * u64(places)) >> 32) : hash % places;
}
