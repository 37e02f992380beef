// Claims about hash families.
import { range } from '../../../common/collections.ts';
import type { Lab } from '../lab.ts';
import { check, estimateMean, frequency, type PointEstimate, type Theorem, unevenness } from './checks.ts';
import {
  dotProducts,
  lines,
  minCoverage,
  multiplyShifts,
  polynomials,
  rollings,
  tabulations,
  worstCollision,
} from './small-families.ts';

/** Draws `draws` functions of a family with its real parameters, and returns what `observe` computes from the keys' hashes under each. */
function overDraws<Seen>(
  lab: Lab,
  hash: string,
  keys: number[],
  draws: number,
  observe: (hashes: Uint32Array) => Seen,
): Seen[] {
  const family = lab.family(hash);
  const hashAll = family.on(lab.block(keys));
  return range(draws).map((trial) => {
    family.draw(lab.seed(trial));
    return observe(hashAll());
  });
}

/** Tests whether the low `bits` bits of the keys' hashes are jointly uniform over many draws. */
function jointly(lab: Lab, hash: string, keys: number[], bits: number): PointEstimate {
  const cells = new Uint32Array(2 ** (bits * keys.length));
  const jointCell = (hashes: Uint32Array): number =>
    hashes.reduce((cell, each) => (cell << bits) | (each % 2 ** bits), 0);
  for (const cell of overDraws(lab, hash, keys, 20 * cells.length, jointCell)) cells[cell] = (cells[cell] ?? 0) + 1;
  return unevenness(cells);
}

export const birthday: Theorem = {
  id: 'birthday',
  claim: 'n keys collide with probability at least 1 - exp(-n(n-1)/2m).',
  run(lab) {
    const keys = 64;
    const places = 4096;
    const collide = frequency(
      overDraws(lab, 'mix', range(keys), 20_000, (hashes) => new Set(hashes.map((hash) => hash % places)).size < keys),
    );
    return [
      check(
        '64 keys in 4,096 places, under mix: the bound',
        collide,
        '>=',
        1 - Math.exp((-keys * (keys - 1)) / (2 * places)),
      ),
      check(
        'the same, against the exact probability',
        collide,
        '=',
        1 - range(keys).reduce((free, taken) => free * (1 - taken / places), 1),
      ),
    ];
  },
};

export const universality: Theorem = {
  id: 'universality',
  claim: 'Under each family, two keys collide no more often than its bound.',
  run(lab) {
    const bounds = {
      'multiply-shift': 2,
      'multiply-mod-prime': 1,
      'polynomial-5': 1,
      tabulation: 1,
      'dot-product': 1,
      rolling: 1,
    };
    const sampled = Object.entries(bounds).map(([hash, bound]) => {
      const toBucket = (value = 0): number => (hash === 'multiply-shift' ? value >>> 28 : value % 16);
      const collide = frequency(
        overDraws(
          lab,
          hash,
          [2 ** 20, 3 * 2 ** 20 + 256],
          10_000,
          ([left, right]) => toBucket(left) === toBucket(right),
        ),
      );
      return check(`${hash} at full size, m = 16: one pair, over 10,000 draws`, collide, '<=', bound / 16);
    });
    return [
      check(
        'multiply-shift, w = 7, m = 8: the worst pair, over every function',
        worstCollision(multiplyShifts(lab, 7, 3)),
        '<=',
        2 / 8,
      ),
      check('multiply-mod-prime, p = 31, m = 8: the worst pair', worstCollision(lines(lab, 5), 8), '<=', 1 / 8),
      check('polynomial-3, p = 7: the worst pair', worstCollision(polynomials(lab, 3, 3)), '<=', 1 / 7),
      check('tabulation, two bytes, m = 4: the worst pair', worstCollision(tabulations(lab, 4)), '<=', 1 / 4),
      check('dot-product, three digits, p = 7: the worst pair', worstCollision(dotProducts(lab, 3, 3)), '<=', 1 / 7),
      check('rolling, d = 3, p = 31: the worst pair', worstCollision(rollings(lab, 3, 4, 5)), '<=', 2 / 31),
      ...sampled,
    ];
  },
};

export const independence: Theorem = {
  id: 'independence',
  claim:
    'polynomial-K is K-independent and no more; multiply-mod-prime is nearly pairwise; constants are 1-independent, yet not universal.',
  run(lab) {
    const constants = polynomials(lab, 1, 3);
    return [
      ...[2, 3, 4].flatMap((count) => {
        const values = polynomials(lab, count, 3);
        return [
          check(
            `polynomial-${count}, p = 7: the share of value tuples that any ${count} keys reach, each once`,
            minCoverage(values, count, 7),
            '=',
            1,
          ),
          check(
            `polynomial-${count}, p = 7: the share that ${count + 1} keys reach`,
            minCoverage(values, count + 1, 7),
            '=',
            1 / 7,
          ),
        ];
      }),
      check(
        'multiply-mod-prime, p = 7: two keys reach every pair of unequal values',
        minCoverage(lines(lab, 3), 2, 7),
        '=',
        6 / 7,
      ),
      check('constant functions: one key reaches every value', minCoverage(constants, 1, 7), '=', 1),
      check('constant functions: two keys always collide', worstCollision(constants), '=', 1),
      check(
        'polynomial-5 at full size: chi-squared per degree of freedom, for five keys together',
        jointly(lab, 'polynomial-5', range(5), 2),
        '=',
        1,
      ),
      check(
        'multiply-mod-prime at full size: the same, for two keys',
        jointly(lab, 'multiply-mod-prime', range(2), 5),
        '=',
        1,
      ),
    ];
  },
};

export const tabulation: Theorem = {
  id: 'tabulation',
  claim:
    'Under simple tabulation any three keys are uniform together, but the four keys of a 2 x 2 grid of bytes always XOR to 0.',
  run(lab) {
    const grid = [0x0305, 0x0309, 0x0705, 0x0709];
    const cancels = overDraws(
      lab,
      'tabulation',
      grid,
      2000,
      (hashes) => hashes.reduce((all, hash) => all ^ hash) === 0,
    );
    return [
      check(
        'three corners of the grid: chi-squared per degree of freedom',
        jointly(lab, 'tabulation', grid.slice(0, 3), 3),
        '=',
        1,
      ),
      check('all four: the share of draws that XOR to 0', frequency(cancels), '=', 1, 0),
    ];
  },
};

export const fourthMoment: Theorem = {
  id: 'fourth-moment',
  claim: 'A sum of 4-independent indicators with mean u exceeds u + b with probability at most (u + 3u^2)/b^4.',
  run(lab) {
    const keys = 256;
    const share = 1 / 16;
    const average = keys * share;
    const variance = average * (1 - share);
    const sums = overDraws(lab, 'polynomial-4', range(keys), 20_000, (hashes) =>
      hashes.reduce((count, hash) => count + Number(hash % 16 === 0), 0),
    );
    const moment = variance * (1 + 3 * (keys - 2) * share * (1 - share));
    return [
      ...[8, 12, 16].map((excess) =>
        check(
          `polynomial-4, u = 16, b = ${excess}`,
          frequency(sums.map((sum) => sum > average + excess)),
          '<=',
          (average + 3 * average ** 2) / excess ** 4,
        ),
      ),
      // The tolerance is fixed, because a weak family's extreme sums would inflate the standard error and so pass the check.
      check(
        'the fourth central moment is that of independent indicators',
        estimateMean(sums.map((sum) => (sum - average) ** 4)),
        '=',
        moment,
        0.25 * moment,
      ),
    ];
  },
};
