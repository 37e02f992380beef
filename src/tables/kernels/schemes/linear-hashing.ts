// Linear hashing: the table grows a bucket at a time. With 2^l <= buckets < 2^(l+1), a key's address
// is l + 1 bits of its hash, or l bits if that bucket does not exist yet. Bucket b is split off its
// parent, which is b without its top bit, so each level uses one more bit of the hash.
//
// A bucket holds BOUND keys. An insertion beyond that is an overflow: the key waits on the bucket's
// list, and the next SPLITS buckets in turn are split.
//
// The eager policy moves keys at the split. The DEFERRED one only marks the new bucket as pending,
// and a search that finds the mark tries the parent. The keys move when an insertion reaches the
// pending bucket, or before it splits in its turn, so no key is ever two levels behind.
//
//   directory -> segments of 2^SEGMENT_BITS buckets;  bucket: | list head (list.ts) | pending, if DEFERRED |
import { allocate, allocateZeroed, free } from '../arena';
import { probe, touch } from '../counting';
import { Hasher, hashOf } from '../hashes/hasher';
import { Key, Value } from '../key';
import { ABSENT, ADDED, isDone, rarely, Table, Visitor } from '../state';
import { addTo, deleteFrom, duplicateList, findIn, freeList, keyOfNode, link, NEXT_AT, walkList } from './list';

export const RESERVES_KEYS = false;

const BOUND: u32 = 4;
const SPLITS: u32 = 2;
const SEGMENT_BITS: u32 = 8;
const BUCKET_BYTES: u32 = DEFERRED ? 8 : 4;
const SEGMENT_BYTES: u32 = BUCKET_BYTES << SEGMENT_BITS;
const FEWEST_BUCKETS: u32 = 8;
const PENDING_AT: usize = 4;

declare let directory: usize;
declare let directoryRoom: u32;
declare let segments: u32;

export function create(slots: u32): void {
  directoryRoom = max<u32>(slots >> SEGMENT_BITS, 1);
  directory = allocate(4 * directoryRoom);
  segments = 0;
  while (segments << SEGMENT_BITS < slots) addSegment();
  Table.slots = slots;
}

function addSegment(): void {
  if (segments === directoryRoom) {
    const larger = allocate(8 * directoryRoom);
    memory.copy(larger, directory, 4 * segments);
    free(directory, 4 * directoryRoom);
    directory = larger;
    directoryRoom *= 2;
  }
  store<usize>(directory + 4 * segments, allocateZeroed(SEGMENT_BYTES));
  segments++;
}

/** @inline */
function bucketAt(address: u32): usize {
  const entry = directory + 4 * (address >> SEGMENT_BITS);
  touch(entry, 4);
  return load<usize>(entry) + BUCKET_BYTES * (address & ((1 << SEGMENT_BITS) - 1));
}

/** @inline */
function topBit(word: u32): u32 {
  return u32(0x80000000) >> clz(word);
}

/** @inline */
function parentOf(address: u32): u32 {
  return address ^ topBit(address);
}

/** @inline */
function isPending(bucket: usize): bool {
  return DEFERRED ? load<u32>(bucket + PENDING_AT) !== 0 : false;
}

function reverseBits(word: u32): u32 {
  word = ((word & 0x55555555) << 1) | ((word >> 1) & 0x55555555);
  word = ((word & 0x33333333) << 2) | ((word >> 2) & 0x33333333);
  return bswap<u32>(((word & 0x0f0f0f0f) << 4) | ((word >> 4) & 0x0f0f0f0f));
}

/** @inline */
function addressOf<H extends Hasher>(hasher: H, key: Key): u32 {
  const hash = hashOf(hasher, key);
  const level = topBit(Table.slots);
  const address = (hasher.usesTopBits() ? reverseBits(hash) : hash) & (2 * level - 1);
  return address - (level & -u32(address >= Table.slots));
}

/** @inline */
export function find<H extends Hasher>(hasher: H, key: Key): usize {
  const address = addressOf(hasher, key);
  const bucket = bucketAt(address);
  if (!isPending(bucket)) return findIn(bucket, key);
  probe(bucket, BUCKET_BYTES);
  return findIn(bucketAt(parentOf(address)), key);
}

