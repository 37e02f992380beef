// The judge of two tables that took turns in the same rounds: Wilcoxon's signed-rank test, with Bonferroni's correction.
import { FALSE_ALARMS, judgePair, type PairedTimes, roundRatios } from '../statistics/verdict.ts';
import { BUDGET, type Judge, withDoubling } from './judge.ts';

/**
 * The chance that one case's interval misses the truth, on either side. Only one side fails the gate, so this spends
 * five eighths of the gate's chance. The rest covers stopping on an interval that is narrow by luck.
 */
export const chanceOfEach = (cases: number, chance = BUDGET.time): number =>
  Math.min(1.25 * chance, FALSE_ALARMS) / Math.max(cases, 1);

export const paired: Judge<PairedTimes> = {
  basis: 'paired',
  judge: (cases, chance) =>
    cases.map(({ threshold, ...times }) => {
      const judgement = judgePair(times, { threshold, isGate: true }, chanceOfEach(cases.length, chance));
      return withDoubling(judgement, roundRatios(times), threshold);
    }),
};
