// A table with every key legal. Tables of slots use the keys 0 and max as marks, so the values of
// those two are kept at the end of its record.
import { clearArena } from './arena';
import { zeroBytes } from './bytes';
import { probe } from './counting';
import { drawPair, Hasher, holdSeeds } from './hashes/hasher';
import { IS_STRING, Key, Value } from './key';
import { loneRecord } from './layout';
import { seedRandom } from './random';
import { followPair } from './schemes/redraws';
import {
  ABSENT,
  ADDED,
  FIELD_BYTES,
  isDone,
  rarely,
  record,
  setValue,
  Table,
  Tables,
  useRecord,
  Visitor,
} from './state';
import { create, deleteKey, find, put, RESERVES_KEYS, walk } from './table';

/** Bit 0 for the key 0, bit 1 for the largest. */
declare let reservedHeld: u32;

const KEEPS_RESERVED = RESERVES_KEYS && !IS_STRING;

/** @inline */
function reservedAt(): u32 {
  return (FIELD_BYTES + sizeof<Value>() - 1) & ~(sizeof<Value>() - 1);
}

/** @inline */
export function recordBytes(): u32 {
  return KEEPS_RESERVED ? reservedAt() + 2 * sizeof<Value>() : FIELD_BYTES;
}

/**
 * Only its value is there.
 * @inline
 */
function reservedEntry(key: Key): usize {
  return record + reservedAt() + sizeof<Value>() * (usize(key) & 1) - sizeof<Key>();
}

/** @inline */
export function isReserved(key: Key): bool {
  return KEEPS_RESERVED && key + 1 <= 1;
}

/** @inline */
function bitOf(key: Key): u32 {
  return 1 + (u32(key) & 1);
}

function findReserved(key: Key): usize {
  const entry = reservedEntry(key);
  probe(entry + sizeof<Key>(), sizeof<Value>());
  return (reservedHeld & bitOf(key)) !== 0 ? entry : ABSENT;
}

/** An empty table of `slots` slots, with functions drawn from `seed`. */
export function reset<H extends Hasher>(hasher: H, slots: u32, growable: bool, seed: f64): void {
  clearArena();
  setValue(ABSENT, -1 as Value);
  seedRandom(u64(seed));
  drawPair(hasher);
  holdSeeds(changetype<usize>(hasher));
  Tables.first = loneRecord();
  Tables.end = Tables.first + recordBytes();
  Tables.draws = 0;
  Tables.growable = growable;
  createAt(Tables.first, slots);
}

/**
 * Turns to the table whose record is at this address.
 * @inline
 */
export function turnTo(address: usize): void {
  useRecord(address);
  if (REDRAWS) followPair();
}

/** Makes an empty table whose record is at this address, and turns to it. */
export function createAt(address: usize, slots: u32): void {
  zeroBytes(address, recordBytes());
  useRecord(address);
  create(slots);
}

/**
 * For a table that has just let go of its entries.
 * @inline
 */
export function forgetEntries(): void {
  Table.count = 0;
  if (KEEPS_RESERVED) reservedHeld = 0;
}

/** @inline */
export function size(): u32 {
  return Table.count + (KEEPS_RESERVED ? popcnt(reservedHeld) : 0);
}

/** @inline */
export function lookUp<H extends Hasher>(hasher: H, key: Key): usize {
  if (!KEEPS_RESERVED || !rarely(isReserved(key))) return find(hasher, key);
  return findReserved(key);
}

/**
 * Adds the entry if the key is new. See ADDED.
 * @inline
 */
export function add<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  if (!KEEPS_RESERVED || !rarely(isReserved(key))) return put(hasher, key, value);
  return addReserved(key, value);
}

function addReserved(key: Key, value: Value): usize {
  const found = findReserved(key);
  if (found !== ABSENT) return found;
  reservedHeld |= bitOf(key);
  setValue(reservedEntry(key), value);
  return ADDED;
}

/** @inline */
export function assign<H extends Hasher>(hasher: H, key: Key, value: Value): void {
  const found = add(hasher, key, value);
  if (found !== ADDED) setValue(found, value);
}

/** @inline */
export function deleteEntry<H extends Hasher>(hasher: H, key: Key): bool {
  if (!KEEPS_RESERVED || !rarely(isReserved(key))) return deleteKey(hasher, key);
  return deleteReserved(key);
}

function deleteReserved(key: Key): bool {
  const held = findReserved(key) !== ABSENT;
  reservedHeld &= ~bitOf(key);
  return held;
}

export function visitAll<V extends Visitor>(visitor: V): u32 {
  let sum = walk(visitor);
  if (!KEEPS_RESERVED || isDone(visitor, sum)) return sum;
  if ((reservedHeld & 1) !== 0) sum = visitor.visit(0, reservedEntry(0), sum);
  if ((reservedHeld & 2) !== 0) sum = visitor.visit(-1 as Key, reservedEntry(1), sum);
  return sum;
}
