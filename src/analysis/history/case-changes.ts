// The changes in one case on one timeline, each with the runs on either side of it.
import { at, lastOf, sumOf } from '../../common/collections.ts';
import type { Noise } from '../gate/noise.ts';
import { median } from '../statistics/estimate.ts';
import { hiddenStep, type Lab, LEVEL_RUNS, MIN_LEVEL_RUNS } from './change-points.ts';
import { changesIn } from './changes.ts';
import { byMethod, levelOf, type Point } from './points.ts';

/** The most degrees of freedom that a host borrows from the others, whose noise is never quite its own. */
const MAX_BORROWED = 30;
/** Differences between neighbouring runs count as at most this many times their median, so that a step is not taken for noise. */
const MAX_DIFFERENCE = 4;

export interface CaseChange {
  type: 'step' | 'unconfirmed' | 'drift';
  ratio: number;
  /** The last run at the old level, and the first at the new one. */
  from: Point;
  to: Point;
  /** Some runs at each level, in order. */
  before: Point[];
  after: Point[];
  /** True for a slowdown that still holds: no later level is back within the threshold of the old one. */
  isLasting: boolean;
  /** What is left of `ratio` at the latest level, where a later change took some of it back. */
  remainingRatio: number;
}

/** The deviation of one run, from the differences between neighbours. It is undefined for too few runs. */
export function estimateRunNoise(points: readonly Point[]): number | undefined {
  if (points.length <= MIN_LEVEL_RUNS) return undefined;
  const differences = points.slice(1).map(({ log }, index) => Math.abs(log - at(points, index).log));
  const max = MAX_DIFFERENCE * median(differences);
  return Math.max(Math.sqrt(sumOf(differences, (each) => Math.min(each, max) ** 2) / differences.length / 2), 1e-4);
}

/** The noise of a typical one of these hosts. One host has nothing to borrow. */
export function estimateSharedNoise(hosts: readonly Point[][]): Noise | undefined {
  const deviations = hosts.flatMap((points) => estimateRunNoise(points) ?? []);
  if (deviations.length < 2) return undefined;
  const runs = median(hosts.map(({ length }) => length));
  return {
    variance: median(deviations) ** 2,
    degreesOfFreedom: Math.min(((deviations.length - 1) * (runs - 1)) / 2, MAX_BORROWED),
  };
}

function findInOneMethod(points: readonly Point[], threshold: number, lab: Lab, isLatest: boolean) {
  const times = points.map(({ log }) => Math.exp(log));
  const { steps, drifts, unconfirmed } = changesIn(times, threshold, lab);
  const asSpan = (type: CaseChange['type']) => (step: (typeof steps)[number]) => ({
    type,
    ratio: step.ratio,
    from: step.index - 1,
    to: step.index,
  });
  const spans = [
    ...steps.map(asSpan('step')),
    ...drifts.map((drift) => ({ type: 'drift' as const, ...drift })),
    // Runs of an earlier method will never be confirmed.
    ...(unconfirmed && isLatest ? [unconfirmed] : []).map(asSpan('unconfirmed')),
  ].sort((left, right) => left.to - right.to);
  const sides = spans.map(({ type, from, to }, place) => {
    // A drift may start at the first run or end at the last, so its sides reach a little way into it.
    const inset = type === 'drift' ? MIN_LEVEL_RUNS - 1 : 0;
    const start = Math.max(Math.min(spans[place - 1]?.to ?? 0, from), from + 1 - LEVEL_RUNS);
    const end = Math.min(Math.max(spans[place + 1]?.from ?? points.length, to) + 1, to + LEVEL_RUNS);
    return { before: points.slice(start, from + 1 + inset), after: points.slice(Math.max(to - inset, 0), end) };
  });
  const changes = spans.map(({ type, ratio, from, to }, place): CaseChange => {
    const { before, after } = at(sides, place);
    const limit = levelOf(before) + Math.log1p(threshold);
    const isLasting = isLatest && ratio > 1 && sides.slice(place + 1).every((later) => levelOf(later.after) > limit);
    const isPartlyMended = isLasting && spans.slice(place + 1).some((later) => later.ratio < 1);
    const latestRatio = Math.exp(levelOf(lastOf(sides).after) - levelOf(before));
    const remainingRatio = isPartlyMended ? Math.min(ratio, latestRatio) : ratio;
    return { type, ratio, from: at(points, from), to: at(points, to), before, after, isLasting, remainingRatio };
  });
  return { changes, hidden: hiddenStep(times.slice(0, unconfirmed?.index), steps, threshold, lab) };
}

/** `hiddenStep` is the ratio that the noise could hide, or null for too few runs. */
export function findCaseChanges(
  points: readonly Point[],
  threshold: number,
  lab: Lab,
): { changes: CaseChange[]; hiddenStep: number | null } {
  const parts = byMethod(points).map((own) => findInOneMethod(own, threshold, lab, lastOf(own) === lastOf(points)));
  const hidden = parts.flatMap((part) => part.hidden ?? []);
  return {
    changes: parts.flatMap(({ changes }) => changes),
    hiddenStep: hidden.length > 0 ? Math.max(...hidden) : null,
  };
}
