// What `tuned` does for a batch of keys before it handles any: hashes them, and starts their loads.
import { Hasher } from '../../hashes/hasher';
import { Mix } from '../../hashes/mix';
import { Key } from '../../key';
import { scratch } from '../../layout';
import { countsAt, Groups, LEAST_HASH, SLOT_BYTES, spread } from './groups';
import { mixEights, mixWideFours } from './vector-mix';

export const BATCH: u32 = 256;

/**
 * Writes what `hashFor` gives for each of the integer keys that lie `step` bytes apart.
 * @inline
 */
export function hashKeys<H extends Hasher>(hasher: H, keys: usize, step: usize, hashes: usize, end: usize): void {
  if (hasher instanceof Mix) {
    if (sizeof<Key>() === 4) mixEights(keys, step, hashes, end);
    else mixWideFours(keys, step, hashes, end);
    return;
  }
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
