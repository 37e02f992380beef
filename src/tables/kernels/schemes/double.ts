// Double hashing: probe i is at h1(k) + i h2(k). The step h2 is odd, so it visits every slot of a power-of-two array.
// tombstoned.ts has the search, the insertion and the deletion that follow this sequence.
import { Hasher, secondPlaceOf } from '../hashes/hasher';
import { Key } from '../key';
import { Slots } from './slots';

/** @inline */
export function firstStep<H extends Hasher>(hasher: H, key: Key): u32 {
  return secondPlaceOf(hasher, key, Slots.mask) | 1;
}

/**
 * The mask changes nothing. But V8 may move a step that never varies into the loop, and hash again for every probe.
 * @inline
 */
export function nextStep(step: u32): u32 {
  return step & Slots.mask;
}
