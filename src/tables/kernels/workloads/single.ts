// The library's operations: one key a call, or an array of them.
import { assign, deleteEntry, lookUp } from '../dictionary';
import { Hasher } from '../hashes/hasher';
import { Key, Value } from '../key';
import { ABSENT, valueIn } from '../state';

/** The address of the key's value, or 0. */
export function locate<H extends Hasher>(hasher: H, key: Key): usize {
  const found = lookUp(hasher, key);
  return found === ABSENT ? 0 : found + sizeof<Key>();
}

export function set<H extends Hasher>(hasher: H, key: Key, value: Value): void {
  assign(hasher, key, value);
}

export function deleteOne<H extends Hasher>(hasher: H, key: Key): bool {
  return deleteEntry(hasher, key);
}

/** An absent key's value is 0. */
export function getMany<H extends Hasher>(hasher: H, keys: usize, count: u32, values: usize, found: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const entry = lookUp(hasher, load<Key>(keys + i * sizeof<Key>()));
    store<Value>(values + i * sizeof<Value>(), valueIn(entry) + (u32(entry === ABSENT) as Value));
    store<u8>(found + i, u32(entry !== ABSENT));
  }
}

export function setMany<H extends Hasher>(hasher: H, keys: usize, count: u32, values: usize): void {
  for (let i: u32 = 0; i < count; i++)
    assign(hasher, load<Key>(keys + i * sizeof<Key>()), load<Value>(values + i * sizeof<Value>()));
}
