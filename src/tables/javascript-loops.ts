// The loops that drive a JavaScript table. Each table imports its own copy of this file, so every
// call here sees one kind of table and one kind of key, and no table's type feedback slows another.
import type { MapLike } from './definition.ts';

export type Keys = ArrayLike<number | bigint | string>;
type Key = Keys[number];

let toValue: (value: number) => number | bigint = Number;

/** Values are bigints beside u64 keys. */
export function useWideValues(): void {
  toValue = BigInt;
}

export function insert(table: MapLike, keys: Keys, from: number, end: number, firstValue: number): number {
  const before = table.size;
  for (let i = from; i < end; i++) table.set(keys[i] as Key, toValue(firstValue + i - from));
  return table.size - before;
}

export function find(table: MapLike, keys: Keys, from: number, end: number): number {
  let sum = 0;
  let found = 0;
  for (let i = from; i < end; i++) {
    const value = table.get(keys[i] as Key);
    if (value === undefined) continue;
    sum = (sum + Number(value)) | 0;
    found++;
  }
  return sum + found;
}

export function chain(table: MapLike, keys: Keys, from: number, end: number): number {
  let sum = 0;
  let value = 0;
  for (let i = from; i < end; i++) {
    value = Number(table.get(keys[i + (value >>> 31)] as Key) ?? -1);
    sum = (sum + value + 1) | 0;
  }
  return sum;
}

export function deleteKeys(table: MapLike, keys: Keys, from: number, end: number): number {
  let deleted = 0;
  for (let i = from; i < end; i++) if (table.delete(keys[i] as Key)) deleted++;
  return deleted;
}

export function churn(table: MapLike, keys: Keys, from: number, end: number): number {
  const before = table.size;
  const zero = toValue(0);
  let deleted = 0;
  for (let i = from; i < end; i += 2) {
    if (table.delete(keys[i] as Key)) deleted++;
    table.set(keys[i + 1] as Key, zero);
  }
  return 2 * deleted + table.size - before;
}

export function mixed(table: MapLike, keys: Keys, from: number, end: number, firstValue: number): number {
  let sum = 0;
  for (let i = from, value = firstValue; i < end; i += 10, value++) {
    sum = (sum + find(table, keys, i, i + 9)) | 0;
    table.set(keys[i + 9] as Key, toValue(value));
  }
  return sum;
}

export function iterate(table: MapLike): number {
  let sum = 0;
  for (const entry of table as Iterable<readonly [Key, number | bigint]>) sum = (sum + Number(entry[1]) + 1) | 0;
  return sum;
}

export function increment(table: MapLike, keys: Keys, from: number, end: number): number {
  let sum = 0;
  for (let i = from; i < end; i++) {
    const count = Number(table.get(keys[i] as Key) ?? 0) + 1;
    table.set(keys[i] as Key, count);
    sum = (sum + count) | 0;
  }
  return sum;
}

export function toggle(table: MapLike, keys: Keys, from: number, end: number): number {
  let added = 0;
  for (let i = from; i < end; i++) {
    if (table.delete(keys[i] as Key)) continue;
    table.set(keys[i] as Key, 0);
    added++;
  }
  return added;
}

export function trace(table: MapLike, keys: Keys, operations: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < operations.length; i++) {
    const key = keys[i] as Key;
    if (operations[i] === 0) sum = (sum + Number(table.get(key) ?? -1) + 1) | 0;
    else if (operations[i] === 1) table.set(key, toValue(i));
    else if (table.delete(key)) sum = (sum + 1) | 0;
  }
  return sum;
}
