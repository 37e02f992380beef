// How long one run took over another, on the cases that both timed.

import { sampleVariance } from 'simple-statistics';
import { at, splitIntoGroups, sumOf } from '../../common/collections.ts';
import { isBuiltInChange } from '../../results/built-in-code.ts';
import { isMeasured } from '../../results/cases.ts';
import { changedKeyFiles } from '../../results/environment.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import type { Ratio } from '../statistics/comparisons.ts';
import { geometricMean } from '../statistics/estimate.ts';
import { studentLimit } from '../statistics/student.ts';

export type CasePair = [base: MeasuredCase, next: MeasuredCase];
export type SpeedRatio = Pick<Ratio, 'ratio' | 'low' | 'high'>;

const MIN_ROUNDS_FOR_VARIANCE = 3;
/** The variance of a median over that of a mean, for normal noise. */
const MEDIAN_VARIANCE = Math.PI / 2;

/** A case whose file gave other keys, as another --key-column does, did other work under the same id. */
function sameWork(base: Result, next: Result): CasePair[] {
  const files = changedKeyFiles(base, next);
  const byId = new Map(next.cases.filter(isMeasured).map((item) => [item.id, item]));
  return base.cases.filter(isMeasured).flatMap((item): CasePair[] => {
    const other = byId.get(item.id);
    return other && !files.includes(item.keys) ? [[item, other]] : [];
  });
}

/** The cases that both timed, but whose table is hashbench's own and had other code in each run. */
export const upgradedCases = (base: Result, next: Result): CasePair[] =>
  sameWork(base, next).filter(([item]) => isBuiltInChange(base, next, item));

/** The cases that show how two machines differ. Those whose table hashbench changed count only where there is no other. */
export function commonCases(base: Result, next: Result): CasePair[] {
  const all = sameWork(base, next);
  const unchanged = all.filter(([item]) => !isBuiltInChange(base, next, item));
  return unchanged.length > 0 ? unchanged : all;
}

/** For each round, the logarithm of how much longer than usual these cases took in it. */
function roundEffects(cases: readonly MeasuredCase[]): number[] {
  const times = cases.flatMap((item) =>
    item.roundIds.map((id, round) => ({ id, log: Math.log(at(item.rounds, round) / item.nsPerOp.median) })),
  );
  return splitIntoGroups(times, ({ id }) => id).map((round) => sumOf(round, ({ log }) => log) / round.length);
}

/**
 * The geometric mean of the second run's times over the first's, with Welch's 95% interval. A slow moment slows all the
 * cases of a round together, so the rounds are the independent values, and more cases do not make the interval narrow.
 */
export function speedRatio(pairs: readonly CasePair[]): SpeedRatio {
  const ratio = geometricMean(pairs.map(([base, next]) => next.nsPerOp.median / base.nsPerOp.median));
  const runs = [0, 1].map((side) => roundEffects(pairs.map((pair) => at(pair, side))));
  if (runs.some((rounds) => rounds.length < MIN_ROUNDS_FOR_VARIANCE)) return { ratio, low: null, high: null };
  const medianVariance = (rounds: number[]): number => (MEDIAN_VARIANCE * sampleVariance(rounds)) / rounds.length;
  const variance = sumOf(runs, medianVariance);
  const degreesOfFreedom = variance ** 2 / sumOf(runs, (rounds) => medianVariance(rounds) ** 2 / (rounds.length - 1));
  const margin = variance > 0 ? Math.exp(studentLimit(0.025, degreesOfFreedom) * Math.sqrt(variance)) : 1;
  return { ratio, low: ratio / margin, high: ratio * margin };
}
