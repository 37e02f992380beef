// The families' own arithmetic with the prime left open, for trying every function of a small family.
import { dot } from './hashes/dot-product';
import { evaluate } from './hashes/horner';
import { roll } from './hashes/rolling';

export function polynomialModulo(coefficients: usize, count: u32, x: u32, q: u32): u32 {
  return u32(evaluate(coefficients, count, x, q));
}

export function dotModulo(coefficients: usize, digits: u32, key: u32, q: u32): u32 {
  return u32(dot(coefficients, key, digits, q));
}

export function rollModulo(symbols: usize, length: u32, base: u32, q: u32): u32 {
  return u32(roll<u8>(symbols, length, base, q));
}
