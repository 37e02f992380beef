// How far one set of values lies from another: the Hodges-Lehmann estimate, with the interval that goes
// with Wilcoxon's test (pairs) or Mann and Whitney's (two samples). Neither assumes a distribution.
import { probit } from 'simple-statistics';
import { at, range } from '../common/collections.ts';
import { median } from './estimate.ts';

export interface Shift {
  value: number;
  /** The interval that misses the truth with at most this chance. Null when there are too few values for one. */
  interval(chance: number): [low: number, high: number] | null;
}

/** Past this many differences the normal approximation is close, and the exact count is slow. */
const MOST_EXACT = 1500;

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
  return {
    value: median(sorted),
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
  const differences = next.slice(0, base.length).map((value, pair) => value - at(base, pair));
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
