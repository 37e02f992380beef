// The layout of `tuned`: a power of two of buckets, each of 8 slots that two SIMD compares search.
//
//   u32 keys:  | 8 keys | 8 values |                      one cache line
//   u64 keys:  | 8 tags | 8 high words | 8 values ...     two; a tag is the key's halves XORed
//
// The key 0 marks an empty slot. A key whose home is full goes on by triangular steps, and is counted
// in each bucket that it passes. Beside the buckets, each has four counts of 4 bits, chosen between
// by two bits of the hash. A search ends at a count of 0, and deletion lowers the counts again, so
// there are no tombstones and churn needs no rebuilding. A count that reaches 15 stays there, so a
// search also ends when it has seen every bucket.
import { probe, touch } from '../../counting';
import { Hasher } from '../../hashes/hasher';
import { Mix } from '../../hashes/mix';
import { Key, Value } from '../../key';

export const IS_WIDE: bool = sizeof<Key>() === 8;
export const BUCKET_BYTES: u32 = 16 * sizeof<Key>();
const VALUES_AT: u32 = BUCKET_BYTES / 2;
export const COUNTS_BYTES: u32 = 2;

export namespace Buckets {
  export let base: usize = 0;
  export let counts: usize = 0;
  /** Takes a hash to its home's offset in bytes. */
  export let mask: u32 = 0;
  export let limit: u32 = 0;
}

/**
 * A hash whose middle bits choose the bucket. All of mix's bits are good; other families' best are moved there.
 * @inline
 */
export function hashFor<H extends Hasher>(hasher: H, key: Key): u32 {
  const hash = hasher.hash(key);
  if (hasher instanceof Mix) return hash;
  return rotl<u32>(hasher.usesTopBits() ? bswap<u32>(hash) : hash, ctz(BUCKET_BYTES));
}

/** @inline */
export function highOf(key: Key): u32 {
  return u32(u64(key) >> 32);
}

/** @inline */
export function tagOf(key: Key): u32 {
  return IS_WIDE ? u32(key) ^ highOf(key) : u32(key);
}

/**
 * Two bits for each of 8 words that equals `word`. The number of a set bit, from ctz, is a "lane".
 * @inline
 */
export function lanesOf(words: usize, word: u32): u32 {
  const wanted = i32x4.splat(word);
  return i8x16.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(v128.load(words), wanted), i32x4.eq(v128.load(words, 16), wanted)),
  );
}

/** @inline */
export function lanesHolding(bucket: usize, key: Key): u32 {
  return IS_WIDE ? lanesOf(bucket, tagOf(key)) & lanesOf(bucket + 32, highOf(key)) : lanesOf(bucket, tagOf(key));
}

/**
 * Whether a lane whose tag matches holds the key.
 * @inline
 */
export function confirms(bucket: usize, lane: u32, key: Key): bool {
  return !IS_WIDE || load<u32>(bucket + 2 * lane, 32) === highOf(key);
}

/** @inline */
export function keyAt(bucket: usize, lane: u32): Key {
  const high: u32 = IS_WIDE ? load<u32>(bucket + 2 * lane, 32) : 0;
  return ((u64(high) << 32) | u64(load<u32>(bucket + 2 * lane) ^ high)) as Key;
}

/** @inline */
export function setKey(bucket: usize, lane: u32, key: Key): void {
  store<u32>(bucket + 2 * lane, tagOf(key));
  if (IS_WIDE) store<u32>(bucket + 2 * lane, highOf(key), 32);
}

/** @inline */
export function valueAt(bucket: usize, lane: u32): usize {
  const address = bucket + VALUES_AT + lane * (sizeof<Value>() / 2);
  touch(address, sizeof<Value>());
  return address;
}

/** @inline */
export function examine(bucket: usize): usize {
  probe(bucket, VALUES_AT);
  return bucket;
}

/** @inline */
export function countsAt(counts: usize, offset: u32): usize {
  const address = counts + offset / (BUCKET_BYTES / COUNTS_BYTES);
  touch(address, COUNTS_BYTES);
  return address;
}

/**
 * Keys of this hash's kind that have passed the bucket at `offset`.
 * @inline
 */
export function passed(counts: usize, offset: u32, hash: u32): u32 {
  return (u32(load<u16>(countsAt(counts, offset))) >> (hash & 12)) & 15;
}
