// A static table of n^2 slots (slots.ts), whose function is drawn again until no two keys collide.
// A lookup is one probe.
import { Hasher, holdSeeds, placeAmong } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key } from '../key';
import { ABSENT, Table, Tables, valueIn } from '../state';
import { freePending, MOST_DRAWS, pendingAt } from './pending';
import { EMPTY, examine, fill, newSlots, slotAt } from './slots';

export { create, deleteAll, deleteKey, destroy, duplicate, put, reserve, shrinkTo } from './pending';
export { walk } from './slots';
export const RESERVES_KEYS = true;

/** @inline */
function slotOf<H extends Hasher>(hasher: H, key: Key): usize {
  return slotAt(placeAmong(hasher, key, Table.slots));
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  const slot = slotOf(hasher, key);
  return examine(slot) === key ? slot : ABSENT;
}

/** Places every key, or leaves the array empty. */
function tryDraw<H extends Hasher>(hasher: H): bool {
  hasher.draw();
  holdSeeds(changetype<usize>(hasher));
  Tables.draws++;
  for (let placed: u32 = 0; placed < Table.count; placed++) {
    const entry = pendingAt(placed);
    const slot = slotOf(hasher, load<Key>(entry));
    if (examine(slot) !== EMPTY) {
      while (placed > 0) store<Key>(slotOf(hasher, load<Key>(pendingAt(--placed))), EMPTY);
      return false;
    }
    fill(slot, load<Key>(entry), valueIn(entry));
  }
  return true;
}

export function seal<H extends Hasher>(hasher: H): void {
  newSlots(max<u32>(Table.count * Table.count, 1), 1);
  while (!tryDraw(hasher)) {
    if (Tables.draws === MOST_DRAWS) refuse(Refusal.NoPlacement);
  }
  freePending();
}
