// One case's verdict from its rounds.
import type { Change } from '../results/schema.ts';
import { tidy } from './estimate.ts';
import { pairedShift, roundsNeeded, unpairedShift } from './rank-tests.ts';

export const DEFAULT_THRESHOLD = 0.05;
/** The chance of any false verdict in a whole comparison, shared equally between its cases (Bonferroni). */
export const FALSE_ALARMS = 0.05;

export interface Standard {
  threshold: number;
  /** Cases in the comparison. */
  cases: number;
  isPaired: boolean;
}

export type Judgement = Pick<Change, 'ratio' | 'low' | 'high' | 'verdict' | 'reason'>;

export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

export function judge(
  base: readonly number[],
  next: readonly number[],
  { threshold, cases, isPaired }: Standard,
): Judgement {
  const shift = (isPaired ? pairedShift : unpairedShift)(base.map(Math.log), next.map(Math.log));
  const chance = FALSE_ALARMS / cases;
  const ratio = tidy(Math.exp(shift.value));
  const interval = shift.interval(chance);
  if (!interval) {
    const needed = roundsNeeded(chance, isPaired);
    return {
      ratio,
      low: null,
      high: null,
      verdict: 'inconclusive',
      reason: `too few rounds: ${needed} are needed${isPaired ? '' : ' on each side'} (--rounds ${needed})`,
    };
  }
  const [low, high] = interval;
  const limit = Math.log1p(threshold);
  const figures = { ratio, low: tidy(Math.exp(low)), high: tidy(Math.exp(high)), reason: null };
  if (low > 0 && shift.value > limit) return { ...figures, verdict: 'slower' };
  if (high < 0 && shift.value < -limit) return { ...figures, verdict: 'faster' };
  // "Same" is two one-sided tests at 5%. It raises no alarm, so it needs no correction.
  if ((shift.interval(0.1) ?? interval).every((end) => Math.abs(end) <= limit)) return { ...figures, verdict: 'same' };
  return {
    ...figures,
    verdict: 'inconclusive',
    reason: `the noise could hide a change of ${percent(threshold)}; use more --rounds or a quieter machine`,
  };
}
