// Exact arithmetic modulo the Mersenne prime 2^q - 1, for q up to 61. The families fix q; the
// theory suite passes a small one, to try every function of a family through the same code.
import { random } from '../random';

/** @inline */
export function primeOf(q: u64): u64 {
  return (u64(1) << q) - 1;
}

/**
 * The top half of a 128-bit product, from 32-bit limbs.
 * @inline
 */
export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const cross = aLow * (b >> 32) + (middle & 0xffffffff);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (cross >> 32);
}

/**
 * (a x + b) mod p, for a, x and b below p.
 * @inline
 */
export function multiplyAdd(a: u64, x: u64, b: u64, q: u64): u64 {
  const prime = primeOf(q);
  const low = a * x;
  const above = q <= 32 ? low >> q : (low >> q) | (multiplyHigh(a, x) << (64 - q));
  const sum = (low & prime) + above + b;
  const folded = (sum & prime) + (sum >> q);
  return folded >= prime ? folded - prime : folded;
}

/** Returns a uniformly random number below the prime 2^q - 1. */
export function randomResidue(q: u64): u64 {
  let residue = primeOf(q);
  while (residue === primeOf(q)) residue = random() >> (64 - q);
  return residue;
}
