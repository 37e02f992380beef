// Concurrent cuckoo hashing. Each hash function has one half of the array in slots.ts. A thread that changes or moves a key holds the locks
// (locks.ts) of both of the key's slots. A reader takes no lock, and retries if the lock's version changed while it read.
//
// A key stays in the table while it moves. An insertion follows the chain of evictions to an empty slot, moves the last key of
// the chain into it, and repeats until its own slot is free. The table cannot rehash while others read it, so a key whose
// chains reach no empty slot goes to a small stash. When the stash is full, the insertion is refused.
import { Hasher, placeOf, secondPlaceOf } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key, Value } from '../key';
import { Region } from '../layout';
import { lockBoth, lockOf, settled, unlockBoth } from './locks';
import { cellOf, SLOT_BYTES, Slots, STASH_SLOTS, slotAt, ZERO_AT } from './slots';

const LONGEST_CHAIN: u32 = 512;

/** @inline */
function firstSlot<H extends Hasher>(hasher: H, key: Key): usize {
  return slotAt(placeOf(hasher, key, Slots.mask >> 1));
}

/** @inline */
function secondSlot<H extends Hasher>(hasher: H, key: Key): usize {
  return slotAt(Slots.mask - secondPlaceOf(hasher, key, Slots.mask >> 1));
}

/** @inline */
function stashAt(index: u32): usize {
  return Region.start + ZERO_AT + (1 + index) * SLOT_BYTES;
}

/** The stash fills from the front, and a key keeps its place there for good, as in probing.ts. */
function searchStash(key: Key, claim: bool): usize {
  for (let index: u32 = 0; index < STASH_SLOTS; index++) {
    const stored = claim ? atomic.cmpxchg<Key>(stashAt(index), 0, key) : atomic.load<Key>(stashAt(index));
    if (stored === key) return stashAt(index);
    if (stored === 0) return claim ? stashAt(index) : 0;
  }
  return 0;
}

/** @inline */
function slotHolding(key: Key, first: usize, other: usize): usize {
  if (key === 0) return Region.start + ZERO_AT;
  if (atomic.load<Key>(first) === key) return first;
  if (atomic.load<Key>(other) === key) return other;
  return atomic.load<Key>(stashAt(0)) === 0 ? 0 : searchStash(key, false);
}

/** @inline */
export function read<H extends Hasher>(hasher: H, key: Key): Value {
  const first = firstSlot(hasher, key);
  const other = secondSlot(hasher, key);
  while (true) {
    // Every change to this key holds the lock of its first slot, so it is enough to check that lock's version.
    const version = settled(lockOf(first));
    const slot = slotHolding(key, first, other);
    const contents: Value = slot === 0 ? 0 : atomic.load<Value>(cellOf(slot));
    if (atomic.load<u32>(lockOf(first)) === version) return contents;
  }
}

/** Follows the chain of evictions from `slot`, and moves its last key into the empty slot at its end. Returns false if no empty slot is reached. */
function shorten<H extends Hasher>(hasher: H, slot: usize): bool {
  for (let steps: u32 = 0; steps < LONGEST_CHAIN; steps++) {
    const key = atomic.load<Key>(slot);
    if (key === 0) return true;
    const next = slot === firstSlot(hasher, key) ? secondSlot(hasher, key) : firstSlot(hasher, key);
    if (atomic.load<Key>(next) === 0) {
      lockBoth(slot, next);
      if (load<Key>(slot) === key && load<Key>(next) === 0) {
        atomic.store<Value>(cellOf(next), atomic.xchg<Value>(cellOf(slot), 0));
        atomic.store<Key>(next, key);
        atomic.store<Key>(slot, 0);
      }
      unlockBoth(slot, next);
      return true;
    }
    slot = next;
  }
  return false;
}

/** Stores `contents` in the key's cell, and returns what the cell held before. Writing 0 deletes the key. */
export function write<H extends Hasher>(hasher: H, key: Key, contents: Value): Value {
  const first = firstSlot(hasher, key);
  const other = secondSlot(hasher, key);
  let stuck = false;
  while (true) {
    lockBoth(first, other);
    let slot = slotHolding(key, first, other);
    if (slot === 0 && contents !== 0) {
      if (load<Key>(first) === 0) slot = first;
      else if (load<Key>(other) === 0) slot = other;
      else slot = stuck ? searchStash(key, true) : 0;
    }
    const held: Value = slot === 0 ? 0 : atomic.xchg<Value>(cellOf(slot), contents);
    if (slot >= Slots.base) atomic.store<Key>(slot, contents === 0 ? 0 : key);
    unlockBoth(first, other);
    if (slot !== 0 || contents === 0) return held;
    if (stuck) refuse(Refusal.NoPlacement);
    stuck = !shorten(hasher, first) && !shorten(hasher, other);
  }
}

/** Adds to the value of a key that is there. */
export function increase<H extends Hasher>(hasher: H, key: Key, amount: Value): void {
  const first = firstSlot(hasher, key);
  const other = secondSlot(hasher, key);
  lockBoth(first, other);
  const slot = slotHolding(key, first, other);
  if (slot !== 0 && load<Value>(cellOf(slot)) !== 0) atomic.add<Value>(cellOf(slot), amount);
  unlockBoth(first, other);
}
