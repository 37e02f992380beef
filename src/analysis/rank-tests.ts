// How far one set of values lies from another: the Hodges-Lehmann estimate, with the interval that goes
// with Wilcoxon's test (pairs) or Mann and Whitney's (two samples). Neither assumes a distribution.

import { cumulativeStdNormalProbability, probit } from 'simple-statistics';
import { at, range, sumOf } from '../common/collections.ts';
import { median } from './estimate.ts';

export interface Shift {
  value: number;
  /** The least chance whose interval leaves out 0. */
  pValue: number;
  /** The interval that misses the truth with at most this chance. Null when there are too few values for one. */
  interval(chance: number): [low: number, high: number] | null;
}

/** Past this many differences the normal approximation is close, and the exact count is slow. */
const MOST_EXACT = 1500;

/** The time taken grows with the square of the pairs, so beyond this many, neighbours are averaged. */
const MOST_PAIRS = 128;

/** The chance of each value of the test's statistic when nothing differs, or its variance. */
type Null = number[] | { variance: number };

/** The coefficients of the product of (1 + x^k)/2. */
function signedRankNull(pairs: number): Null {
  const top = (pairs * (pairs + 1)) / 2;
  if (top > MOST_EXACT) return { variance: (top * (2 * pairs + 1)) / 12 };
  let chances = range(top + 1).map((sum) => Number(sum === 0));
  for (let rank = 1; rank <= pairs; rank++)
    chances = chances.map((chance, sum, last) => (chance + (last[sum - rank] ?? 0)) / 2);
  return chances;
}

/** The largest of all values is from the left with chance left/(left + right), and is then above all of the right. */
function rankSumNull(left: number, right: number): Null {
  if (left * right > MOST_EXACT) return { variance: (left * right * (left + right + 1)) / 12 };
  let row = range(right + 1).map(() => [1]);
  for (let lefts = 1; lefts <= left; lefts++) {
    const next = [[1]];
    for (let rights = 1; rights <= right; rights++) {
      const chance = (wins: number): number =>
        lefts * (at(row, rights)[wins - rights] ?? 0) + rights * (at(next, rights - 1)[wins] ?? 0);
      next.push(range(lefts * rights + 1).map((wins) => chance(wins) / (lefts + rights)));
    }
    row = next;
  }
  return at(row, right);
}

const nulls = new Map<string, Null>();

function shiftOf(differences: number[], key: string, makeNull: () => Null): Shift {
  const sorted = differences.sort((left, right) => left - right);
  const distribution = nulls.get(key) ?? makeNull();
  nulls.set(key, distribution);
  const against = Math.min(sorted.filter((value) => value <= 0).length, sorted.filter((value) => value >= 0).length);
  const tail = Array.isArray(distribution)
    ? sumOf(distribution.slice(0, against + 1), Number)
    : cumulativeStdNormalProbability((against + 1 - sorted.length / 2) / Math.sqrt(distribution.variance));
  return {
    value: median(sorted),
    pValue: Math.min(2 * tail, 1),
    interval(chance) {
      let rank = 0;
      if (Array.isArray(distribution)) {
        for (let tail = at(distribution, 0); tail <= chance / 2; tail += at(distribution, rank)) rank++;
      } else rank = Math.floor(sorted.length / 2 + probit(chance / 2) * Math.sqrt(distribution.variance));
      return rank < 1 ? null : [at(sorted, rank - 1), at(sorted, sorted.length - rank)];
    },
  };
}

export function pairedShift(base: readonly number[], next: readonly number[]): Shift {
  const all = next.slice(0, base.length).map((value, pair) => value - at(base, pair));
  const block = Math.ceil(all.length / MOST_PAIRS);
  const differences = range(Math.floor(all.length / block)).map(
    (index) => sumOf(all.slice(index * block, (index + 1) * block), Number) / block,
  );
  const averages = differences.flatMap((first, index) =>
    differences.slice(index).map((second) => (first + second) / 2),
  );
  return shiftOf(averages, `${differences.length}`, () => signedRankNull(differences.length));
}

export function unpairedShift(base: readonly number[], next: readonly number[]): Shift {
  const differences = next.flatMap((value) => base.map((other) => value - other));
  return shiftOf(differences, `${base.length},${next.length}`, () => rankSumNull(base.length, next.length));
}

/** The fewest rounds, on each side, with which any outcome could be significant at this chance. */
export function roundsNeeded(chance: number, isPaired: boolean): number {
  let rounds = 1;
  for (let outcomes = 2; 2 / outcomes > chance; outcomes *= isPaired ? 2 : (4 * rounds - 2) / rounds) rounds++;
  return rounds;
}
