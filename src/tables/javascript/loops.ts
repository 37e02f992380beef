// The loops that drive a JavaScript table. Each table imports its own copy of this file, so every
// call here sees one kind of table and one kind of key, and no table's type feedback slows another.
import type { MapLike, SetLike } from './definition.ts';

export type Keys = ArrayLike<number | bigint | string>;
type Key = Keys[number];

let toValue: (value: number) => number | bigint = Number;

/** Values are bigints beside u64 keys. */
export function useWideValues(): void {
  toValue = BigInt;
}

let isSet = false;

/** A set has `add` and `has`, and each of its keys counts as having the value 0. */
export function useSets(): void {
  isSet = true;
}

function put(table: MapLike, key: Key, value: number): void {
  if (isSet) (table as unknown as SetLike).add(key);
  else table.set(key, toValue(value));
}

export function insert(table: MapLike, keys: Keys, from: number, end: number, firstValue: number): number {
  const before = table.size;
  for (let i = from; i < end; i++) put(table, keys[i] as Key, firstValue + i - from);
  return table.size - before;
}

export function find(table: MapLike, keys: Keys, from: number, end: number): number {
  let sum = 0;
  let found = 0;
  if (isSet) {
    for (let i = from; i < end; i++) if ((table as unknown as SetLike).has(keys[i] as Key)) found++;
    return found;
  }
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
  let deleted = 0;
  for (let i = from; i < end; i += 2) {
    if (table.delete(keys[i] as Key)) deleted++;
    put(table, keys[i + 1] as Key, 0);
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
  if (isSet) for (const key of table as Iterable<unknown>) sum += Number(key !== undefined);
  else for (const [, value] of table as Iterable<readonly [Key, number | bigint]>) sum = (sum + Number(value) + 1) | 0;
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
    put(table, keys[i] as Key, 0);
    added++;
  }
  return added;
}

/** Copies a table that has no means of its own. */
export function insertAll(table: MapLike, original: MapLike): void {
  if (isSet) for (const key of original as Iterable<unknown>) (table as unknown as SetLike).add(key as Key);
  else for (const [key, value] of original as Iterable<readonly [Key, number | bigint]>) table.set(key, value);
}

function first(table: MapLike, kept: number): number {
  let found = 0;
  do {
    const { done, value } = (table as Iterable<unknown>)[Symbol.iterator]().next();
    if (done) break;
    found++;
    if (table.size <= kept || !table.delete(isSet ? (value as Key) : (value as [Key])[0])) break;
  } while (table.size > kept);
  return found;
}

/** The operations are those of src/keys/source.ts. `clear` empties the table at that place, and `live` takes a LIFE step on it. */
export function replay(
  tables: MapLike[],
  keys: Keys,
  from: number,
  {
    steps,
    operands,
    firstValue,
    clear,
    live,
  }: Record<'steps' | 'operands', Uint32Array> & {
    firstValue: number;
    clear(map: number): void;
    live(map: number, operand: number): number;
  },
): number {
  let sum = 0;
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i] as number;
    const table = tables[step >>> 3] as MapLike;
    const operation = step & 7;
    if (operation === 0) sum = (sum + find(table, keys, from + i, from + i + 1)) | 0;
    else if (operation === 1) put(table, keys[from + i] as Key, firstValue + i);
    else if (operation === 2) sum = (sum + Number(Boolean(table.delete(keys[from + i] as Key)))) | 0;
    else if (operation === 3) clear(step >>> 3);
    else if (operation === 4) sum = (sum + iterate(table)) | 0;
    else if (operation === 5) sum = (sum + first(table, operands[i] as number)) | 0;
    else if (operation === 6) table.reserve?.(operands[i] as number);
    else sum = (sum + live(step >>> 3, operands[i] as number)) | 0;
  }
  return sum;
}
