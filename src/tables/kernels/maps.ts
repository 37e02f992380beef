// Many tables in one module, as the maps of a program, and what only a replay does to a table.
import { allocate, clearArena } from './arena';
import { createAt, deleteEntry, forgetEntries, recordBytes, size, turnTo, visitAll } from './dictionary';
import { Hasher } from './hashes/hasher';
import { Key } from './key';
import { First, Tables, valueIn } from './state';
import { deleteAll, reserve } from './table';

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

/** The sum of value + 1, as one operation. */
export function sumOfValues(): u32 {
  return visitAll(changetype<Adder>(Tables.first));
}
