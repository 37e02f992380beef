import { bytesOf, lengthOf } from '../bytes';
import { IS_STRING, Key } from '../key';
import { multiplyAdd, randomResidue } from './mersenne';

export const ROLLING_Q: u64 = 61;

/**
 * A symbol counts as its code plus 1, so that trailing zeros change the hash.
 * @inline
 */
export function symbolAt<Symbol>(symbols: usize, index: u32): u64 {
  return u64(load<Symbol>(symbols + index * sizeof<Symbol>())) + 1;
}

/**
 * Returns the sum of x_(i+1) a^i mod 2^q - 1. Every symbol's code plus 1 must be below that prime.
 * @inline
 */
export function roll<Symbol>(symbols: usize, length: u32, a: u64, q: u64): u64 {
  let sum: u64 = 0;
  for (let i = length; i > 0; i--) sum = multiplyAdd(sum, a, symbolAt<Symbol>(symbols, i - 1), q);
  return sum;
}

/** An integer key is hashed as the string of its bytes, lowest byte first. */
@unmanaged
@final
export class Rolling {
  base: u64;

  draw(): void {
    this.base = randomResidue(ROLLING_Q);
  }

  hash(key: Key): u32 {
    if (IS_STRING) return u32(roll<u8>(bytesOf(usize(key)), lengthOf(usize(key)), this.base, ROLLING_Q));
    let sum: u64 = 0;
    for (let shift = 8 * i32(sizeof<Key>()) - 8; shift >= 0; shift -= 8) {
      sum = multiplyAdd(sum, this.base, ((u64(key) >> u64(shift)) & 255) + 1, ROLLING_Q);
    }
    return u32(sum);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
