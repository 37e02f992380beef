import { bytesOf, lengthOf, partialWord } from '../bytes';
import { IS_STRING, Key, Seed } from '../key';
import { random } from '../random';

// The multipliers of MurmurHash3's finalisers.
export const MIX_FIRST: u32 = 0x85ebca6b;
export const MIX_SECOND: u32 = 0xc2b2ae35;
export const WIDE_FIRST: u64 = 0xff51afd7ed558ccd;
export const WIDE_SECOND: u64 = 0xc4ceb9fe1a85ec53;

/**
 * The order of the XORs matters for speed. V8 keeps it, so the processor XORs in the seed while it is still computing the shift.
 * @inline
 */
export function mixWide(word: u64, before: u64, between: u64): u64 {
  word = (word ^ before ^ (word >> 32)) * WIDE_FIRST;
  return (word ^ between ^ (word >> 32)) * WIDE_SECOND;
}

function mixRecord(record: usize, before: u64, between: u64): u32 {
  const length = lengthOf(record);
  let state = u64(length) * WIDE_SECOND;
  let at: u32 = 0;
  for (; at + 8 <= length; at += 8) state = mixWide(state ^ load<u64>(bytesOf(record) + at), before, between);
  return u32(mixWide(state ^ partialWord(bytesOf(record) + at, length - at), before, between) >> 32);
}

/** @inline */
export function mix(key: Key, before: Seed, between: Seed): u32 {
  if (IS_STRING) return mixRecord(usize(key), before, between);
  if (sizeof<Key>() === 8) return u32(mixWide(key, before, between) >> 32);

  let word = (u32(key) ^ u32(before) ^ (u32(key) >> 16)) * MIX_FIRST;
  word = (word ^ u32(between) ^ (word >> 13)) * MIX_SECOND;
  return word ^ (word >> 16);
}

/**
 * A seeded xorshift-multiply finaliser. A seed is XORed in before each of the two multiplications. With only the first seed, two
 * functions would be the same function on keys XORed with a constant, and a key's two cuckoo slots would be correlated.
 */
@unmanaged
@final
export class Mix {
  before: u64;
  between: u64;

  draw(): void {
    this.before = random();
    this.between = random();
  }

  @inline
  hash(key: Key): u32 {
    return mix(key, this.before as Seed, this.between as Seed);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
