// An untimed loop that brings the first slots of some keys into the cache. No load waits for another, so their misses overlap.
import { Hasher } from '../hashes/hasher';
import { Key } from '../key';
import { peek } from '../table';

/** The sum only keeps the loads from being dropped. */
export function fetchSlots<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum: u32 = 0;
  for (let at = keys, end = keys + count * sizeof<Key>(); at < end; at += sizeof<Key>())
    sum += peek(hasher, load<Key>(at));
  return sum;
}
