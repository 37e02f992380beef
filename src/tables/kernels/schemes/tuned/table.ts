// `tuned`, one key at a time, over groups.ts. It sizes itself, and doubles at LOAD_LIMIT.
import { allocate, free } from '../../arena';
import { zeroBytes } from '../../bytes';
import { probe, touch } from '../../counting';
import { Hasher } from '../../hashes/hasher';
import { IS_STRING, Key, keep, matches, release, Value } from '../../key';
import { scratch } from '../../layout';
import { ABSENT, ADDED, isDone, rarely, Table, Visitor, valueIn } from '../../state';
import {
  COUNTS_BYTES,
  countsAt,
  firstToFill,
  GROUP,
  Groups,
  hashFor,
  LEAST_HASH,
  lanesOf,
  passed,
  SLOT_BYTES,
  spread,
  vacanciesOf,
  vacantSlot,
  withTag,
} from './groups';
import { HASHED_SLOTS, hashAt, hashSlots, splitGroup } from './split';

export const RESERVES_KEYS = false;
/** 13.125 entries a group, as in boost::unordered_flat_map, so both double at the same sizes. */
const LOAD_LIMIT = 13.125 / 16;

/** A smaller table stays in a core's own caches. */
const NEAR_BYTES: u32 = 1 << 16;

/** Whole cache lines, so that the block starts on one. */
function bytesFor(slots: u32): u64 {
  return (u64(slots) * (SLOT_BYTES + 1) + (slots / GROUP) * COUNTS_BYTES + 63) & ~63;
}

function newGroups(slots: u32): void {
  allocateGroups(slots);
  zeroBytes(Groups.tags, markBytes());
}

/** @inline */
function allocateGroups(slots: u32): void {
  Groups.slots = allocate(bytesFor(slots));
  Groups.tags = Groups.slots + slots * SLOT_BYTES;
  Groups.counts = Groups.tags + slots;
  Groups.mask = slots - GROUP;
  Groups.limit = u32(LOAD_LIMIT * slots);
  Table.slots = slots;
}

/**
 * The tags and the counts, in whole words.
 * @inline
 */
function markBytes(): u32 {
  return (Table.slots + (Table.slots / GROUP) * COUNTS_BYTES + 3) & ~3;
}

export function create(entries: u32): void {
  let slots = GROUP;
  while (LOAD_LIMIT * slots < entries) slots *= 2;
  newGroups(slots);
}

/**
 * Reads a group's tags, as one probe.
 * @inline
 */
function examine(tags: usize): v128 {
  probe(tags, GROUP);
  return v128.load(tags);
}

/** @inline */
function slotAt(index: u32): usize {
  const slot = Groups.slots + index * SLOT_BYTES;
  touch(slot, SLOT_BYTES);
  return slot;
}

/** @inline */
export function findHashed(hash: u32, key: Key): usize {
  const tag = i8x16.splat(i8(hash >> 24));
  let home = hash & Groups.mask;
  let step: u32 = 0;
  while (true) {
    for (let lanes = lanesOf(examine(Groups.tags + home), tag); lanes !== 0; lanes &= lanes - 1) {
      const slot = slotAt(home + ctz(lanes));
      if (matches(load<Key>(slot), key)) return slot;
    }
    if (passed(Groups.counts, home, hash) === 0) return ABSENT;
    if (step === Groups.mask) return ABSENT;
    step += GROUP;
    home = (home + step) & Groups.mask;
  }
}

/** @inline */
function recount(home: u32, hash: u32, change: i32): void {
  const counts = countsAt(Groups.counts, home);
  if (passed(Groups.counts, home, hash) !== 15) store<u16>(counts, i32(load<u16>(counts)) + (change << i32(hash & 12)));
}

/** @inline */
function place(hash: u32, key: Key, value: Value): void {
  let home = hash & Groups.mask;
  let vacant = vacanciesOf(v128.load(Groups.tags + home));
  for (let step = GROUP; vacant === 0; step += GROUP) {
    recount(home, hash, 1);
    home = (home + step) & Groups.mask;
    vacant = vacanciesOf(examine(Groups.tags + home));
  }
  const index = vacantSlot(home, vacant);
  const slot = slotAt(index);
  store<u8>(Groups.tags + index, hash >> 24);
  store<Key>(slot, key);
  store<Value>(slot, value, sizeof<Key>());
}

function grow<H extends Hasher>(hasher: H): void {
  const old = Groups.slots;
  const tags = Groups.tags;
  const slots = Table.slots;
  newGroups(2 * slots);
  for (let home: u32 = 0; home < slots; home += GROUP) {
    const group = old + home * SLOT_BYTES;
    if (home % HASHED_SLOTS === 0) hashSlots(hasher, group, tags + home, min(slots, HASHED_SLOTS));
    const held = vacanciesOf(examine(tags + home)) ^ 0xffff;
    for (let left = splitGroup(group, home, held); left !== 0; left &= left - 1) {
      const slot = group + ctz(left) * SLOT_BYTES;
      place(load<u32>(hashAt(home + ctz(left))), load<Key>(slot), valueIn(slot));
    }
  }
  free(old, bytesFor(slots));
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  if (entries > Groups.limit && Table.count === 0) {
    free(Groups.slots, bytesFor(Table.slots));
    create(entries);
  }
  while (entries > Groups.limit) grow(hasher);
}

