// The timed loops. Each takes an array of keys and returns a checksum; src/tables/instance.ts says
// what each must do. The build exports a copy of each for every hash family.
import { endOperation } from '../counting';
import { add, assign, deleteEntry, findReserved, isReserved, lookUp, size } from '../dictionary';
import { Hasher } from '../hashes/hasher';
import { Key, Value } from '../key';
import { ADDED } from '../state';
import { find as findInTable } from '../table';

const STEP: usize = sizeof<Key>();

export function insert<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  const before = size();
  let value = firstValue as Value;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    assign(hasher, load<Key>(at), value++);
    endOperation();
  }
  return size() - before;
}

export function find<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum = count;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    // The usual keys have a loop of their own. V8 would lay the two reserved ones' code in the middle of it.
    while (!isReserved(load<Key>(at))) {
      sum += load<u32>(findInTable(hasher, load<Key>(at)));
      endOperation();
      at += STEP;
      if (at === end) return sum;
    }
    sum += load<u32>(findReserved(load<Key>(at)));
    endOperation();
  }
  return sum;
}

export function chain<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum = count;
  let value: u32 = 0;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    // Values are below 2^31, so the key is unchanged; but the processor must wait to know that.
    value = load<u32>(lookUp(hasher, load<Key>(at) ^ ((value >> 31) as Key)));
    sum += value;
    endOperation();
  }
  return sum;
}

export function deleteKeys<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  const before = size();
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    deleteEntry(hasher, load<Key>(at));
    endOperation();
  }
  return before - size();
}

export function churn<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let changes: u32 = 0;
  for (let at = keys, end = keys + count * STEP; at < end; at += 2 * STEP) {
    changes += u32(deleteEntry(hasher, load<Key>(at)));
    endOperation();
    changes += u32(add(hasher, load<Key>(at + STEP), 0) === ADDED);
    endOperation();
  }
  return changes;
}

export function mixed<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  let sum: u32 = 0;
  let value = firstValue as Value;
  for (let at = keys, end = keys + count * STEP; at < end; at += 10 * STEP) {
    sum += find(hasher, at, 9);
    assign(hasher, load<Key>(at + 9 * STEP), value++);
    endOperation();
  }
  return sum;
}

export function increment<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum = count;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    const found = add(hasher, load<Key>(at), 1);
    if (found !== ADDED) {
      sum += load<u32>(found);
      store<Value>(found, load<Value>(found) + 1);
    }
    endOperation();
  }
  return sum;
}

export function toggle<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let added: u32 = 0;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    if (!deleteEntry(hasher, load<Key>(at))) added += u32(add(hasher, load<Key>(at), 0) === ADDED);
    endOperation();
  }
  return added;
}

/** `operations` has a byte for each key: 0 to get, 1 to set and 2 to delete. */
export function trace<H extends Hasher>(hasher: H, keys: usize, count: u32, operations: usize): u32 {
  let sum: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const key = load<Key>(keys + i * STEP);
    const operation = load<u8>(operations + i);
    if (operation === 0) sum += load<u32>(lookUp(hasher, key)) + 1;
    else if (operation === 1) assign(hasher, key, i as Value);
    else sum += u32(deleteEntry(hasher, key));
    endOperation();
  }
  return sum;
}
