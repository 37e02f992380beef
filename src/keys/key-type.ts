/** The types that kernels, JavaScript tables and the library take. */
export const KEY_TYPES = ['u32', 'u64', 'string'] as const;
export type KeyType = (typeof KEY_TYPES)[number];

/** Native tables take one more. These are in the order of HB_KEY_TYPE in hashbench.h. */
export const ALL_KEY_TYPES = [...KEY_TYPES, 'u128'] as const;
export type AnyKeyType = (typeof ALL_KEY_TYPES)[number];

export const INTEGER_KEYS: readonly KeyType[] = ['u32', 'u64'];

export const KEY_TYPE_HELP: Record<AnyKeyType, string> = {
  u32: '32-bit keys with 32-bit values',
  u64: '64-bit keys with 64-bit values',
  u128: '16-byte keys, such as UUIDs or pairs, with 64-bit values; for C, C++ and Rust tables',
  string: 'strings of any length and any Unicode, with 32-bit values',
};

/** Returns the bytes that each key takes in an array of keys. A string key is stored there as the address of its record. */
export function keyBytes(keyType: AnyKeyType): number {
  return { u32: 4, u64: 8, u128: 16, string: 4 }[keyType];
}

export const defaultValueBytes = (keyType: AnyKeyType): number => Math.min(keyBytes(keyType), 8);
