// How a static table receives its entries: `put` lists them, all distinct, and the table's `seal`
// builds from the list. `create` takes the number of entries to expect.
import { allocate, free } from '../arena';
import { Hasher } from '../hashes/hasher';
import { Refusal, refuse } from '../imports';
import { Key, Value } from '../key';
import { ADDED, Table } from '../state';
import { fill, SLOT_BYTES } from './slots';

/** Draws of one function before the keys are refused. Each succeeds with probability 1/2 or more. */
export const MOST_DRAWS: u32 = 64;

let pending: usize = 0;
let room: u32 = 0;

export function create(entries: u32): void {
  room = max<u32>(entries, 1);
  pending = allocate(u64(room) * SLOT_BYTES);
  Table.slots = 0;
}

/** @inline */
export function pendingAt(index: u32): usize {
  return pending + index * SLOT_BYTES;
}

export function put<H extends Hasher>(_hasher: H, key: Key, value: Value): usize {
  if (Table.count >= room) refuse(Refusal.Full);
  fill(pendingAt(Table.count++), key, value);
  return ADDED;
}

export function freePending(): void {
  free(pending, u64(room) * SLOT_BYTES);
  room = 0;
}

export function deleteKey<H extends Hasher>(_hasher: H, _key: Key): bool {
  return unreachable();
}

export function reserve<H extends Hasher>(_hasher: H, _entries: u32): void {}

export function shrinkTo<H extends Hasher>(_hasher: H, _least: u32): void {}

export function destroy(): void {
  unreachable();
}

export function duplicate(): void {
  unreachable();
}

export function deleteAll(): void {
  unreachable();
}
