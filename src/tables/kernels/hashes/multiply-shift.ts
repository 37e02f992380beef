import { Key } from '../key';
import { random } from '../random';

/** @inline */
export function multiplyShift(key: Key, multiplier: Key): u32 {
  return u32((multiplier * key) >> ((8 * sizeof<Key>() - 32) as Key));
}

/** a x mod 2^w with a odd, of which a table takes the top bits. */
@unmanaged
@final
export class MultiplyShift {
  multiplier: Key;

  draw(): void {
    this.multiplier = (random() as Key) | 1;
  }

  @inline
  hash(key: Key): u32 {
    return multiplyShift(key, this.multiplier);
  }

  @inline
  usesTopBits(): bool {
    return true;
  }
}