/** @inline */
export function put<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  const address = addressOf(hasher, key);
  if (isPending(bucketAt(address))) settle(hasher, address);
  let bucket = bucketAt(address);
  const found = findIn(bucket, key);
  if (found !== ABSENT) return found;
  if (rarely(isFull(bucket))) bucket = splitFor(hasher, key);
  addTo(bucket, key, value);
  return ADDED;
}

/** @inline */
export function deleteKey<H extends Hasher>(hasher: H, key: Key): bool {
  const address = addressOf(hasher, key);
  const bucket = bucketAt(address);
  return deleteFrom(isPending(bucket) ? bucketAt(parentOf(address)) : bucket, key);
}

export function deleteAll(): void {
  for (let address: u32 = 0; address < Table.slots; address++) freeList(bucketAt(address));
}

function freeLastSegment(): void {
  segments--;
  free(load<usize>(directory + 4 * segments), SEGMENT_BYTES);
}

export function destroy(): void {
  deleteAll();
  while (segments > 0) freeLastSegment();
  free(directory, 4 * directoryRoom);
}

export function duplicate(): void {
  const original = directory;
  directory = allocate(4 * directoryRoom);
  for (let entry: usize = 0; entry < 4 * segments; entry += 4) {
    const segment = allocate(SEGMENT_BYTES);
    memory.copy(segment, load<usize>(original + entry), SEGMENT_BYTES);
    store<usize>(directory + entry, segment);
  }
  for (let address: u32 = 0; address < Table.slots; address++) duplicateList(bucketAt(address));
}

export function walk<V extends Visitor>(visitor: V): u32 {
  let sum: u32 = 0;
  for (let address: u32 = 0; address < Table.slots && !isDone(visitor, sum); address++)
    sum = walkList(bucketAt(address), visitor, sum);
  return sum;
}

/** @inline */
function isFull(bucket: usize): bool {
  let length: u32 = 0;
  for (let node = load<usize>(bucket); node !== 0 && length < BOUND; node = load<usize>(node + NEXT_AT)) length++;
  return length === BOUND;
}

/** Moves the keys that belong at `address` out of its parent. */
function settle<H extends Hasher>(hasher: H, address: u32): void {
  const bucket = bucketAt(address);
  let pointer = bucketAt(parentOf(address));
  for (let node = load<usize>(pointer); node !== 0; node = load<usize>(pointer)) {
    if (addressOf(hasher, keyOfNode(node)) === address) {
      store<usize>(pointer, load<usize>(node + NEXT_AT));
      link(bucket, node);
    } else {
      pointer = node + NEXT_AT;
    }
  }
  if (DEFERRED) store<u32>(bucket + PENDING_AT, 0);
}

function split<H extends Hasher>(hasher: H): void {
  const address = Table.slots;
  if (address === segments << SEGMENT_BITS) addSegment();
  const parent = parentOf(address);
  if (isPending(bucketAt(parent))) settle(hasher, parent);
  Table.slots++;
  if (DEFERRED) store<u32>(bucketAt(address) + PENDING_AT, 1);
  else settle(hasher, address);
}

export function reserve<H extends Hasher>(hasher: H, entries: u32): void {
  while (Table.slots < entries) split(hasher);
}

/** Undoes splits, from the last: each bucket's keys go back to its parent. */
export function shrinkTo<H extends Hasher>(_hasher: H, least: u32): void {
  while (Table.slots > max(max(least, Table.count), FEWEST_BUCKETS)) {
    const address = Table.slots - 1;
    const bucket = bucketAt(address);
    for (let node = load<usize>(bucket); node !== 0; node = load<usize>(bucket)) {
      store<usize>(bucket, load<usize>(node + NEXT_AT));
      link(bucketAt(parentOf(address)), node);
    }
    Table.slots--;
    if (address === (segments - 1) << SEGMENT_BITS) freeLastSegment();
  }
}

/** Splits for an overflow, and gives the bucket where `key` now belongs. */
function splitFor<H extends Hasher>(hasher: H, key: Key): usize {
  for (let i: u32 = 0; i < SPLITS; i++) split(hasher);
  const address = addressOf(hasher, key);
  if (isPending(bucketAt(address))) settle(hasher, address);
  return bucketAt(address);
}
