export type Key = u32;
export type Value = u32;
/** What `mix` and `multiply-shift` use of each of their random words. */
export type Seed = u32;
export const IS_STRING = false;

/** @inline */
export function matches(stored: Key, key: Key): bool {
  return stored === key;
}

/** @inline */
export function keep(key: Key): Key {
  return key;
}

/** @inline */
export function release(_stored: Key): void {}
