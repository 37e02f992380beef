// Separate chaining: an array of list heads, 4 bytes each, and insertion at the front (list.ts).
// When free to grow it doubles at one entry a bucket; a fixed table takes any load.
import { allocate, allocateZeroed, free } from '../arena';
import { Hasher, placeOf } from '../hashes/hasher';
import { Key, Value } from '../key';
import { ABSENT, ADDED, isDone, rarely, Table, Tables, Visitor } from '../state';
import { addTo, deleteFrom, duplicateList, findIn, freeList, keyOfNode, link, NEXT_AT, walkList } from './list';

export const RESERVES_KEYS = false;

const FEWEST_BUCKETS: u32 = 8;

declare let heads: usize;

export function create(slots: u32): void {
  heads = allocateZeroed(4 * u64(slots));
  Table.slots = slots;
}

/** @inline */
function listOf<H extends Hasher>(hasher: H, key: Key): usize {
  return heads + 4 * placeOf(hasher, key, Table.slots - 1);
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  return findIn(listOf(hasher, key), key);
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  let list = listOf(hasher, key);
  const found = findIn(list, key);
  if (found !== ABSENT) return found;
  if (Tables.growable && rarely(Table.count >= Table.slots)) list = growFor(hasher, key);
  addTo(list, key, value);
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  return deleteFrom(listOf(hasher, key), key);
}

export function deleteAll(): void {
  for (let bucket: u32 = 0; bucket < Table.slots; bucket++) freeList(heads + 4 * bucket);
}

export function destroy(): void {
  deleteAll();
  free(heads, 4 * u64(Table.slots));
}

export function duplicate(): void {
  const original = heads;
  heads = allocate(4 * u64(Table.slots));
  memory.copy(heads, original, 4 * Table.slots);
  for (let bucket: u32 = 0; bucket < Table.slots; bucket++) duplicateList(heads + 4 * bucket);
}

export function walk<V extends Visitor>(visitor: V): u32 {
  let sum: u32 = 0;
  for (let bucket: u32 = 0; bucket < Table.slots && !isDone(visitor, sum); bucket++)
    sum = walkList(heads + 4 * bucket, visitor, sum);
  return sum;
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Table.slots) rebuild(hasher, 1 << (32 - clz(entries - 1)));
}

export function shrinkTo<H extends Hasher>(hasher: H, least: u32): void {
  const slots: u32 = 1 << (32 - clz(max(max(least, Table.count), FEWEST_BUCKETS) - 1));
  if (slots < Table.slots) rebuild(hasher, slots);
}

/** Doubles the buckets, and gives the list where `key` now belongs. */
function growFor<H extends Hasher>(hasher: H, key: Key): usize {
  rebuild(hasher, 2 * Table.slots);
  return listOf(hasher, key);
}

function rebuild<H extends Hasher>(hasher: H, slots: u32): void {
  const old = heads;
  const oldSlots = Table.slots;
  create(slots);
  for (let list = old; list < old + 4 * oldSlots; list += 4) {
    for (let node = load<usize>(list); node !== 0; ) {
      const next = load<usize>(node + NEXT_AT);
      link(listOf(hasher, keyOfNode(node)), node);
      node = next;
    }
  }
  free(old, 4 * u64(oldSlots));
}
