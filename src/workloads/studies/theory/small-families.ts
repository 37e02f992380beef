// Every function of a family, on parameters small enough to try them all. The arithmetic is the kernels' own.
import { range } from '../../../common/collections.ts';
import type { Lab } from '../lab.ts';

/** One row for each function of a family, with that function's hash of each key. */
export type Values = number[][];

export const mersennePrime = (q: number): number => 2 ** q - 1;

function tuples(length: number, choices: number): number[][] {
  return range(choices ** length).map((number) =>
    range(length).map((place) => Math.floor(number / choices ** place) % choices),
  );
}

/** Calls `row` for every choice of `count` coefficients mod 2^q - 1. They are written `stride` words apart, with the leading coefficient first. */
function overCoefficients(
  lab: Lab,
  count: number,
  q: number,
  stride: number,
  row: (address: number) => number[],
): Values {
  const address = lab.workspace.reserve(16 * count);
  const words = lab.workspace.words(address, 4 * count).fill(0);
  return tuples(count, mersennePrime(q)).map((coefficients) => {
    for (const [place, coefficient] of coefficients.entries()) words[stride * place] = coefficient;
    return row(address);
  });
}

export function polynomials(lab: Lab, count: number, q: number): Values {
  return overCoefficients(lab, count, q, 4, (address) =>
    range(mersennePrime(q)).map((key) => lab.tools.polynomialModulo(address, count, key, q)),
  );
}

/** Returns every function a x + b mod 2^q - 1 with a not 0. */
export function lines(lab: Lab, q: number): Values {
  return polynomials(lab, 2, q).filter((_, number) => number % mersennePrime(q) !== 0);
}

export function dotProducts(lab: Lab, digits: number, q: number): Values {
  return overCoefficients(lab, digits, q, 2, (address) =>
    range(2 ** (digits * (q - 1))).map((key) => lab.tools.dotModulo(address, digits, key, q)),
  );
}

export function rollings(lab: Lab, length: number, letters: number, q: number): Values {
  const address = lab.workspace.reserve(length);
  const symbols = lab.workspace.bytes(address, length);
  return range(mersennePrime(q)).map((base) =>
    tuples(length, letters).map((text) => {
      symbols.set(text);
      return lab.tools.rollModulo(address, length, base, q);
    }),
  );
}

/** Keys in the top `width` bits make the 32-bit kernel work modulo 2^width. */
export function multiplyShifts(lab: Lab, width: number, bits: number): Values {
  const family = lab.family('multiply-shift');
  const hashAll = family.on(lab.block(range(2 ** width).map((key) => key * 2 ** (32 - width))));
  return range(2 ** (width - 1)).map((half) => {
    family.parameters[0] = 2 * half + 1;
    return Array.from(hashAll(), (hash) => hash >>> (32 - bits));
  });
}

/**
 * Returns every tabulation function on keys of two bytes that are each 0 or 1. Such keys use four table
 * entries, and each entry takes every value below `places`.
 */
export function tabulations(lab: Lab, places: number): Values {
  const family = lab.family('tabulation');
  const hashAll = family.on(lab.block([0, 1, 256, 257]));
  family.parameters.fill(0);
  return tuples(4, places).map((entries) => {
    family.parameters.set(entries.slice(0, 2), 0);
    family.parameters.set(entries.slice(2), 256);
    return [...hashAll()];
  });
}

/** Over all pairs of keys, the largest share of functions under which they collide, modulo `places`. */
export function worstCollision(values: Values, places = Number.POSITIVE_INFINITY): number {
  let worst = 0;
  for (const left of range(values[0]?.length ?? 0)) {
    for (const right of range(left))
      worst = Math.max(worst, values.filter((row) => (row[left] ?? 0) % places === (row[right] ?? 0) % places).length);
  }
  return worst / values.length;
}

/** For each set of `count` keys, finds the share of all possible tuples of hashes that some function gives those keys. Returns the smallest share. */
export function minCoverage(values: Values, count: number, places: number): number {
  const keys = range(values[0]?.length ?? 0);
  const sets = range(2 ** keys.length)
    .map((members) => keys.filter((key) => (members >> key) & 1))
    .filter((set) => set.length === count);
  return Math.min(
    ...sets.map((set) => new Set(values.map((row) => set.map((key) => row[key]).join())).size / places ** count),
  );
}
