// One operation a call, for the library.
import { assign, deleteEntry, lookUp } from '../dictionary';
import { Hasher } from '../hashes/hasher';
import { Key, Value } from '../key';
import { ABSENT } from '../state';

/** The address of the key's value, or 0. */
export function locate<H extends Hasher>(hasher: H, key: Key): usize {
  const found = lookUp(hasher, key);
  return found === ABSENT ? 0 : found;
}

export function set<H extends Hasher>(hasher: H, key: Key, value: Value): void {
  assign(hasher, key, value);
}

export function deleteOne<H extends Hasher>(hasher: H, key: Key): bool {
  return deleteEntry(hasher, key);
}
