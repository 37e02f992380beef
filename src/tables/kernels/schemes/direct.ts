// Direct addressing over slots.ts: the key is the index, and no hash is used. When free to grow, the
// array doubles until it covers the largest key, up to LARGEST_BYTES.
import { probe } from '../counting';
import { Hasher } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key, Value } from '../key';
import { ABSENT, ADDED, rarely, Table, Tables } from '../state';
import { EMPTY, examine, fill, freeSlots, newSlots, SLOT_BYTES, Slots, slotAt } from './slots';

export { deleteAll, destroy, duplicate, walk } from './slots';
export const RESERVES_KEYS = true;

const LARGEST_BYTES: usize = 1 << 30;

export function create(slots: u32): void {
  newSlots(slots, 1);
}

/** @inline */
export function find<H extends Hasher>(_hasher: H, key: Key): usize {
  if (key >= Table.slots) {
    probe(0, 1);
    return ABSENT;
  }
  const slot = slotAt(u32(key));
  return examine(slot) === EMPTY ? ABSENT : slot;
}

/** @inline */
export function put<H extends Hasher>(_hasher: H, key: Key, value: Value): usize {
  if (rarely(key >= Table.slots)) cover(key);
  const slot = slotAt(u32(key));
  if (examine(slot) !== EMPTY) return slot;
  fill(slot, key, value);
  Table.count++;
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  if (find(hasher, key) === ABSENT) return false;
  store<Key>(slotAt(u32(key)), EMPTY);
  Table.count--;
  return true;
}

export function reserve<H extends Hasher>(_hasher: H, _entries: u32): void {}

export function shrinkTo<H extends Hasher>(_hasher: H, _least: u32): void {}

function cover(key: Key): void {
  if (!Tables.growable || key >= LARGEST_BYTES / SLOT_BYTES) refuse(Refusal.BeyondUniverse);
  const old = Slots.base;
  const oldSlots = Table.slots;
  create(1 << (32 - clz(u32(key))));
  memory.copy(Slots.base, old, oldSlots * SLOT_BYTES);
  freeSlots(old, oldSlots);
}
