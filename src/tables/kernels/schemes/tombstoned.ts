// Open addressing with tombstones, over slots.ts. quadratic.ts and double.ts share it, and differ only in their
// probe sequence. Both sequences visit every slot of a power-of-two array, and one slot always stays
// empty, so every search ends. Deletion leaves a tombstone; the array is rebuilt once tombstones
// take half of the room that entries leave, which at most doubles the cost of a miss.
//
// Each search makes its first probe before its loop. Most searches end there, and so never work out a step,
// which for double hashing is a second hash.
import { Hasher, placeOf } from '../hashes/hasher';
import { Key, keep, matches, release, Value } from '../key';
import { firstStep, nextStep } from '../probe-sequence';
import { ABSENT, ADDED, rarely, Table, valueIn } from '../state';
import { found, Goal, notFound } from './goals';
import {
  doubled,
  EMPTY,
  deleteAll as emptySlots,
  examine,
  fewestSlots,
  fill,
  freeSlots,
  isLive,
  newSlots,
  SLOT_BYTES,
  Slots,
  slotAt,
  slotsFor,
  TOMBSTONE,
} from './slots';

export { destroy, duplicate, peek, walk } from './slots';
export const RESERVES_KEYS = true;

const LOAD_LIMIT = 0.75;

declare let tombstones: u32;

export function create(slots: u32): void {
  newSlots(slots, LOAD_LIMIT);
  tombstones = 0;
}

export function deleteAll(): void {
  emptySlots();
  tombstones = 0;
}

/** @inline */
function search<H extends Hasher>(hasher: H, key: Key, goal: Goal, sum: u32 = 0): usize {
  let index = placeOf(hasher, key, Slots.mask);
  let slot = slotAt(index);
  let stored = examine(slot);
  if (!matches(stored, key)) {
    if (stored === EMPTY) return notFound(goal, slot, sum);
    for (let step = firstStep(hasher, key); ; step = nextStep(step)) {
      index = (index + step) & Slots.mask;
      slot = slotAt(index);
      stored = examine(slot);
      if (matches(stored, key)) break;
      if (stored === EMPTY) return notFound(goal, slot, sum);
    }
  }
  return found(goal, slot, sum);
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

/**
 * `slotFor` passes over tombstones, which a new key should take. So a table that has some leaves every key to `put`.
 * @inline
 */
export function room(): u32 {
  return tombstones === 0 ? Slots.limit - Table.count : 0;
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  let index = placeOf(hasher, key, Slots.mask);
  let reusable: usize = 0;
  let slot = slotAt(index);
  let stored = examine(slot);
  if (stored !== EMPTY) {
    if (matches(stored, key)) return slot;
    for (let step = firstStep(hasher, key); ; step = nextStep(step)) {
      if (rarely(stored === TOMBSTONE)) reusable = reusable === 0 ? slot : reusable;
      index = (index + step) & Slots.mask;
      slot = slotAt(index);
      stored = examine(slot);
      if (stored === EMPTY) break;
      if (matches(stored, key)) return slot;
    }
  }
  if (rarely(Table.count >= Slots.limit)) {
    slot = rebuildFor(hasher, key, doubled());
  } else if (reusable !== 0) {
    slot = reusable;
    tombstones--;
  } else if (rarely(tombstones * 2 >= Slots.mask + 1 - Table.count)) {
    slot = rebuildFor(hasher, key, Table.slots);
  }
  fill(slot, keep(key), value);
  Table.count++;
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  const slot = find(hasher, key);
  if (slot === ABSENT) return false;
  release(load<Key>(slot));
  store<Key>(slot, TOMBSTONE);
  tombstones++;
  Table.count--;
  return true;
}

/** @inline */
function firstEmpty<H extends Hasher>(hasher: H, key: Key): usize {
  let index = placeOf(hasher, key, Slots.mask);
  if (examine(slotAt(index)) === EMPTY) return slotAt(index);
  let step = firstStep(hasher, key);
  do {
    index = (index + step) & Slots.mask;
    step = nextStep(step);
  } while (examine(slotAt(index)) !== EMPTY);
  return slotAt(index);
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Slots.limit) rebuild(hasher, slotsFor(entries, LOAD_LIMIT));
}

export function shrinkTo<H extends Hasher>(hasher: H, least: u32): void {
  const slots = fewestSlots(least, LOAD_LIMIT);
  if (slots < Table.slots) rebuild(hasher, slots);
}

/** Moves the entries to a new array without tombstones, and returns the new key's slot there. */
function rebuildFor<H extends Hasher>(hasher: H, key: Key, slots: u32): usize {
  rebuild(hasher, slots);
  return firstEmpty(hasher, key);
}

function rebuild<H extends Hasher>(hasher: H, slots: u32): void {
  const old = Slots.base;
  const oldSlots = Table.slots;
  create(slots);
  for (let slot = old; slot < old + oldSlots * SLOT_BYTES; slot += SLOT_BYTES) {
    const stored = load<Key>(slot);
    if (isLive(stored)) fill(firstEmpty(hasher, stored), stored, valueIn(slot));
  }
  freeSlots(old, oldSlots);
}
