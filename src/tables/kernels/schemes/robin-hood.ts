// Robin Hood hashing over slots.ts: linear probing where the key further from its home keeps a
// contested slot. A run is therefore sorted by home, and a search ends at an empty slot or at a key
// nearer its home than the sought one would be. Distances are not stored: the resident is hashed.
import { Hasher, placeOf } from '../hashes/hasher';
import { Key, keep, matches, release, Value } from '../key';
import { ABSENT, ADDED, rarely, Table, valueIn } from '../state';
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

const LOAD_LIMIT = 0.875;

export function create(slots: u32): void {
  newSlots(slots, LOAD_LIMIT);
}

/** @inline */
function distanceOf<H extends Hasher>(hasher: H, stored: Key, index: u32): u32 {
  return (index - placeOf(hasher, stored, Slots.mask)) & Slots.mask;
}

/**
 * The index of the key, or the complement of the index where it would go.
 * @inline
 */
function search<H extends Hasher>(hasher: H, key: Key): u32 {
  let index = placeOf(hasher, key, Slots.mask);
  let distance: u32 = 0;
  while (true) {
    const stored = examine(slotAt(index));
    if (matches(stored, key)) return index;
    if (stored === EMPTY || distanceOf(hasher, stored, index) < distance++) return ~index;
    index = (index + 1) & Slots.mask;
  }
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  const index = search(hasher, key);
  return i32(index) >= 0 ? slotAt(index) : ABSENT;
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  let index = search(hasher, key);
  if (i32(index) >= 0) return slotAt(index);
  if (rarely(Table.count >= Slots.limit)) index = growFor(hasher, key);
  squeezeIn(~index, keep(key), value);
  Table.count++;
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  let hole = search(hasher, key);
  if (i32(hole) < 0) return false;
  release(load<Key>(slotAt(hole)));
  while (true) {
    const next = (hole + 1) & Slots.mask;
    const stored = examine(slotAt(next));
    if (stored === EMPTY || distanceOf(hasher, stored, next) === 0) break;
    fill(slotAt(hole), stored, valueIn(slotAt(next)));
    hole = next;
  }
  store<Key>(slotAt(hole), EMPTY);
  Table.count--;
  return true;
}

/**
 * Puts an entry at `index`, and moves the rest of the run on by one, which keeps it sorted.
 * @inline
 */
function squeezeIn(index: u32, key: Key, value: Value): void {
  let resident = load<Key>(slotAt(index));
  while (resident !== EMPTY) {
    const residentValue = valueIn(slotAt(index));
    fill(slotAt(index), key, value);
    key = resident;
    value = residentValue;
    index = (index + 1) & Slots.mask;
    resident = examine(slotAt(index));
  }
  fill(slotAt(index), key, value);
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Slots.limit) rebuild(hasher, slotsFor(entries, LOAD_LIMIT));
}

export function shrinkTo<H extends Hasher>(hasher: H, least: u32): void {
  const slots = fewestSlots(least, LOAD_LIMIT);
  if (slots < Table.slots) rebuild(hasher, slots);
}

/** Doubles the array, and searches it for `key`. */
function growFor<H extends Hasher>(hasher: H, key: Key): u32 {
  rebuild(hasher, doubled());
  return search(hasher, key);
}

function rebuild<H extends Hasher>(hasher: H, slots: u32): void {
  const old = Slots.base;
  const oldSlots = Table.slots;
  create(slots);
  for (let slot = old; slot < old + oldSlots * SLOT_BYTES; slot += SLOT_BYTES) {
    const stored = load<Key>(slot);
    if (stored !== EMPTY) squeezeIn(~search(hasher, stored), stored, valueIn(slot));
  }
  freeSlots(old, oldSlots);
}
