// Many tables in one module, as the maps of a program, and what only a replay does to a table.
import { allocate, clearArena } from './arena';
import { copyBytes } from './bytes';
import { createAt, deleteEntry, forgetEntries, recordBytes, size, turnTo, visitAll } from './dictionary';
import { Hasher } from './hashes/hasher';
import { Key } from './key';
import { First, record, Tables, valueIn } from './state';
import { deleteAll, destroy, duplicate, reserve, shrinkTo } from './table';

@unmanaged
@final
class Adder {
  @inline
  visit(_key: Key, entry: usize, sum: u32): u32 {
    return sum + u32(valueIn(entry)) + 1;
  }

  @inline
  readsKeys(): bool {
    return false;
  }
}

/** Replaces the table that `reset` has just made with `count` like it, which share its hash functions. */
export function makeMaps(count: u32, slots: u32): void {
  clearArena();
  Tables.first = allocate(u64(count) * recordBytes());
  Tables.end = Tables.first + count * recordBytes();
  for (let at = Tables.first; at < Tables.end; at += recordBytes()) createAt(at, slots);
  turnTo(Tables.first);
}

export function clear(): void {
  deleteAll();
  forgetEntries();
}

let operands: usize = 0;

export function useOperands(address: usize): void {
  operands = address;
}

/** The operations FIRST and RESERVE of src/keys/source.ts, for the step at this place. */
export function stepWithOperand<H extends Hasher>(hasher: H, isFirst: bool, place: u32): u32 {
  const entries = load<u32>(operands + 4 * place);
  let found: u32 = 0;
  if (!isFirst) reserve(hasher, entries);
  while (isFirst && visitAll(changetype<First>(Tables.first)) !== 0) {
    found++;
    if (size() <= entries || !deleteEntry(hasher, First.key) || size() === entries) break;
  }
  return found;
}

/** The events of a LIFE step, as in src/keys/source.ts. */
enum LifeEvent {
  Drop,
  Copy,
  Assign,
  Shrink,
}
const EVENT_BITS: u32 = 2;

/** What `create` is given for the table that takes a dropped one's place. */
let smallest: u32 = 0;

export function useLives(slots: u32): void {
  smallest = slots;
}

/** The operation LIFE, for the step at this place. */
export function stepOfLife<H extends Hasher>(hasher: H, place: u32): u32 {
  const operand = load<u32>(operands + 4 * place);
  const event = operand & ((1 << EVENT_BITS) - 1);
  const own = record;
  const entries = size();
  if (event === LifeEvent.Shrink) {
    shrinkTo(hasher, operand >> EVENT_BITS);
    return entries;
  }
  destroy();
  if (event === LifeEvent.Drop) {
    createAt(own, smallest);
    return entries;
  }
  copyBytes(own, Tables.first + (operand >> EVENT_BITS) * recordBytes(), recordBytes());
  turnTo(own);
  duplicate();
  return size();
}

/** The sum of value + 1, as one operation. */
export function sumOfValues(): u32 {
  return visitAll(changetype<Adder>(Tables.first));
}
