// The layout of `tuned`: a power of two of groups of 16 slots, in three arrays.
//
//   | slots, each a key and its value | a tag byte a slot | four counts of 4 bits a group |
//
// A tag is the hash's top byte, or 0 for an empty slot. One SIMD compare searches a group's tags, so
// most misses never reach the slots. A key whose home is full goes on by triangular steps, and is
// counted in each group that it passes, under one of four counts that two bits of its hash choose.
// A search ends at a count of 0, and deletion lowers the counts again, so there are no tombstones and
// churn needs no rebuilding. A count that reaches 15 stays, so a search also ends after every group.
import { touch } from '../../counting';
import { Hasher, hashOf } from '../../hashes/hasher';
import { Mix } from '../../hashes/mix';
import { Key } from '../../key';

export const GROUP: u32 = 16;
export const SLOT_BYTES: u32 = 2 * sizeof<Key>();
export const COUNTS_BYTES: u32 = 2;
/** The least hash whose tag is not 0. */
export const LEAST_HASH: u32 = 1 << 24;

export declare namespace Groups {
  let slots: usize;
  let tags: usize;
  let counts: usize;
  /** Takes a hash to its home: the number of that group's first slot. */
  let mask: u32;
  let limit: u32;
}

/**
 * All of mix's bits are good; other families' best are moved to where the group is chosen.
 * @inline
 */
export function spread<H extends Hasher>(hasher: H, key: Key): u32 {
  const hash = hashOf(hasher, key);
  if (hasher instanceof Mix) return hash;
  return rotl<u32>(hasher.usesTopBits() ? bswap<u32>(hash) : hash, ctz(GROUP));
}

/** @inline */
export function withTag(hash: u32): u32 {
  return select<u32>(hash | LEAST_HASH, hash, hash < LEAST_HASH);
}

/** @inline */
export function hashFor<H extends Hasher>(hasher: H, key: Key): u32 {
  return withTag(spread(hasher, key));
}

/**
 * A bit for each of a group's tags that equals `tag`.
 * @inline
 */
export function lanesOf(group: v128, tag: v128): u32 {
  return i8x16.bitmask(i8x16.eq(group, tag));
}

/** @inline */
export function vacanciesOf(group: v128): u32 {
  return lanesOf(group, i32x4(0, 0, 0, 0));
}

/**
 * On every other page, groups fill from their last slot. If all filled from the first, a half-full table
 * would use only every other cache line, and so only half of each cache's sets: hits in L3 took twice as long.
 */
const BACKWARDS: u32 = 512;

/**
 * The lane that the group of this slot fills first.
 * @inline
 */
export function firstToFill(home: u32): u32 {
  return u32(i32(home << clz(BACKWARDS)) >> 31) & (GROUP - 1);
}

/** @inline */
export function vacantSlot(home: u32, vacant: u32): u32 {
  return home + select<u32>(clz(vacant) ^ 31, ctz(vacant), home & BACKWARDS);
}

/** @inline */
export function countsAt(counts: usize, home: u32): usize {
  const address = counts + home / (GROUP / COUNTS_BYTES);
  touch(address, COUNTS_BYTES);
  return address;
}

/**
 * Keys of this hash's kind that have passed the group.
 * @inline
 */
export function passed(counts: usize, home: u32, hash: u32): u32 {
  return (u32(load<u16>(countsAt(counts, home))) >> (hash & 12)) & 15;
}

/**
 * Not 0 if keys of any kind have passed the group. Few groups are passed at all, and this takes fewer instructions than `passed`.
 * @inline
 */
export function anyPassed(home: u32): u32 {
  return load<u16>(countsAt(Groups.counts, home));
}
