// What `tuned` does for a batch of keys before it handles any: hashes them, and starts their loads.
import { isReserved } from '../../dictionary';
import { Hasher } from '../../hashes/hasher';
import { MIX_FIRST, MIX_SECOND, Mix } from '../../hashes/mix';
import { Key } from '../../key';
import { scratch } from '../../layout';
import { Buckets, countsAt, hashFor, IS_WIDE } from './buckets';

export const BATCH: u32 = 256;
/** Below this size a table is near enough that touching it first costs more than it saves. */
const FAR_BYTES: u32 = 1 << 21;

/** Four keys a step. It may read and write up to three words too many, which both have room for. */
function mixFours(mix: Mix, keys: usize, count: u32, hashes: usize): bool {
  const before = i32x4.splat(u32(mix.before));
  const between = i32x4.splat(u32(mix.between));
  const first = i32x4.splat(MIX_FIRST);
  const second = i32x4.splat(MIX_SECOND);
  let least = i32x4.splat(1);
  let most = least;
  for (let at: u32 = 0; at < 4 * count; at += 16) {
    let words = v128.load(keys + at);
    least = i32x4.min_u(least, words);
    most = i32x4.max_u(most, words);
    words = i32x4.mul(v128.xor(v128.xor(words, before), i32x4.shr_u(words, 16)), first);
    words = i32x4.mul(v128.xor(v128.xor(words, between), i32x4.shr_u(words, 13)), second);
    v128.store(hashes + at, v128.xor(words, i32x4.shr_u(words, 16)));
  }
  return i32x4.all_true(least) && i32x4.all_true(v128.not(most));
}

/** Writes the hashes to the scratch area. False if one of the keys may be a reserved one. */
export function hashBatch<H extends Hasher>(hasher: H, keys: usize, count: u32): bool {
  const hashes = scratch();
  if (hasher instanceof Mix) {
    if (!IS_WIDE) return mixFours(changetype<Mix>(hasher), keys, count, hashes);
  }
  for (let i: u32 = 0; i < count; i++) {
    const key = load<Key>(keys + i * sizeof<Key>());
    if (isReserved(key)) return false;
    store<u32>(hashes + 4 * i, hashFor(hasher, key));
  }
  return true;
}

/** WebAssembly has no prefetch. Loads with no branch between them overlap in the same way. */
export function touchBatch(count: u32, withCounts: bool, withValues: bool): void {
  if (Buckets.mask < FAR_BYTES || COUNTING) return;
  const base = Buckets.base;
  const mask = Buckets.mask;
  const counts = Buckets.counts;
  const end = scratch() + 4 * count;
  let sum: u32 = 0;
  for (let at = scratch(); at < end; at += 4) {
    const offset = load<u32>(at) & mask;
    sum += load<u32>(base + offset);
    if (withCounts) sum += load<u16>(countsAt(counts, offset));
    if (IS_WIDE && withValues) sum += load<u32>(base + offset, 64);
  }
  store<u32>(end, sum);
}
