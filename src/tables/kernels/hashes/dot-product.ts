import { bytesOf, lengthOf } from '../bytes';
import { IS_STRING, Key } from '../key';
import { random, scramble } from '../random';
import { multiplyAdd, primeOf, randomResidue } from './mersenne';

const Q: u64 = 31;
const DIGIT_BITS: u64 = 30;
/** Coefficients held in memory: enough for a string of 236 bytes. Later ones are derived from a seed. */
const STORED: u32 = 64;

/**
 * Returns the sum of a_i x_i mod 2^q - 1, where the x_i are the key's lowest `digits` digits, each of q - 1 bits.
 * @inline
 */
export function dot(coefficients: usize, key: u64, digits: u32, q: u64): u64 {
  let sum: u64 = 0;
  for (let i: u32 = 0; i < digits; i++) {
    sum = multiplyAdd(load<u64>(coefficients + 8 * i), key & primeOf(q - 1), sum, q);
    key >>= q - 1;
  }
  return sum;
}

/** The function's memory holds STORED coefficients of 8 bytes each, and then the seed from which later coefficients are derived. */
@unmanaged
@final
export class DotProduct {
  draw(): void {
    for (let i: u32 = 0; i < STORED; i++) store<u64>(changetype<usize>(this) + 8 * i, randomResidue(Q));
    store<u64>(changetype<usize>(this) + 8 * STORED, random());
  }

  hash(key: Key): u32 {
    if (IS_STRING) return this.hashRecord(usize(key));
    return u32(dot(changetype<usize>(this), key, sizeof<Key>() === 4 ? 2 : 3, Q));
  }

  @inline
  coefficient(index: u32): u64 {
    const stored = load<u64>(changetype<usize>(this) + 8 * min(index, STORED));
    return index < STORED ? stored : scramble(stored + index) % primeOf(Q);
  }

  /** The length is the first digit, so that trailing zero bytes count. */
  hashRecord(record: usize): u32 {
    const bits = u64(lengthOf(record)) * 8;
    let sum = multiplyAdd(this.coefficient(0), lengthOf(record), 0, Q);
    let index: u32 = 1;
    for (let bit: u64 = 0; bit < bits; bit += DIGIT_BITS) {
      const word = load<u64>(bytesOf(record) + usize(bit >> 3)) >> (bit & 7);
      sum = multiplyAdd(this.coefficient(index++), word & primeOf(min(DIGIT_BITS, bits - bit)), sum, Q);
    }
    return u32(sum);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
