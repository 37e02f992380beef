// The questions that a plan asks, and how wide the answer to each still is.

import { looksSlower } from '../../analysis/gate/judge.ts';
import { alphaPerCase } from '../../analysis/gate/paired.ts';
import { GATE_PRECISION, precisionForMargin } from '../../analysis/gate/precision.ts';
import { findThreshold } from '../../analysis/gate/rules.ts';
import { allPairs, sharedRounds } from '../../analysis/statistics/comparisons.ts';
import { median } from '../../analysis/statistics/estimate.ts';
import { FALSE_ALARMS, logShift, roundRatios } from '../../analysis/statistics/verdict.ts';
import { groupBy } from '../../common/collections.ts';
import type { Case, RunnableCase } from '../../plan/case.ts';
import { isRunnable, type Plan } from '../../plan/plan.ts';
import { workKey } from '../../results/cases.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { BASIC_WORKLOADS } from '../../results/traits.ts';
import { type Budget, listEffectPairs } from './budget.ts';

/** The ratio of two cases, or the time of a case that has no other beside it. */
export interface RatioTarget {
  cases: [RunnableCase] | [RunnableCase, RunnableCase];
  /** The significance level of its interval. */
  alpha: number;
  precision: number;
  maxRounds: number;
  isHeadline: boolean;
  /** For a time that can fail the gate. */
  threshold?: number;
}

/** The run opens with the first workload of its first suite, and explains its times. This is a case of that on the largest tables. */
export function findHeadlineCase({ suites, cases }: Plan): Case | undefined {
  const ids = new Set(suites[0]?.cases);
  const own = cases.filter((planned) => isRunnable(planned) && ids.has(planned.case.id)).map((each) => each.case);
  return own
    .filter(({ workload }) => workload === own[0]?.workload)
    .sort((left, right) => right.entries - left.entries)[0];
}

/** The opening has the basic workloads beside that one. Their largest tables need a place kept: they are too costly to win one. */
function headlineWorks(plan: Plan): Set<string> {
  const item = findHeadlineCase(plan);
  return new Set(item && [item.workload, ...BASIC_WORKLOADS].map((workload) => workKey({ ...item, workload })));
}

export function listRatioTargets(plan: Plan, { precision, maxRounds, isAsked }: Budget): RatioTarget[] {
  const ofGate = plan.matches.map(
    ({ id, base, next }): RatioTarget => ({
      cases: [base, next],
      alpha: alphaPerCase(plan.matches.length),
      precision: isAsked ? precision : Math.min(precision || 1, GATE_PRECISION * findThreshold(plan.options, id)),
      maxRounds: maxRounds.gate,
      isHeadline: false,
      threshold: plan.options.gateOn?.includes('time') === false ? undefined : findThreshold(plan.options, id),
    }),
  );
  // A run that the gate judges asks nothing else, unless the user set its length.
  if (plan.pair || (ofGate.length > 0 && !isAsked)) return ofGate;
  const headlines = headlineWorks(plan);
  const groups = groupBy([...plan.cases.filter(isRunnable), ...plan.spare], (planned) => workKey(planned.case));
  const ofRanking = [...groups].flatMap(([work, group]) => {
    const alone: [RunnableCase][] = isAsked && group.length === 1 ? [[group[0]]] : [];
    const common = { alpha: FALSE_ALARMS, precision, maxRounds: maxRounds.ranking, isHeadline: headlines.has(work) };
    return [...alone, ...allPairs(group)].map((cases): RatioTarget => ({ cases, ...common }));
  });
  const ofEffects = listEffectPairs(plan).map((cases): RatioTarget => {
    const isHeadline = cases.some((planned) => headlines.has(workKey(planned.case)));
    return { cases, alpha: FALSE_ALARMS, precision, maxRounds: maxRounds.ranking, isHeadline };
  });
  return [...ofGate, ...ofRanking, ...ofEffects];
}

/** How far the interval reaches on its wider side, as a share. Infinity while there is none. */
export function intervalWidth({ alpha }: RatioTarget, first: MeasuredCase, second?: MeasuredCase): number {
  if (!second) {
    const time = first.nsPerOp;
    return Math.max(time.median / time.low, time.high / time.median) - 1;
  }
  const times = sharedRounds(first, second);
  const shift = times.base.length > 0 ? logShift(times) : undefined;
  const interval = shift?.interval(alpha);
  if (!shift || !interval) return Number.POSITIVE_INFINITY;
  return Math.expm1(Math.max(shift.value - interval[0], interval[1] - shift.value));
}

/** Unless the user or the profile set a precision, a pair of the gate's needs less of it the further its ratio is from the threshold. */
export function neededPrecision(
  target: RatioTarget,
  budget: Budget,
  first: MeasuredCase,
  second?: MeasuredCase,
): number {
  const { threshold, precision } = target;
  if (threshold === undefined || !second || budget.isAsked || budget.precision > 0) return precision;
  const ratios = roundRatios(sharedRounds(first, second));
  return ratios.length > 0 ? Math.max(precision, precisionForMargin(median(ratios), threshold)) : precision;
}

/** True when a pair of the gate's looks slower. It matters only while the pair has too few rounds for any verdict. */
export function isSuspected({ threshold }: RatioTarget, first: MeasuredCase, second?: MeasuredCase): boolean {
  if (threshold === undefined || !second) return false;
  const ratios = roundRatios(sharedRounds(first, second));
  return ratios.length > 0 && looksSlower(median(ratios), threshold, 'paired');
}
