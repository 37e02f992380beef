// The timed loops. Each takes an array of keys and returns a checksum; src/tables/instance.ts says
// what each must do. The build exports a copy of each for every hash family.
import { endOperation, touch } from '../counting';
import { add, assign, deleteEntry, lookUp, recordBytes, size, turnTo } from '../dictionary';
import { Hasher } from '../hashes/hasher';
import { Key, Value } from '../key';
import { loneRecord } from '../layout';
import { clear, stepOfLife, stepWithOperand, sumOfValues } from '../maps';
import { ADDED, rarely, record, setValue, Tables, valueIn } from '../state';
import * as table from '../table';
import { findRun, HAS_RUNS, insertRun, Run } from './runs';

const STEP: usize = sizeof<Key>();

export function insert<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  const before = size();
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    if (HAS_RUNS && table.room() !== 0) {
      at = insertRun(hasher, at, end, firstValue + (at - keys) / STEP);
      if (at === end) break;
    }
    assign(hasher, load<Key>(at), (firstValue + (at - keys) / STEP) as Value);
    endOperation();
  }
  return size() - before;
}

function findEach<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum = count;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    sum += u32(valueIn(lookUp(hasher, load<Key>(at))));
    endOperation();
  }
  return sum;
}

export function find<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  if (HAS_RUNS) {
    let sum: u32 = 0;
    for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
      at = findRun(hasher, at, end - STEP);
      sum += Run.sum;
      if (at === end) break;
      sum += findEach(hasher, at, 1);
    }
    return sum;
  }
  return findEach(hasher, keys, count);
}

export function chain<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum = count;
  let value: u32 = 0;
  for (let at = keys, end = keys + count * STEP; at < end; at += STEP) {
    // Values are below 2^31, so the key is unchanged; but the processor must wait to know that.
    value = u32(valueIn(lookUp(hasher, load<Key>(at) ^ ((value >> 31) as Key))));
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
    sum += findEach(hasher, at, 9);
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
      sum += u32(valueIn(found));
      setValue(found, valueIn(found) + 1);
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

/** The operations of src/keys/source.ts. */
enum Operation {
  Get,
  Set,
  Delete,
  Clear,
  Iterate,
  First,
  Reserve,
  Life,
}
const OPERATION_BITS: u32 = 3;

export function replay<H extends Hasher>(hasher: H, keys: usize, count: u32, steps: usize, value: u32): u32 {
  let sum: u32 = 0;
  for (const end = keys + count * STEP; keys < end; keys += STEP, steps += 4, value++) {
    const key = load<Key>(keys);
    const step = load<u32>(steps);
    const operation = step & ((1 << OPERATION_BITS) - 1);
    turnTo(Tables.first + (step >> OPERATION_BITS) * recordBytes());
    if (COUNTING && record !== loneRecord()) touch(record, recordBytes());
    if (operation === Operation.Get) sum += u32(valueIn(lookUp(hasher, key))) + 1;
    else if (operation === Operation.Set) assign(hasher, key, value as Value);
    else if (!rarely(operation !== Operation.Delete)) sum += u32(deleteEntry(hasher, key));
    else if (operation === Operation.Clear) clear();
    else if (operation === Operation.Iterate) sum += sumOfValues();
    else if (operation === Operation.Life) sum += stepOfLife(hasher, value);
    else sum += stepWithOperand(hasher, operation === Operation.First, value);
    endOperation();
  }
  turnTo(Tables.first);
  return sum;
}
