let state: u64 = 0;

export function seedRandom(seed: u64): void {
  state = seed;
}

/** splitmix64. */
export function random(): u64 {
  state += 0x9e3779b97f4a7c15;
  return scramble(state);
}

/** @inline */
export function scramble(word: u64): u64 {
  word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
  word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
  return word ^ (word >> 31);
}
