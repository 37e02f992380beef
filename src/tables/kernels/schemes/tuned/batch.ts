// What `tuned` does for a batch of keys before it handles any: hashes them, and starts their loads.
import { Hasher, Seeds } from '../../hashes/hasher';
import { MIX_FIRST, MIX_SECOND, Mix } from '../../hashes/mix';
import { Key } from '../../key';
import { scratch } from '../../layout';
import { countsAt, Groups, LEAST_HASH, SLOT_BYTES, spread } from './groups';

export const BATCH: u32 = 256;

/** @inline */
function mixFour(keys: usize, step: usize, before: v128, between: v128, first: v128, second: v128): v128 {
  let words = step === 4 ? v128.load(keys) : i32x4.shuffle(v128.load(keys), v128.load(keys, 16), 0, 2, 4, 6);
  words = i32x4.mul(v128.xor(v128.xor(words, before), i32x4.shr_u(words, 16)), first);
  words = i32x4.mul(v128.xor(v128.xor(words, between), i32x4.shr_u(words, 13)), second);
  return v128.xor(words, i32x4.shr_u(words, 16));
}

/**
 * Eight keys a step. It may read and write up to seven words too many, which both have room for.
 * @inline
 */
function mixEights(keys: usize, step: usize, hashes: usize, end: usize): void {
  const before = i32x4.splat(u32(Seeds.firstA));
  const between = i32x4.splat(u32(Seeds.firstB));
  const first = i32x4.splat(MIX_FIRST);
  const second = i32x4.splat(MIX_SECOND);
  const least = i32x4.splat(LEAST_HASH);
  for (; hashes < end; hashes += 32, keys += 8 * step) {
    v128.store(hashes, i8x16.max_u(mixFour(keys, step, before, between, first, second), least));
    v128.store(hashes, i8x16.max_u(mixFour(keys + 4 * step, step, before, between, first, second), least), 16);
  }
}

/**
 * Writes what `hashFor` gives for each of the integer keys that lie `step` bytes apart.
 * @inline
 */
export function hashKeys<H extends Hasher>(hasher: H, keys: usize, step: usize, hashes: usize, end: usize): void {
  if (hasher instanceof Mix) {
    if (sizeof<Key>() === 4) {
      mixEights(keys, step, hashes, end);
      return;
    }
  }
  // SIMD has no fast 64-bit product, so u64 keys are hashed one by one, as all keys are under the other families.
  for (let at = hashes; at < end; at += 8, keys += 2 * step) {
    const next = step === SLOT_BYTES ? load<Key>(keys, SLOT_BYTES) : load<Key>(keys, sizeof<Key>());
    store<u32>(at, spread(hasher, load<Key>(keys)));
    store<u32>(at, spread(hasher, next), 4);
  }
  const least = i32x4.splat(LEAST_HASH);
  for (let at = hashes; at < end; at += 16) v128.store(at, i8x16.max_u(v128.load(at), least));
}

/** Hashes a batch into the scratch area, up to `end`. */
export function hashBatch<H extends Hasher>(hasher: H, keys: usize, end: usize): void {
  hashKeys(hasher, keys, sizeof<Key>(), scratch(), end);
}

// WebAssembly has no prefetch, but loads overlap in the same way. The processor looks only about 256 instructions
// ahead, so a loop that starts loads does nothing else.

export function touchTags(end: usize): void {
  let sum: u32 = 0;
  for (let at = scratch(); at < end; at += 4) sum += load<u32>(Groups.tags + (load<u32>(at) & Groups.mask));
  store<u32>(end, sum);
}

export function touchTagsAndCounts(end: usize): void {
  let sum: u32 = 0;
  for (let at = scratch(); at < end; at += 4) {
    const home = load<u32>(at) & Groups.mask;
    sum += load<u32>(Groups.tags + home) + load<u16>(countsAt(Groups.counts, home));
  }
  store<u32>(end, sum);
}
