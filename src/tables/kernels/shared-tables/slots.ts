// The region of a table that threads share. Each thread has its own instance of the module, attached
// to the same region. The table never grows.
//
//   | 2 hash functions | version locks | the slot of key 0 | stash | slots ...
//
// A slot is a key and then a cell. The cell holds value + 1, or 0 when the key is absent, so the
// largest value cannot be stored.
import { FUNCTION_BYTES } from '../hashes/hasher';
import { Key, Value } from '../key';
import { Region } from '../layout';

export const SLOT_BYTES: usize = 2 * sizeof<Key>();
export const LOCKS: u32 = 8192;
export const STASH_SLOTS: u32 = 15;
export const LOCKS_AT: usize = 2 * FUNCTION_BYTES;
export const ZERO_AT: usize = LOCKS_AT + 4 * LOCKS;
const SLOTS_AT: usize = ZERO_AT + 256;

export namespace Slots {
  export let base: usize = 0;
  export let mask: u32 = 0;
}

export function attach(start: usize, slots: u32): void {
  Region.start = start;
  Slots.base = start + SLOTS_AT;
  Slots.mask = slots - 1;
}

/** @inline */
export function slotAt(index: u32): usize {
  return Slots.base + index * SLOT_BYTES;
}

/** @inline */
export function cellOf(slot: usize): usize {
  return slot + sizeof<Key>();
}

// Call `clear`, `iterate` and `size` only while no other thread is using the table.

export function clear(): void {
  memory.fill(Region.start + LOCKS_AT, 0, slotAt(Slots.mask + 1) - Region.start - LOCKS_AT);
}

export function iterate(): u32 {
  let sum: u32 = 0;
  for (let slot = Region.start + ZERO_AT; slot <= slotAt(Slots.mask); slot += SLOT_BYTES)
    sum += load<u32>(cellOf(slot));
  return sum;
}

export function size(): u32 {
  let count: u32 = 0;
  for (let slot = Region.start + ZERO_AT; slot <= slotAt(Slots.mask); slot += SLOT_BYTES)
    count += u32(load<Value>(cellOf(slot)) !== 0);
  return count;
}