/**
 * For a key that is known to be absent.
 * @inline
 */
export function addHashed<H extends Hasher>(hasher: H, hash: u32, key: Key, value: Value): void {
  if (rarely(Table.count >= Groups.limit)) grow(hasher);
  place(hash, keep(key), value);
  Table.count++;
}

/** @inline */
export function putHashed<H extends Hasher>(hasher: H, hash: u32, key: Key, value: Value): usize {
  const found = findHashed(hash, key);
  if (found !== ABSENT) return found;
  addHashed(hasher, hash, key, value);
  return ADDED;
}

/** @inline */
export function deleteHashed(hash: u32, key: Key): bool {
  const found = findHashed(hash, key);
  if (found === ABSENT) return false;
  const index = u32(found - Groups.slots) / SLOT_BYTES;
  release(load<Key>(found));
  store<u8>(Groups.tags + index, 0);
  for (let home = hash & Groups.mask, step = GROUP; home !== (index & Groups.mask); step += GROUP) {
    recount(home, hash, -1);
    home = (home + step) & Groups.mask;
  }
  Table.count--;
  return true;
}

function findFurther(hash: u32, key: Key): usize {
  return findHashed(hash, key);
}

/**
 * A lone key waits for each step in turn, so this settles the usual one in as few as it can.
 * @inline
 */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  if (COUNTING || IS_STRING) return findHashed(hashFor(hasher, key), key);
  const hash = spread(hasher, key);
  if (!rarely(hash < LEAST_HASH)) {
    const home = hash & Groups.mask;
    const group = Groups.slots + home * SLOT_BYTES;
    // The likeliest slots' lines are started on before the tags have arrived.
    if (Groups.mask >= NEAR_BYTES / SLOT_BYTES) {
      const first = group + firstToFill(home) * SLOT_BYTES;
      store<u32>(scratch(), load<u32>(first) + load<u32>(first + select<i32>(-64, 64, firstToFill(home))));
    }
    const lanes = lanesOf(v128.load(Groups.tags + home), i8x16.splat(i8(hash >> 24)));
    if (lanes !== 0) {
      const slot = group + ctz(lanes) * SLOT_BYTES;
      if (!rarely(load<Key>(slot) !== key)) return slot;
    } else if (!rarely(passed(Groups.counts, home, hash) !== 0)) return ABSENT;
  }
  return findFurther(withTag(hash), key);
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  return putHashed(hasher, hashFor(hasher, key), key, value);
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  return deleteHashed(hashFor(hasher, key), key);
}

function releaseKeys(): void {
  for (let index: u32 = 0; index < Table.slots; index++) {
    if (load<u8>(Groups.tags + index) !== 0) release(load<Key>(slotAt(index)));
  }
}

export function destroy(): void {
  if (IS_STRING) releaseKeys();
  free(Groups.slots, bytesFor(Table.slots));
}

export function duplicate(): void {
  const original = Groups.slots;
  const bytes = u32(bytesFor(Table.slots));
  allocateGroups(Table.slots);
  touch(original, bytes);
  touch(Groups.slots, bytes);
  memory.copy(Groups.slots, original, bytes);
  for (let index: u32 = 0; IS_STRING && index < Table.slots; index++) {
    if (load<u8>(Groups.tags + index) !== 0) store<Key>(slotAt(index), keep(load<Key>(slotAt(index))));
  }
}

export function shrinkTo<H extends Hasher>(hasher: H, least: u32): void {
  const old = Groups.slots;
  const tags = Groups.tags;
  const oldSlots = Table.slots;
  let slots = oldSlots;
  while (slots / 2 >= max(least, GROUP) && LOAD_LIMIT * (slots / 2) >= Table.count) slots /= 2;
  if (slots === oldSlots) return;
  newGroups(slots);
  for (let home: u32 = 0; home < oldSlots; home += GROUP) {
    for (let held = vacanciesOf(examine(tags + home)) ^ 0xffff; held !== 0; held &= held - 1) {
      const slot = old + (home + ctz(held)) * SLOT_BYTES;
      place(hashFor(hasher, load<Key>(slot)), load<Key>(slot), valueIn(slot));
    }
  }
  free(old, bytesFor(oldSlots));
}

export function deleteAll(): void {
  if (IS_STRING) releaseKeys();
  touch(Groups.tags, markBytes());
  zeroBytes(Groups.tags, markBytes());
}

export function walk<V extends Visitor>(visitor: V): u32 {
  let sum: u32 = 0;
  for (let home: u32 = 0; home < Table.slots; home += GROUP) {
    for (let held = vacanciesOf(examine(Groups.tags + home)) ^ 0xffff; held !== 0; held &= held - 1) {
      const slot = slotAt(home + ctz(held));
      sum = visitor.visit(load<Key>(slot), slot, sum);
      if (isDone(visitor, sum)) return sum;
    }
  }
  return sum;
}
