// The key stream of udb3, Attractive Chaos's public benchmark.
import { random, seedRandom } from './random';

const FIRST_CHECKPOINT: u32 = 10_000_000;
const CHECKPOINT_STEP: u32 = 7_000_000;

export function writeUdb3Keys(keys: usize, count: u32): void {
  seedRandom(1);
  let checkpoint = FIRST_CHECKPOINT;
  for (let i: u32 = 0; i < count; i++) {
    if (i === checkpoint) checkpoint += CHECKPOINT_STEP;
    store<u32>(keys + 4 * i, u32(random() % u64(checkpoint >> 2)) * 0x45d9f3b);
  }
}
