// A table with every key legal. Tables of slots use the keys 0 and max as marks, so the values of
// those two are kept here, beside the table.
import { clearArena } from './arena';
import { probe } from './counting';
import { Hasher, second } from './hashes/hasher';
import { IS_STRING, Key, Value } from './key';
import { reservedValues } from './layout';
import { seedRandom } from './random';
import { ABSENT, ADDED, Table, Visitor } from './state';
import { create, deleteKey, find, put, RESERVES_KEYS, walk } from './table';

/** Bit 0 for the key 0, bit 1 for the largest. */
let reservedHeld: u32 = 0;

/** @inline */
export function isReserved(key: Key): bool {
  return RESERVES_KEYS && !IS_STRING && key + 1 <= 1;
}

/** @inline */
function bitOf(key: Key): u32 {
  return 1 + (u32(key) & 1);
}

/** @inline */
export function findReserved(key: Key): usize {
  const address = reservedValues() + 8 * (usize(key) & 1);
  probe(address, 8);
  return (reservedHeld & bitOf(key)) !== 0 ? address : ABSENT;
}

/** An empty table of `slots` slots, with functions drawn from `seed`. */
export function reset<H extends Hasher>(hasher: H, slots: u32, growable: bool, seed: f64): void {
  clearArena();
  store<i64>(ABSENT, -1);
  seedRandom(u64(seed));
  hasher.draw();
  second(hasher).draw();
  reservedHeld = 0;
  Table.count = 0;
  Table.draws = 0;
  Table.growable = growable;
  create(slots);
}

export function size(): u32 {
  return Table.count + popcnt(reservedHeld);
}

/** @inline */
export function lookUp<H extends Hasher>(hasher: H, key: Key): usize {
  if (!isReserved(key)) return find(hasher, key);
  return findReserved(key);
}

/**
 * Adds the entry if the key is new. See ADDED.
 * @inline
 */
export function add<H extends Hasher>(hasher: H, key: Key, value: Value): usize {
  if (!isReserved(key)) return put(hasher, key, value);
  const found = findReserved(key);
  if (found !== ABSENT) return found;
  reservedHeld |= bitOf(key);
  store<Value>(reservedValues() + 8 * (usize(key) & 1), value);
  return ADDED;
}

/** @inline */
export function assign<H extends Hasher>(hasher: H, key: Key, value: Value): void {
  const found = add(hasher, key, value);
  if (found !== ADDED) store<Value>(found, value);
}

/** @inline */
export function deleteEntry<H extends Hasher>(hasher: H, key: Key): bool {
  if (!isReserved(key)) return deleteKey(hasher, key);
  const held = findReserved(key) !== ABSENT;
  reservedHeld &= ~bitOf(key);
  return held;
}

export function visitAll<V extends Visitor>(visitor: V): u32 {
  let sum = walk(visitor);
  if ((reservedHeld & 1) !== 0) sum = visitor.visit(0, reservedValues(), sum);
  if ((reservedHeld & 2) !== 0) sum = visitor.visit(-1 as Key, reservedValues() + 8, sum);
  return sum;
}
