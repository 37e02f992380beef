// Fixed work that resembles a table's, and shares no code with one. Runs are compared through it, so
// a change here must raise METHOD_VERSION in src/results/versions.ts.

/** @inline */
function stir(word: u32): u32 {
  word = (word ^ (word >> 16)) * 0x7feb352d;
  word = (word ^ (word >> 15)) * 0x846ca68b;
  return word ^ (word >> 16);
}

/** Independent reads at random places among `mask + 1` words. */
export function gather(words: usize, mask: u32, from: u32, count: u32): u32 {
  let sum: u32 = 0;
  for (let i = from; i < from + count; i++) sum += load<u32>(words + 4 * (stir(i) & mask));
  return sum;
}

/** Loops of unpredictable length. */
export function wander(from: u32, count: u32): u32 {
  let sum: u32 = 0;
  for (let i = from; i < from + count; i++) {
    for (let word = stir(i); (word & 1) !== 0; word >>= 1) sum += word;
  }
  return sum;
}
