// The hash families without a table: for their cost, the theory suite and the tests.
import { Hasher } from '../hashes/hasher';
import { Key } from '../key';
import { seedRandom } from '../random';

export function draw<H extends Hasher>(hasher: H, seed: f64): void {
  seedRandom(u64(seed));
  hasher.draw();
}

/** Writes each key's hash to `hashes`. */
export function hashAll<H extends Hasher>(hasher: H, keys: usize, count: u32, hashes: usize): void {
  for (let i: u32 = 0; i < count; i++) store<u32>(hashes + 4 * i, hasher.hash(load<Key>(keys + i * sizeof<Key>())));
}
