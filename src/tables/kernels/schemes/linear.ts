// Linear probing: h(k) + i, over slots.ts. One slot always stays empty, so every search ends.
// Deletion shifts keys back, and leaves no tombstones.
import { Hasher, placeOf } from '../hashes/hasher';
import { Key, keep, matches, release, Value } from '../key';
import { ABSENT, ADDED, rarely, Table, valueIn } from '../state';
import { found, Goal, notFound } from './goals';
import {
  doubled,
  EMPTY,
  examine,
  fewestSlots,
  fill,
  freeSlots,
  newSlots,
  SLOT_BYTES,
  Slots,
  slotAt,
  slotsFor,
} from './slots';

export { deleteAll, destroy, duplicate, peek, walk } from './slots';
export const RESERVES_KEYS = true;

const LOAD_LIMIT = 0.75;

export function create(slots: u32): void {
  newSlots(slots, LOAD_LIMIT);
}

/** @inline */
function search<H extends Hasher>(hasher: H, key: Key, goal: Goal, sum: u32 = 0): usize {
  let index = placeOf(hasher, key, Slots.mask);
  while (true) {
    const slot = slotAt(index);
    const stored = examine(slot);
    if (matches(stored, key)) return found(goal, slot, sum);
    if (stored === EMPTY) return notFound(goal, slot, sum);
    index = (index + 1) & Slots.mask;
  }
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  return search(hasher, key, Goal.Entry);
}

/** @inline */
export function addValue<H extends Hasher>(hasher: H, key: Key, sum: u32): u32 {
  return u32(search(hasher, key, Goal.Sum, sum));
}

/** @inline */
export function slotFor<H extends Hasher>(hasher: H, key: Key): usize {
  return search(hasher, key, Goal.Slot);
}

/** @inline */
export function room(): u32 {
  return Slots.limit - Table.count;
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  let index = placeOf(hasher, key, Slots.mask);
  let slot: usize;
  while (true) {
    slot = slotAt(index);
    const stored = examine(slot);
    if (stored === EMPTY) break;
    if (matches(stored, key)) return slot;
    index = (index + 1) & Slots.mask;
  }
  if (rarely(Table.count >= Slots.limit)) slot = growFor(hasher, key);
  fill(slot, keep(key), value);
  Table.count++;
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  const entry = find(hasher, key);
  if (entry === ABSENT) return false;
  const mask = Slots.mask;
  let hole = u32((entry - Slots.base) / SLOT_BYTES);
  release(load<Key>(slotAt(hole)));
  for (let index = (hole + 1) & mask; ; index = (index + 1) & mask) {
    const stored = examine(slotAt(index));
    if (stored === EMPTY) break;
    // A key whose home is cyclically in (hole, index] must stay: a search for it starts past the hole.
    const stays = ((index - placeOf(hasher, stored, mask)) & mask) < ((index - hole) & mask);
    // That is hard to predict, so every key is copied. If it stays, the copy is in the hole still, and is overwritten.
    fill(slotAt(hole), stored, valueIn(slotAt(index)));
    hole = select<u32>(hole, index, stays);
  }
  store<Key>(slotAt(hole), EMPTY);
  Table.count--;
  return true;
}

/** @inline */
function firstEmpty<H extends Hasher>(hasher: H, key: Key): usize {
  let index = placeOf(hasher, key, Slots.mask);
  while (examine(slotAt(index)) !== EMPTY) index = (index + 1) & Slots.mask;
  return slotAt(index);
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Slots.limit) rebuild(hasher, slotsFor(entries, LOAD_LIMIT));
}

export function shrinkTo<H extends Hasher>(hasher: H, least: u32): void {
  const slots = fewestSlots(least, LOAD_LIMIT);
  if (slots < Table.slots) rebuild(hasher, slots);
}

/** Doubles the array, and returns the new key's slot there. */
function growFor<H extends Hasher>(hasher: H, key: Key): usize {
  rebuild(hasher, doubled());
  return firstEmpty(hasher, key);
}

function rebuild<H extends Hasher>(hasher: H, slots: u32): void {
  const old = Slots.base;
  const oldSlots = Table.slots;
  create(slots);
  for (let slot = old; slot < old + oldSlots * SLOT_BYTES; slot += SLOT_BYTES) {
    const stored = load<Key>(slot);
    if (stored !== EMPTY) fill(firstEmpty(hasher, stored), stored, valueIn(slot));
  }
  freeSlots(old, oldSlots);
}
