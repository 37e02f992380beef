// Lock-free linear probing, quadratic probing and double hashing, over slots.ts. A key claims the first empty slot of its probe sequence by compare-and-swap
// and never gives it up, so no key can be in two slots. Every later operation is one atomic step on the slot's cell, which holds the value. Deletion sets the
// cell to 0, and only the same key can use that slot again. A search ends at an empty slot, or after it has probed every slot.
import { Hasher, placeOf, secondPlaceOf } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key, Value } from '../key';
import { Region } from '../layout';
import { cellOf, Slots, slotAt, ZERO_AT } from './slots';

/**
 * The address of the key's cell, or 0. With `claim`, a new key takes a slot.
 * @inline
 */
function search<H extends Hasher>(hasher: H, key: Key, claim: bool): usize {
  if (key === 0) return cellOf(Region.start + ZERO_AT);
  const mask = Slots.mask;
  let index = placeOf(hasher, key, mask);
  let step: u32 = SECOND_HASH ? 0 : 1;
  for (let probes: u32 = 0; probes <= mask; probes++) {
    const slot = slotAt(index);
    const stored = atomic.load<Key>(slot);
    if (stored === key) return cellOf(slot);
    if (stored === 0) {
      if (!claim) return 0;
      const holder = atomic.cmpxchg<Key>(slot, 0, key);
      if (holder === 0 || holder === key) return cellOf(slot);
    }
    // The second hash is worked out only after a collision.
    if (SECOND_HASH && step === 0) step = secondPlaceOf(hasher, key, mask) | 1;
    index = (index + step) & mask;
    step += STEP_GROWTH;
  }
  if (claim) refuse(Refusal.Full);
  return 0;
}

/** @inline */
export function read<H extends Hasher>(hasher: H, key: Key): Value {
  const cell = search(hasher, key, false);
  return cell === 0 ? 0 : atomic.load<Value>(cell);
}

/**
 * Stores `contents` in the key's cell, and returns what the cell held before. Writing 0 deletes the key.
 * @inline
 */
export function write<H extends Hasher>(hasher: H, key: Key, contents: Value): Value {
  const cell = search(hasher, key, contents !== 0);
  return cell === 0 ? 0 : atomic.xchg<Value>(cell, contents);
}

/**
 * Adds to the value of a key that is there.
 * @inline
 */
export function increase<H extends Hasher>(hasher: H, key: Key, amount: Value): void {
  const cell = search(hasher, key, false);
  let seen: Value = cell === 0 ? 0 : atomic.load<Value>(cell);
  while (seen !== 0) {
    const found = atomic.cmpxchg<Value>(cell, seen, seen + amount);
    if (found === seen) break;
    seen = found;
  }
}
