// One thread's part of a batch on a shared table. src/tables/instance.ts says what each must do.
import { drawPair, Hasher, holdSeeds } from '../hashes/hasher';
import { Key, Value } from '../key';
import { seedRandom } from '../random';
import { clear, Slots } from './slots';
import { increase, read, write } from './table';

const STEP: usize = sizeof<Key>();

export function reset<H extends Hasher>(hasher: H, seed: f64): void {
  clear();
  seedRandom(u64(seed));
  drawPair(hasher);
}

export function insert<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  holdSeeds(changetype<usize>(hasher));
  let added: u32 = 0;
  for (let i: u32 = 0; i < count; i++)
    added += u32(write(hasher, load<Key>(keys + i * STEP), (firstValue + i + 1) as Value) === 0);
  return added;
}

export function deleteKeys<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  holdSeeds(changetype<usize>(hasher));
  let deleted: u32 = 0;
  for (let i: u32 = 0; i < count; i++) deleted += u32(write(hasher, load<Key>(keys + i * STEP), 0) !== 0);
  return deleted;
}

export function find<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  holdSeeds(changetype<usize>(hasher));
  let sum: u32 = 0;
  for (let i: u32 = 0; i < count; i++) sum += u32(read(hasher, load<Key>(keys + i * STEP)));
  return sum;
}

export function chain<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  holdSeeds(changetype<usize>(hasher));
  let sum: u32 = 0;
  let contents: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    contents = u32(read(hasher, load<Key>(keys + i * STEP) ^ ((contents >> 31) as Key)));
    sum += contents;
  }
  return sum;
}

export function update<H extends Hasher>(hasher: H, keys: usize, count: u32, reads: u32): u32 {
  holdSeeds(changetype<usize>(hasher));
  let sum: u32 = 0;
  for (let ten = keys, end = keys + count * STEP; ten < end; ten += 10 * STEP) {
    for (let i: u32 = 0; i < reads; i++) sum += u32(read(hasher, load<Key>(ten + i * STEP))) & Slots.mask;
    for (let i = reads; i < 10; i++) increase(hasher, load<Key>(ten + i * STEP), (Slots.mask + 1) as Value);
  }
  return sum;
}
