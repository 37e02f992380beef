// Evaluates polynomials by Horner's rule, modulo a prime above every key: 2^61 - 1 for u32 keys, and 2^89 - 1 for u64 keys.
// A coefficient takes 16 bytes, low word first. The leading coefficient comes first.
import { Key } from '../key';
import { random } from '../random';
import { multiplyAdd, multiplyHigh, randomResidue } from './mersenne';

export const COEFFICIENT_BYTES: usize = 16;
/** The 25 bits of a residue mod 2^89 - 1 that lie above its low word. */
const HIGH_BITS: u64 = 0x1ffffff;

/** @inline */
export function evaluate(coefficients: usize, count: u32, x: u64, q: u64): u64 {
  let sum = load<u64>(coefficients);
  for (let i: u32 = 1; i < count; i++) {
    sum = multiplyAdd(sum, x, load<u64>(coefficients + i * COEFFICIENT_BYTES), q);
  }
  return sum;
}

/** Evaluates the polynomial at x modulo 2^89 - 1, and returns the low 64 bits. */
export function evaluate89(coefficients: usize, count: u32, x: u64): u64 {
  let low = load<u64>(coefficients);
  let high = load<u64>(coefficients, 8);
  for (let i: u32 = 1; i < count; i++) {
    const coefficient = coefficients + i * COEFFICIENT_BYTES;
    // The product has three words. Since 2^89 = 1 mod p, its bits from 89 up are shifted down and added to the lower bits.
    const word0 = low * x;
    const carried = multiplyHigh(low, x);
    const word1 = carried + high * x;
    const word2 = multiplyHigh(high, x) + u64(word1 < carried);
    const folded = word0 + ((word1 >> 25) | (word2 << 39));
    const added = folded + load<u64>(coefficient);
    high = (word1 & HIGH_BITS) + load<u64>(coefficient, 8) + u64(folded < word0) + u64(added < folded);
    low = added + (high >> 25);
    high = (high & HIGH_BITS) + u64(low < added);
    // The sum is below 2p. It is at least p exactly when adding 1 to it sets bit 89, and then p is subtracted.
    if ((high + u64(low + 1 === 0)) >> 25 !== 0) {
      low += 1;
      high = 0;
    }
  }
  return low;
}

/** @inline */
export function evaluateAt(coefficients: usize, count: u32, key: Key): u32 {
  return u32(sizeof<Key>() === 4 ? evaluate(coefficients, count, key, 61) : evaluate89(coefficients, count, key));
}

export function drawCoefficient(at: usize): void {
  if (sizeof<Key>() === 4) {
    store<u64>(at, randomResidue(61));
    store<u64>(at, 0, 8);
    return;
  }
  do {
    store<u64>(at, random());
    store<u64>(at, random() & HIGH_BITS, 8);
  } while (load<u64>(at) + 1 === 0 && load<u64>(at, 8) === HIGH_BITS);
}
