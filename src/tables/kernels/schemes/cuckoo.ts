// Cuckoo hashing over slots.ts, cut into buckets of BUCKET_SLOTS. A key lives in one of two buckets,
// one for each function; with two ARRAYS each function has its own half of the slots.
//
// A search has two forms. The usual one reads the second bucket only if the first lacks the key: it reads less, and
// mispredicts that branch. The BRANCHLESS one always reads both, and has nothing to mispredict.
//
// An insertion evicts at most EVICTIONS_PER_BIT x log2(slots) keys, and notes each slot on `path`.
// If that fails it walks the path back, so the table is as it was and only the new key is
// left out. A rehash fills a new array and keeps the old one until it has succeeded: nothing is lost
// however many fail in a row.
import { canAllocate } from '../arena';
import { probe } from '../counting';
import { Hasher, placeOf, secondPlaceOf } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key, keep, matches, release, Value } from '../key';
import { scratch } from '../layout';
import { random } from '../random';
import { ABSENT, ADDED, rarely, Table, Tables, valueIn } from '../state';
import { found, Goal, notFound } from './goals';
import { anotherPair, pair, useFirstPair, usePair } from './redraws';
import {
  doubled,
  duplicate as duplicateSlots,
  EMPTY,
  fewestSlots,
  fill,
  freeSlots,
  newSlots,
  SLOT_BYTES,
  Slots,
  SMALLEST,
  slotAt,
  slotsFor,
  useSlots,
} from './slots';

export { deleteAll, destroy, walk } from './slots';
export const RESERVES_KEYS = true;

const BUCKET_BYTES: usize = BUCKET_SLOTS * SLOT_BYTES;
const LOAD_LIMIT: f64 = BUCKET_SLOTS === 1 ? 0.45 : 0.9;
/** Rehashes in a row before an insertion is refused. A table free to grow doubles after every 8. */
const REHASHES: u32 = 24;

declare let bucketMask: u32;
declare let secondBase: usize;
declare let shrinkBelow: u32;

export function create(slots: u32): void {
  useFirstPair();
  newBuckets(slots);
}

export function duplicate(): void {
  duplicateSlots();
  measure();
}

function newBuckets(slots: u32): void {
  newSlots(slots, LOAD_LIMIT);
  measure();
}

function measure(): void {
  bucketMask = Table.slots / (ARRAYS * BUCKET_SLOTS) - 1;
  secondBase = slotAt(ARRAYS === 2 ? Table.slots / 2 : 0);
  shrinkBelow = Tables.growable && Table.slots > SMALLEST ? Slots.limit / 4 : 0;
}

/** @inline */
function firstBucket<H extends Hasher>(_hasher: H, key: Key): usize {
  return Slots.base + placeOf(changetype<H>(pair), key, bucketMask) * BUCKET_BYTES;
}

/** @inline */
function secondBucket<H extends Hasher>(_hasher: H, key: Key): usize {
  return secondBase + secondPlaceOf(changetype<H>(pair), key, bucketMask) * BUCKET_BYTES;
}

/** @inline */
export function peek<H extends Hasher>(hasher: H, key: Key): u32 {
  return load<u32>(firstBucket(hasher, key)) + load<u32>(secondBucket(hasher, key));
}

/** @inline */
function examined(bucket: usize): usize {
  probe(bucket, BUCKET_BYTES);
  return bucket;
}

/**
 * The bucket's only slot, or the one of several that holds `key`, or 0. `holds` then tells whether the key is there.
 * @inline
 */
function candidateIn(bucket: usize, key: Key): usize {
  if (BUCKET_SLOTS === 1) return bucket;
  for (let slot = bucket; slot < bucket + BUCKET_BYTES; slot += SLOT_BYTES) {
    if (matches(load<Key>(slot), key)) return slot;
  }
  return 0;
}

/** @inline */
function holds(candidate: usize, key: Key): bool {
  return BUCKET_SLOTS === 1 ? matches(load<Key>(candidate), key) : candidate !== 0;
}

/**
 * The bucket's first empty slot, or else its last.
 * @inline
 */
function vacancyIn(bucket: usize): usize {
  let slot = bucket;
  while (BUCKET_SLOTS > 1 && slot < bucket + BUCKET_BYTES - SLOT_BYTES && !isEmpty(slot)) slot += SLOT_BYTES;
  return slot;
}

/** @inline */
function isEmpty(slot: usize): bool {
  return load<Key>(slot) === EMPTY;
}

/**
 * Whichever of two slots holds the key, or ABSENT. The two reads do not wait for each other, and no branch waits for them.
 * @inline
 */
function holderOf(key: Key, first: usize, second: usize): usize {
  const otherwise = select<usize>(second, ABSENT, holds(second, key));
  return select<usize>(first, otherwise, holds(first, key));
}

/**
 * The first bucket's vacancy if it has one, and else the second's. That is hard to predict, so it is no branch.
 * @inline
 */
function vacancyAmong(first: usize, second: usize): usize {
  const slot = vacancyIn(first);
  if (BUCKET_SLOTS > 1) return isEmpty(slot) ? slot : vacancyIn(second);
  return select<usize>(slot, second, isEmpty(slot));
}

