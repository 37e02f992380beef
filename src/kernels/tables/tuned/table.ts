// `tuned`, one key at a time, over buckets.ts. It sizes itself, and doubles at LOAD_LIMIT.
import { allocateZeroed, free } from '../../arena';
import { Hasher } from '../../hashes/hasher';
import { Key, Value } from '../../key';
import { ABSENT, ADDED, Table, Visitor } from '../../state';
import {
  BUCKET_BYTES,
  Buckets,
  COUNTS_BYTES,
  countsAt,
  examine,
  hashFor,
  keyAt,
  lanesHolding,
  passed,
  setKey,
  valueAt,
} from './buckets';

export const RESERVES_KEYS = true;

/** 13.125 entries in 16 slots, where boost::unordered_flat_map has them in 15 slots and 16 bytes. */
const LOAD_LIMIT = 13.125 / 16;
/** The lower of each slot's two bits. */
const LANES: u32 = 0x5555;

/** Whole cache lines, so that the block starts on one. */
function bytesFor(slots: u32): u64 {
  return (u64(slots / 8) * (BUCKET_BYTES + COUNTS_BYTES) + 63) & ~63;
}

function newBuckets(slots: u32): void {
  Buckets.base = allocateZeroed(bytesFor(slots));
  Buckets.counts = Buckets.base + (slots / 8) * BUCKET_BYTES;
  Buckets.mask = (slots / 8 - 1) * BUCKET_BYTES;
  Buckets.limit = u32(LOAD_LIMIT * slots);
  Table.slots = slots;
}

export function create(entries: u32): void {
  let slots: u32 = 16;
  while (LOAD_LIMIT * slots < entries) slots *= 2;
  newBuckets(slots);
}

/** @inline */
export function findHashed(hash: u32, key: Key): usize {
  let offset = hash & Buckets.mask;
  let step: u32 = 0;
  while (true) {
    const bucket = examine(Buckets.base + offset);
    const lanes = lanesHolding(bucket, key);
    if (lanes !== 0) return valueAt(bucket, ctz(lanes));
    if (passed(Buckets.counts, offset, hash) === 0 || step === Buckets.mask) return ABSENT;
    step += BUCKET_BYTES;
    offset = (offset + step) & Buckets.mask;
  }
}

/** @inline */
function recount(offset: u32, hash: u32, change: i32): void {
  const counts = countsAt(Buckets.counts, offset);
  if (passed(Buckets.counts, offset, hash) !== 15)
    store<u16>(counts, i32(load<u16>(counts)) + (change << i32(hash & 12)));
}

/** @inline */
function place(hash: u32, key: Key, value: Value): void {
  let offset = hash & Buckets.mask;
  let vacant = lanesHolding(Buckets.base + offset, 0);
  for (let step = BUCKET_BYTES; vacant === 0; step += BUCKET_BYTES) {
    recount(offset, hash, 1);
    offset = (offset + step) & Buckets.mask;
    vacant = lanesHolding(examine(Buckets.base + offset), 0);
  }
  setKey(Buckets.base + offset, ctz(vacant), key);
  store<Value>(valueAt(Buckets.base + offset, ctz(vacant)), value);
}

function grow<H extends Hasher>(hasher: H): void {
  const old = Buckets.base;
  const end = Buckets.counts;
  const slots = Table.slots;
  newBuckets(2 * slots);
  for (let bucket = old; bucket < end; bucket += BUCKET_BYTES) {
    for (let held = ~lanesHolding(examine(bucket), 0) & LANES; held !== 0; held &= held - 1) {
      const key = keyAt(bucket, ctz(held));
      place(hashFor(hasher, key), key, load<Value>(valueAt(bucket, ctz(held))));
    }
  }
  free(old, bytesFor(slots));
}

/**
 * For a key that is known to be absent.
 * @inline
 */
export function addHashed<H extends Hasher>(hasher: H, hash: u32, key: Key, value: Value): void {
  if (Table.count >= Buckets.limit) grow(hasher);
  place(hash, key, value);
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
export function removeHashed(hash: u32, key: Key): bool {
  const found = findHashed(hash, key);
  if (found === ABSENT) return false;
  const within = u32(found - Buckets.base) % BUCKET_BYTES;
  const bucket = found - within;
  setKey(bucket, (within - BUCKET_BYTES / 2) / (sizeof<Value>() / 2), 0);
  for (let offset = hash & Buckets.mask, step = BUCKET_BYTES; Buckets.base + offset !== bucket; step += BUCKET_BYTES) {
    recount(offset, hash, -1);
    offset = (offset + step) & Buckets.mask;
  }
  Table.count--;
  return true;
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  return findHashed(hashFor(hasher, key), key);
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  return putHashed(hasher, hashFor(hasher, key), key, value);
}

/** @inline */
export function remove<H extends Hasher>(hasher: H, key: Key): bool {
  return removeHashed(hashFor(hasher, key), key);
}

export function walk<V extends Visitor>(visitor: V): u32 {
  let sum: u32 = 0;
  for (let bucket = Buckets.base, end = Buckets.counts; bucket < end; bucket += BUCKET_BYTES) {
    for (let held = ~lanesHolding(examine(bucket), 0) & LANES; held !== 0; held &= held - 1) {
      sum = visitor.visit(keyAt(bucket, ctz(held)), valueAt(bucket, ctz(held)), sum);
    }
  }
  return sum;
}
