// A made-up history for `bisect`. Its comparisons go through the gate's own test, on rounds whose noise the caller gives.

import { type Bench, type BisectionResult, findChange } from '../../src/analysis/gate/bisection.ts';
import { alphaPerCase } from '../../src/analysis/gate/paired.ts';
import { judgePair } from '../../src/analysis/statistics/verdict.ts';
import { at, range } from '../../src/common/collections.ts';

const THRESHOLD = 0.05;

export interface MadeUp {
  /** Each commit's time, or null if it does not build. */
  times: readonly (number | null)[];
  /** The ratios of two equal tables in so many rounds. */
  noise(rounds: number): number[];
  /** By default every commit has its own code. */
  identifyCode?(commit: number): string;
  /** The time runs out after these. */
  maxRounds?: number;
}

/** Commits are named by their numbers. */
export async function bisectMadeUp({
  times,
  noise,
  identifyCode = String,
  maxRounds = Infinity,
}: MadeUp): Promise<BisectionResult & { comparisons: number; rounds: number }> {
  const spent = { comparisons: 0, rounds: 0 };
  const bench: Bench = {
    identifyCode: async (commit) => (times[Number(commit)] === null ? undefined : identifyCode(Number(commit))),
    async compare(base, next, _works, effort) {
      const ratios = noise(8 * 2 ** effort);
      spent.comparisons++;
      spent.rounds += ratios.length;
      const timeOf = (commit: string): number => at(times, Number(commit)) ?? Number.NaN;
      const pair = { base: ratios.map(() => timeOf(base)), next: ratios.map((ratio) => ratio * timeOf(next)) };
      const { ratio, low, high } = judgePair(pair, { threshold: THRESHOLD, isGate: true }, alphaPerCase(1));
      const logs = { value: Math.log(ratio ?? 1), low: Math.log(low ?? 0), high: Math.log(high ?? Infinity) };
      return [{ work: 'hit', metric: 'time', threshold: Math.log1p(THRESHOLD), ...logs }];
    },
    isOutOfTime: () => spent.rounds >= maxRounds,
  };
  return { ...(await findChange(bench, range(times.length).map(String))), ...spent };
}
