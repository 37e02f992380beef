// Weighted least squares, with each coefficient drawn towards a prior and kept within bounds.
import { at, range } from '../../common/collections.ts';

const SWEEPS = 200;

export interface Prior {
  value: number;
  /** How far from that it may well be, in the same unit. */
  spread: number;
  min: number;
}

export interface Observation {
  terms: readonly number[];
  value: number;
  /** Its standard error. */
  error: number;
}

/** The normal equations: a row for each term, with the right-hand side last. */
function buildNormalEquations(observations: readonly Observation[], size: number): Float64Array[] {
  const rows = range(size).map(() => new Float64Array(size + 1));
  for (const { terms, value, error } of observations) {
    for (const [index, row] of rows.entries()) {
      const weighted = at(terms, index) / error ** 2;
      for (let other = 0; weighted !== 0 && other <= size; other++)
        row[other] = (row[other] as number) + weighted * (terms[other] ?? value);
    }
  }
  return rows;
}

/** For each observation, the coefficients that all the others give. */
export function fitWithoutEach(observations: readonly Observation[], priors: readonly Prior[]): number[][] {
  const size = priors.length;
  const all = buildNormalEquations(observations, size);
  return observations.map((left) => {
    const own = buildNormalEquations([left], size);
    const rows = all.map((row, index) => row.map((sum, other) => sum - at(at(own, index), other)));
    const coefficients = priors.map(({ value }) => value);
    // One coefficient at a time, which makes the bounds easy to keep.
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let index = 0; index < size; index++) {
        const row = rows[index] as Float64Array;
        const { value, spread, min } = priors[index] as Prior;
        let rest = (row[size] as number) + value / spread ** 2;
        for (let other = 0; other < size; other++)
          if (other !== index) rest -= (row[other] as number) * (coefficients[other] as number);
        coefficients[index] = Math.max(rest / ((row[index] as number) + 1 / spread ** 2), min);
      }
    }
    return coefficients;
  });
}
