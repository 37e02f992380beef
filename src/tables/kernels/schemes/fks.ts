// Fredman, Komlos and Szemeredi's static table. The chosen family spreads n keys over n buckets,
// and is drawn again until the sum of b^2 is at most 4n. A bucket of b keys then gets 2b^2 slots
// (slots.ts) and its own function, drawn again until nothing collides. A lookup is a bucket and a slot.
//
// A bucket's function is always pair multiply-shift, which is strongly universal and fits in the
// bucket; a tabulation function for each would take kilobytes.
import { allocateZeroed } from '../arena';
import { probe } from '../counting';
import { Hasher, holdSeeds, placeAmong } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key } from '../key';
import { random } from '../random';
import { ABSENT, Table, Tables, valueIn } from '../state';
import { freePending, MOST_DRAWS, pendingAt } from './pending';
import { EMPTY, examine, fill, newSlots, SLOT_BYTES, slotAt } from './slots';

export { create, deleteAll, deleteKey, destroy, duplicate, put, reserve, shrinkTo } from './pending';
export { walk } from './slots';
export const RESERVES_KEYS = true;

@unmanaged
@final
class Bucket {
  lowMultiplier: u64;
  highMultiplier: u64;
  addend: u64;
  firstSlot: u32;
  /** 2b^2; b while the first level is being drawn. */
  slots: u32;

  @inline
  slotOf(key: Key): usize {
    const sum = this.lowMultiplier * u64(u32(key)) + this.highMultiplier * (u64(key) >> 32) + this.addend;
    return slotAt(this.firstSlot + u32(((sum >> 32) * u64(this.slots)) >> 32));
  }
}

let buckets: usize = 0;
let bucketCount: u32 = 0;
let firstLevelDraws: u32 = 0;
let occupied: u32 = 0;

/** @inline */
function bucketAt(index: u32): Bucket {
  return changetype<Bucket>(buckets + index * offsetof<Bucket>());
}

/** @inline */
function bucketOf<H extends Hasher>(hasher: H, key: Key): Bucket {
  const bucket = bucketAt(placeAmong(hasher, key, bucketCount));
  probe(changetype<usize>(bucket), offsetof<Bucket>());
  return bucket;
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  const bucket = bucketOf(hasher, key);
  if (bucket.slots === 0) return ABSENT;
  const slot = bucket.slotOf(key);
  return examine(slot) === key ? slot : ABSENT;
}

/** Counts each bucket's keys under a new function, and returns the sum of their squares. */
function drawFirstLevel<H extends Hasher>(hasher: H): u64 {
  if (firstLevelDraws++ === MOST_DRAWS) refuse(Refusal.NoPlacement);
  hasher.draw();
  holdSeeds(changetype<usize>(hasher));
  memory.fill(buckets, 0, bucketCount * offsetof<Bucket>());
  let squares: u64 = 0;
  for (let i: u32 = 0; i < Table.count; i++) {
    const bucket = bucketOf(hasher, load<Key>(pendingAt(i)));
    squares += 2 * bucket.slots + 1;
    bucket.slots++;
  }
  return squares;
}

/** Finds a function for the `keys` entries that wait, in order, at `waiting`. */
function drawSecondLevel(bucket: Bucket, waiting: usize, keys: u32): void {
  for (let draws: u32 = 0; draws < MOST_DRAWS; draws++) {
    Tables.draws++;
    bucket.lowMultiplier = random();
    bucket.highMultiplier = random();
    bucket.addend = random();
    let placed: u32 = 0;
    for (; placed < keys; placed++) {
      const entry = waiting + placed * SLOT_BYTES;
      const slot = bucket.slotOf(load<Key>(entry));
      if (examine(slot) !== EMPTY) break;
      fill(slot, load<Key>(entry), valueIn(entry));
    }
    if (placed === keys) return;
    memory.fill(slotAt(bucket.firstSlot), 0, bucket.slots * SLOT_BYTES);
  }
  refuse(Refusal.NoPlacement);
}

export function seal<H extends Hasher>(hasher: H): void {
  bucketCount = max<u32>(Table.count, 1);
  buckets = allocateZeroed(u64(bucketCount) * offsetof<Bucket>());
  firstLevelDraws = 0;
  let squares = drawFirstLevel(hasher);
  while (squares > 4 * u64(Table.count)) squares = drawFirstLevel(hasher);
  Tables.draws = firstLevelDraws;
  newSlots(max<u32>(2 * u32(squares), 1), 1);

  // Gather each bucket's entries at the start of its own slots. `addend` counts them for now.
  for (let i: u32 = 0, next: u32 = 0; i < bucketCount; i++) {
    const bucket = bucketAt(i);
    bucket.firstSlot = next;
    const keys = bucket.slots;
    bucket.slots = 2 * keys * keys;
    next += bucket.slots;
  }
  for (let i: u32 = 0; i < Table.count; i++) {
    const bucket = bucketOf(hasher, load<Key>(pendingAt(i)));
    fill(slotAt(bucket.firstSlot + u32(bucket.addend)), load<Key>(pendingAt(i)), valueIn(pendingAt(i)));
    bucket.addend++;
  }

  // The pending list is free now, and holds one bucket's entries at a time.
  occupied = 0;
  for (let i: u32 = 0; i < bucketCount; i++) {
    const bucket = bucketAt(i);
    const keys = u32(bucket.addend);
    if (keys === 0) continue;
    for (let j: u32 = 0; j < keys; j++) {
      const slot = slotAt(bucket.firstSlot + j);
      fill(pendingAt(j), load<Key>(slot), valueIn(slot));
      store<Key>(slot, EMPTY);
    }
    occupied++;
    drawSecondLevel(bucket, pendingAt(0), keys);
  }
  freePending();
}

// For the theory suite.

export function firstDraws(): u32 {
  return firstLevelDraws;
}

export function occupiedBuckets(): u32 {
  return occupied;
}
