import { allocate, free } from '../arena';
import { bytesOf, copyBytes, lengthOf, sameBytes } from '../bytes';
import { touch } from '../counting';

/** The address of a record (bytes.ts). No record lies at 0 or at the last address, so both can mark slots. */
export type Key = u32;
export type Value = u32;
/** What `mix` and `multiply-shift` use of each of their random words. */
export type Seed = u64;
export const IS_STRING = true;

/** @inline */
export function matches(stored: Key, key: Key): bool {
  if (stored + 1 <= 1) return false;
  touch(stored, 4);
  const length = lengthOf(key);
  if (lengthOf(stored) !== length) return false;
  touch(stored, 4 + length);
  return sameBytes(bytesOf(stored), bytesOf(key), length);
}

/** The table's own copy of a key. */
export function keep(key: Key): Key {
  const bytes = 4 + lengthOf(key);
  const copy = allocate(bytes);
  touch(copy, bytes);
  copyBytes(copy, key, bytes);
  return u32(copy);
}

export function release(stored: Key): void {
  free(stored, 4 + lengthOf(stored));
}
