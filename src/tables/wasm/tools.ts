import { instantiate } from './instantiate.ts';

/** The exports of src/tables/kernels/arithmetic.ts, search.ts and udb3.ts. `q` chooses the prime 2^q - 1. */
export interface Tools {
  polynomialModulo(coefficients: number, count: number, x: number, q: number): number;
  dotModulo(coefficients: number, digits: number, key: number, q: number): number;
  rollModulo(symbols: number, length: number, base: number, q: number): number;
  searchBytes(job: number): number;
  searchCodeUnits(job: number): number;
  searchBytesModulo(job: number, q: number): number;
  writeUdb3Keys(keys: number, count: number): void;
}

export function openTools(memory: WebAssembly.Memory): Tools {
  return instantiate<Tools>('tools', memory);
}
