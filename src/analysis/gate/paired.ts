// The judge of two tables that took turns in the same rounds: Wilcoxon's signed-rank test, with Bonferroni's correction.
import { FALSE_ALARMS, judgePair, type PairedTimes, roundRatios } from '../statistics/verdict.ts';
import { ALPHA_BUDGET, type Judge, withDoubling } from './judge.ts';

/**
 * The significance level of one case: the probability that its interval misses the truth, on either side. Only one side fails
 * the gate, so this spends five eighths of the gate's alpha. The rest covers stopping on an interval that is narrow by luck.
 */
export const alphaPerCase = (cases: number, alpha = ALPHA_BUDGET.time): number =>
  Math.min(1.25 * alpha, FALSE_ALARMS) / Math.max(cases, 1);

export const paired: Judge<PairedTimes> = {
  basis: 'paired',
  judge: (cases, alpha) =>
    cases.map(({ threshold, ...times }) => {
      const judgement = judgePair(times, { threshold, isGate: true }, alphaPerCase(cases.length, alpha));
      return withDoubling(judgement, roundRatios(times), threshold);
    }),
};
