// The array that open-addressing tables share: slots of a key and then its value, key 0 for empty.
import { allocate, allocateZeroed, free } from '../arena';
import { zeroBytes } from '../bytes';
import { probe, touch } from '../counting';
import { Hasher, placeOf } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { IS_STRING, Key, keep, release, Value } from '../key';
import { isDone, Table, Tables, Visitor } from '../state';

export const EMPTY: Key = 0;
export const TOMBSTONE: Key = -1 as Key;
export const SLOT_BYTES: usize = WIDE_VALUES ? 64 : 2 * sizeof<Key>();
export const SMALLEST: u32 = 8;

export declare namespace Slots {
  let base: usize;
  let mask: u32;
  /** The most entries that the array may hold. */
  let limit: u32;
}

/** Switches to a new, empty array. A fixed table may fill all slots but one, which ends a miss. */
export function newSlots(slots: u32, loadLimit: f64): void {
  useSlots(allocateZeroed(u64(slots) * SLOT_BYTES), slots, loadLimit);
}

export function useSlots(base: usize, slots: u32, loadLimit: f64): void {
  Slots.base = base;
  Slots.mask = slots - 1;
  Slots.limit = Tables.growable ? u32(loadLimit * slots) : slots - 1;
  Table.slots = slots;
}

export function freeSlots(base: usize, slots: u32): void {
  free(base, u64(slots) * SLOT_BYTES);
}

/** The size to grow to, for a table at its limit. */
export function doubled(): u32 {
  if (!Tables.growable) refuse(Refusal.Full);
  return 2 * Table.slots;
}

/** The fewest slots, and no fewer than now, that hold these entries without growing. */
export function slotsFor(entries: u32, loadLimit: f64): u32 {
  let slots = Table.slots;
  while (loadLimit * slots < entries) slots *= 2;
  return slots;
}

/** The fewest slots that hold the table's entries, and no fewer than `least`. It never gives more than the table has. */
export function fewestSlots(least: u32, loadLimit: f64): u32 {
  let slots = Table.slots;
  while (slots / 2 >= max(least, SMALLEST) && loadLimit * (slots / 2) >= Table.count) slots /= 2;
  return slots;
}

/** @inline */
export function slotAt(index: u32): usize {
  return Slots.base + index * SLOT_BYTES;
}

/**
 * Reads a slot's key, as one probe.
 * @inline
 */
export function examine(slot: usize): Key {
  probe(slot, SLOT_BYTES);
  return load<Key>(slot);
}

/**
 * Reads the slot where a search for this key starts, without counting a probe.
 * @inline
 */
export function peek<H extends Hasher>(hasher: H, key: Key): u32 {
  return load<u32>(slotAt(placeOf(hasher, key, Slots.mask)));
}

/** @inline */
export function fill(slot: usize, key: Key, value: Value): void {
  store<Key>(slot, key);
  store<Value>(slot, value, sizeof<Key>());
  if (WIDE_VALUES) {
    // A wide value is its number, seven times.
    const twice = i64x2.splat(value);
    v128.store(slot, twice, 16);
    v128.store(slot, twice, 32);
    v128.store(slot, twice, 48);
  }
}

/** @inline */
export function isLive(stored: Key): bool {
  return stored + 1 > 1;
}

function releaseKeys(): void {
  for (let slot = Slots.base; slot < slotAt(Table.slots); slot += SLOT_BYTES) {
    if (isLive(load<Key>(slot))) release(load<Key>(slot));
  }
}

export function destroy(): void {
  if (IS_STRING) releaseKeys();
  freeSlots(Slots.base, Table.slots);
}

export function duplicate(): void {
  const original = Slots.base;
  const bytes = Table.slots * SLOT_BYTES;
  Slots.base = allocate(bytes);
  touch(original, bytes);
  touch(Slots.base, bytes);
  memory.copy(Slots.base, original, bytes);
  for (let slot = Slots.base; IS_STRING && slot < Slots.base + bytes; slot += SLOT_BYTES) {
    if (isLive(load<Key>(slot))) store<Key>(slot, keep(load<Key>(slot)));
  }
}

export function deleteAll(): void {
  const bytes = Table.slots * SLOT_BYTES;
  if (IS_STRING) releaseKeys();
  touch(Slots.base, bytes);
  zeroBytes(Slots.base, bytes);
}

export function walk<V extends Visitor>(visitor: V): u32 {
  let sum: u32 = 0;
  const end = slotAt(Table.slots);
  for (let slot = Slots.base; slot < end; slot += SLOT_BYTES) {
    const stored = examine(slot);
    if (!isLive(stored)) continue;
    sum = visitor.visit(stored, slot, sum);
    if (isDone(visitor, sum)) break;
  }
  return sum;
}
