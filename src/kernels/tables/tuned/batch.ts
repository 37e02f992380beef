// What `tuned` does for a batch of keys before it handles any: hashes them, and starts their loads.
import { Hasher } from '../../hashes/hasher';
import { MIX_FIRST, MIX_SECOND, Mix, mixWide } from '../../hashes/mix';
import { Key } from '../../key';
import { scratch } from '../../layout';
import { countsAt, Groups, LEAST_HASH, spread } from './groups';

export const BATCH: u32 = 256;

/** Four keys a step. It may read and write up to three words too many, which both have room for. */
function mixFours(mix: Mix, keys: usize, hashes: usize, end: usize): void {
  const before = i32x4.splat(u32(mix.before));
  const between = i32x4.splat(u32(mix.between));
  const first = i32x4.splat(MIX_FIRST);
  const second = i32x4.splat(MIX_SECOND);
  const least = i32x4.splat(LEAST_HASH);
  for (; hashes < end; hashes += 16, keys += 16) {
    let words = v128.load(keys);
    words = i32x4.mul(v128.xor(v128.xor(words, before), i32x4.shr_u(words, 16)), first);
    words = i32x4.mul(v128.xor(v128.xor(words, between), i32x4.shr_u(words, 13)), second);
    v128.store(hashes, i8x16.max_u(v128.xor(words, i32x4.shr_u(words, 16)), least));
  }
}

/** The same for u64 keys. SIMD has no fast 64-bit product, so the four are scalar. */
function mixWideFours(mix: Mix, keys: usize, hashes: usize, end: usize): void {
  const before = mix.before;
  const between = mix.between;
  for (; hashes < end; hashes += 16, keys += 32) {
    store<u32>(hashes, mixWide(load<u64>(keys), before, between) >> 32);
    store<u32>(hashes, mixWide(load<u64>(keys, 8), before, between) >> 32, 4);
    store<u32>(hashes, mixWide(load<u64>(keys, 16), before, between) >> 32, 8);
    store<u32>(hashes, mixWide(load<u64>(keys, 24), before, between) >> 32, 12);
  }
}

/** Writes what `hashFor` gives for each key to the scratch area, up to `end`. */
export function hashBatch<H extends Hasher>(hasher: H, keys: usize, end: usize): void {
  if (hasher instanceof Mix) {
    if (sizeof<Key>() === 4) {
      mixFours(changetype<Mix>(hasher), keys, scratch(), end);
      return;
    }
    mixWideFours(changetype<Mix>(hasher), keys, scratch(), end);
  } else {
    for (let at = scratch(); at < end; at += 4, keys += sizeof<Key>()) store<u32>(at, spread(hasher, load<Key>(keys)));
  }
  const least = i32x4.splat(LEAST_HASH);
  for (let at = scratch(); at < end; at += 16) v128.store(at, i8x16.max_u(v128.load(at), least));
}

// WebAssembly has no prefetch, but loads overlap in the same way. The processor looks only about 256 instructions
// ahead, so a loop that starts loads does nothing else.

export function touchTags(end: usize): void {
  const tags = Groups.tags;
  const mask = Groups.mask;
  let sum: u32 = 0;
  for (let at = scratch(); at < end; at += 4) sum += load<u32>(tags + (load<u32>(at) & mask));
  store<u32>(end, sum);
}

export function touchTagsAndCounts(end: usize): void {
  const tags = Groups.tags;
  const counts = Groups.counts;
  const mask = Groups.mask;
  let sum: u32 = 0;
  for (let at = scratch(); at < end; at += 4) {
    const home = load<u32>(at) & mask;
    sum += load<u32>(tags + home) + load<u16>(countsAt(counts, home));
  }
  store<u32>(end, sum);
}
