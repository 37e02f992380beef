// Quadratic probing: probe i is at h(k) + (i + i^2)/2. These triangular numbers visit every slot of a power-of-two array.
// tombstoned.ts has the search, the insertion and the deletion that follow this sequence.
import { Hasher } from '../hashes/hasher';
import { Key } from '../key';

/** @inline */
export function firstStep<H extends Hasher>(_hasher: H, _key: Key): u32 {
  return 1;
}

/** @inline */
export function nextStep(step: u32): u32 {
  return step + 1;
}