/** @inline */
function search<H extends Hasher>(hasher: H, key: Key, goal: Goal, sum: u32 = 0): usize {
  const first = examined(firstBucket(hasher, key));
  // ABSENT's value adds nothing to a sum.
  if (BRANCHLESS) return found(goal, holderOf(key, first, examined(secondBucket(hasher, key))), sum);
  let slot = candidateIn(first, key);
  if (!holds(slot, key)) {
    slot = candidateIn(examined(secondBucket(hasher, key)), key);
    if (!holds(slot, key)) return notFound(goal, ABSENT, sum);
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
  const first = firstBucket(hasher, key);
  let slot = candidateIn(first, key);
  if (holds(slot, key)) return slot;
  const other = secondBucket(hasher, key);
  slot = candidateIn(other, key);
  if (holds(slot, key)) return slot;
  slot = vacancyAmong(first, other);
  return rarely(!isEmpty(slot)) ? ABSENT : slot;
}

/** @inline */
export function room(): u32 {
  return Slots.limit - Table.count;
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  const first = examined(firstBucket(hasher, key));
  let slot = candidateIn(first, key);
  if (holds(slot, key)) return slot;
  const other = examined(secondBucket(hasher, key));
  slot = candidateIn(other, key);
  if (holds(slot, key)) return slot;

  slot = vacancyAmong(first, other);
  if (rarely(Table.count >= Slots.limit)) growWith(hasher, key, value);
  else if (rarely(!isEmpty(slot))) squeezeIn(hasher, first, keep(key), value);
  else fill(slot, keep(key), value);
  Table.count++;
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  const slot = find(hasher, key);
  if (slot === ABSENT) return false;
  release(load<Key>(slot));
  store<Key>(slot, EMPTY);
  if (rarely(--Table.count < shrinkBelow)) shrink(hasher);
  return true;
}

/** @inline */
function place<H extends Hasher>(hasher: H, key: Key, value: Value): bool {
  const first = firstBucket(hasher, key);
  let slot = vacancyIn(first);
  if (!isEmpty(slot)) slot = vacancyIn(secondBucket(hasher, key));
  if (rarely(!isEmpty(slot))) return evict(hasher, first, key, value);
  fill(slot, key, value);
  return true;
}

/** Places a key whose buckets are both full, or returns false with the table unchanged. */
function evict<H extends Hasher>(hasher: H, bucket: usize, key: Key, value: Value): bool {
  const path = scratch();
  const end = path + 4 * EVICTIONS_PER_BIT * ctz(Table.slots);
  for (let step = path; step < end; step += 4) {
    const slot = BUCKET_SLOTS === 1 ? bucket : bucket + (usize(random()) % BUCKET_SLOTS) * SLOT_BYTES;
    store<usize>(step, slot);
    const evicted = load<Key>(slot);
    const evictedValue = valueIn(slot);
    fill(slot, key, value);
    key = evicted;
    value = evictedValue;
    const first = firstBucket(hasher, key);
    bucket = bucket === first ? secondBucket(hasher, key) : first;
    const vacancy = vacancyIn(examined(bucket));
    if (!isEmpty(vacancy)) continue;
    fill(vacancy, key, value);
    return true;
  }
  for (let step = end; step > path; step -= 4) {
    const slot = load<usize>(step - 4);
    const displaced = load<Key>(slot);
    const displacedValue = valueIn(slot);
    fill(slot, key, value);
    key = displaced;
    value = displacedValue;
  }
  return false;
}

/** One try at moving every entry, and `extra` unless it is EMPTY, to a new array under the pair of functions at `functions`. */
function rehash<H extends Hasher>(hasher: H, slots: u32, functions: usize, extra: Key, value: Value): bool {
  const old = Slots.base;
  const oldSlots = Table.slots;
  const oldPair = pair;
  newBuckets(slots);
  usePair(functions);
  let placed = extra === EMPTY || place(hasher, extra, value);
  for (let slot = old; placed && slot < old + oldSlots * SLOT_BYTES; slot += SLOT_BYTES) {
    if (isEmpty(slot)) continue;
    probe(slot, SLOT_BYTES);
    placed = place(hasher, load<Key>(slot), valueIn(slot));
  }
  if (placed) {
    freeSlots(old, oldSlots);
    return true;
  }
  freeSlots(Slots.base, slots);
  useSlots(old, oldSlots, LOAD_LIMIT);
  measure();
  usePair(oldPair);
  return false;
}

function rehashWith<H extends Hasher>(hasher: H, slots: u32, key: Key, value: Value): void {
  if (slots !== Table.slots && rehash(hasher, slots, pair, key, value)) return;
  for (let tries: u32 = 0; tries < REHASHES; tries++) {
    const functions = anotherPair<H>(tries > 0);
    if (rehash(hasher, Tables.growable ? slots << (tries / 8) : slots, functions, key, value)) return;
  }
  release(key);
  refuse(Refusal.NoPlacement);
}

/** If the keys do not fit under the same functions, the array stays. */
export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Slots.limit) rehash(hasher, slotsFor(entries, LOAD_LIMIT), pair, EMPTY, 0);
}

export function shrinkTo<H extends Hasher>(hasher: H, least: u32): void {
  const slots = fewestSlots(least, LOAD_LIMIT);
  if (slots < Table.slots) rehash(hasher, slots, pair, EMPTY, 0);
}

function squeezeIn<H extends Hasher>(hasher: H, bucket: usize, key: Key, value: Value): void {
  if (!evict(hasher, bucket, key, value)) rehashWith(hasher, Table.slots, key, value);
}

function growWith<H extends Hasher>(hasher: H, key: Key, value: Value): void {
  const slots = doubled();
  rehashWith(hasher, slots, keep(key), value);
}

/** Halves the array. If there is no room or the keys do not fit, it stays, until half of them have gone. */
function shrink<H extends Hasher>(hasher: H): void {
  if (!canAllocate(u64(Table.slots / 2) * SLOT_BYTES) || !rehash(hasher, Table.slots / 2, pair, EMPTY, 0)) {
    shrinkBelow = Table.count / 2;
  }
}
