import { Key } from '../key';
import { COEFFICIENT_BYTES, drawCoefficient, evaluateAt } from './horner';

/** (a x + b) mod p, with a not 0. */
@unmanaged
@final
export class MultiplyModPrime {
  draw(): void {
    const a = changetype<usize>(this);
    do drawCoefficient(a);
    while ((load<u64>(a) | load<u64>(a, 8)) === 0);
    drawCoefficient(a + COEFFICIENT_BYTES);
  }

  hash(key: Key): u32 {
    return evaluateAt(changetype<usize>(this), 2, key);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
