import { Key } from '../key';
import { COEFFICIENT_BYTES, drawCoefficient, evaluateAt } from './horner';

let coefficients: u32 = 2;

/** The K of polynomial-K. */
export function setIndependence(count: u32): void {
  coefficients = count;
}

@unmanaged
@final
export class Polynomial {
  draw(): void {
    for (let i: u32 = 0; i < coefficients; i++) drawCoefficient(changetype<usize>(this) + i * COEFFICIENT_BYTES);
  }

  hash(key: Key): u32 {
    return evaluateAt(changetype<usize>(this), coefficients, key);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
