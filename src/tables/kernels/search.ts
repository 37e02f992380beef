// Rabin-Karp search. The window slides from the end of the text to its start, the direction in
// which the rolling family needs no division. Every hash match is compared, so none is ever wrong.
import { sameBytes } from './bytes';
import { multiplyAdd, primeOf } from './hashes/mersenne';
import { ROLLING_Q, roll, symbolAt } from './hashes/rolling';

/** src/tables/wasm/rabin-karp.ts fills this in, and reads the counts back. */
@unmanaged
@final
class Search {
  base: u64;
  text: usize;
  textLength: u32;
  pattern: usize;
  patternLength: u32;
  /** Room for a position a window. They are written last first. */
  positions: usize;
  falseMatches: u32;
  /** Windows hashed, and symbols compared. */
  steps: f64;
}

/** @inline */
function search<Symbol>(job: Search, q: u64): u32 {
  const text = job.text;
  const length = job.patternLength;
  const base = job.base;
  const wanted = roll<Symbol>(job.pattern, length, base, q);
  let power: u64 = 1;
  for (let i: u32 = 0; i < length; i++) power = multiplyAdd(power, base, 0, q);
  const leaving = (primeOf(q) - power) % primeOf(q);

  let found: u32 = 0;
  let previous: u32 = 0;
  let period: u32 = 0;
  let at = job.textLength - length;
  let hash = roll<Symbol>(text + at * sizeof<Symbol>(), length, base, q);
  job.falseMatches = 0;
  job.steps = job.textLength;
  while (true) {
    if (hash === wanted) {
      // Two matches `period` apart show that the pattern has that period. At the same distance
      // again, only the new symbols need comparing, so "aaa..." stays linear.
      const gap = found === 0 ? length : min(previous - at, length);
      const compared = gap === period ? gap : length;
      job.steps += compared;
      if (sameBytes(text + at * sizeof<Symbol>(), job.pattern, compared * u32(sizeof<Symbol>()))) {
        store<u32>(job.positions + 4 * found++, at);
        previous = at;
        period = gap;
      } else {
        job.falseMatches++;
      }
    }
    if (at === 0) return found;
    at--;
    const change = multiplyAdd(leaving, symbolAt<Symbol>(text, at + length), symbolAt<Symbol>(text, at), q);
    hash = multiplyAdd(hash, base, change, q);
  }
}

export function searchBytes(job: usize): u32 {
  return search<u8>(changetype<Search>(job), ROLLING_Q);
}

export function searchCodeUnits(job: usize): u32 {
  return search<u16>(changetype<Search>(job), ROLLING_Q);
}

/** Modulo a smaller prime 2^q - 1, at which false matches can be seen. */
export function searchBytesModulo(job: usize, q: u32): u32 {
  return search<u8>(changetype<Search>(job), q);
}
