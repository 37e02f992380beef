// Open addressing with tombstones, over slots.ts. quadratic.ts and double.ts share it, and differ only in their
// probe sequence. Both sequences visit every slot of a power-of-two array, and one slot always stays
// empty, so every search ends. Deletion leaves a tombstone; the array is rebuilt once tombstones
// take half of the room that entries leave, which at most doubles the cost of a miss.
import { Hasher, placeOf } from '../hashes/hasher';
import { Key, keep, matches, release, Value } from '../key';
import { firstStep, nextStep } from '../probe-sequence';
import { ABSENT, ADDED, CROWDED, rarely, Table, valueIn } from '../state';
import {
  doubled,
  EMPTY,
  deleteAll as emptySlots,
  examine,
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

export { peek, walk } from './slots';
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
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  let index = placeOf(hasher, key, Slots.mask);
  let step = firstStep(hasher, key);
  while (true) {
    const slot = slotAt(index);
    const stored = examine(slot);
    if (matches(stored, key)) return slot;
    if (stored === EMPTY) return ABSENT;
    index = (index + step) & Slots.mask;
    step = nextStep(step);
  }
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  let index = placeOf(hasher, key, Slots.mask);
  let reusable: usize = 0;
  let slot: usize;
  for (let step = firstStep(hasher, key); ; step = nextStep(step)) {
    slot = slotAt(index);
    const stored = examine(slot);
    if (stored === EMPTY) break;
    if (matches(stored, key)) return slot;
    if (rarely(stored === TOMBSTONE)) reusable = reusable === 0 ? slot : reusable;
    index = (index + step) & Slots.mask;
  }
  if (rarely(Table.count >= Slots.limit)) return CROWDED;
  if (reusable !== 0) {
    fill(reusable, keep(key), value);
    tombstones--;
    Table.count++;
    return ADDED;
  }
  if (rarely(tombstones * 2 >= Slots.mask + 1 - Table.count)) return CROWDED;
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
  for (let step = firstStep(hasher, key); examine(slotAt(index)) !== EMPTY; step = nextStep(step)) {
    index = (index + step) & Slots.mask;
  }
  return slotAt(index);
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Slots.limit) rebuild(hasher, slotsFor(entries, LOAD_LIMIT));
}

/** Moves the entries to a new array without tombstones, which is larger if the entries alone have filled the old one. */
export function putCrowded<H extends Hasher>(hasher: H, key: Key, value: Value): void {
  rebuild(hasher, Table.count >= Slots.limit ? doubled() : Table.slots);
  fill(firstEmpty(hasher, key), keep(key), value);
  Table.count++;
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
