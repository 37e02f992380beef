// A case's entry in the result, as its rounds come in.

import type { Measurement } from '../../workers/protocol/messages.ts';
import { expectedProbes } from '../analysis/model/textbook.ts';
import { estimate, tidy } from '../analysis/statistics/estimate.ts';
import type { RunnableCase, SettledCase } from '../plan/case.ts';
import { whyNoControls } from '../plan/controls.ts';
import { isMeasured, traitsOf } from '../results/cases.ts';
import { type CaseResult, type MeasuredCase, NO_FIGURES } from '../results/schema.ts';
import { BUILT_IN_TRAITS } from '../results/traits.ts';
import { addCounts, type ProbeCounts } from '../tables/probe-counts.ts';
import type { RoundMeasurement } from './round-record.ts';

/** A case that refuses this many rounds before any works is not tried again. */
const MAX_REFUSALS = 8;

/** The rounds that a case has had; Infinity once it has dropped out. */
export function roundsHad(item: CaseResult | undefined): number {
  if (!item) return 0;
  const isStillTried = item.status === 'ok' || (item.refusedRounds > 0 && item.refusedRounds < MAX_REFUSALS);
  return isStillTried ? item.rounds.length + item.refusedRounds : Number.POSITIVE_INFINITY;
}

export function unmeasured({ case: item, ...outcome }: SettledCase): CaseResult {
  return { ...item, ...outcome, ...NO_FIGURES, nsPerOp: null, rounds: [] };
}

function countFields(
  { case: item, source }: RunnableCase,
  counts: NonNullable<Measurement['counts']>,
): Partial<MeasuredCase> {
  const { probes: first, byDraw = [], bytes, peakBytes, slots, draws, hugePageShare } = counts;
  const held = item.workload === 'trace' ? counts.size : item.entries * (item.maps ?? 1);
  const fields = {
    bytes,
    bytesExact: counts.isExact ?? true,
    bytesFrom: counts.bytesFrom,
    sweep: counts.sweep,
    leak: counts.leak,
    mapsPages: counts.mapsPages,
    allocations: counts.allocations === undefined ? null : tidy(counts.allocations),
    simulated: counts.simulated ?? null,
    peakBytes,
    // A trace's entries are its most at once, and the slots are those at its end.
    realLoad: slots && held ? tidy(held / slots) : null,
    draws,
    hugePageShare: hugePageShare && tidy(hugePageShare),
  };
  if (!first?.operations) return fields;
  const all = byDraw.length > 0 ? byDraw.reduce(addCounts) : first;
  const mean = (counted: ProbeCounts, what: 'probes' | 'lines'): number => tidy(counted[what] / counted.operations);
  const scheme = source.kind === 'kernel' ? source.name : traitsOf({ traits: BUILT_IN_TRAITS }, item.table)?.twinOf;
  const own = item.grown && slots ? slots / (item.maps ?? 1) : item.slots;
  const expected = scheme && expectedProbes(scheme, item.workload, item.entries / own, own);
  const histogram = all.histogram.slice(0, all.histogram.findLastIndex((count) => count > 0) + 1);
  return {
    ...fields,
    probes:
      all.probes > 0
        ? {
            mean: mean(all, 'probes'),
            max: all.max,
            expected: expected ? tidy(expected) : null,
            histogram,
            byDraw: (byDraw.length > 0 ? byDraw : [first]).map((counted) => mean(counted, 'probes')),
            firstDraw: mean(first, 'probes'),
          }
        : null,
    lines:
      source.kind === 'kernel' || all.lines > 0
        ? {
            mean: mean(all, 'lines'),
            firstDraw: mean(first, 'lines'),
            ...(source.kind === 'native' && { dependsOnAddresses: true }),
          }
        : null,
  };
}

/** A case sits the round out. It is infeasible for as long as no draw has worked. */
export function withRefusal(planned: RunnableCase, earlier: CaseResult | undefined, reason: string): CaseResult {
  const item = earlier ?? unmeasured({ case: planned.case, status: 'infeasible', reason });
  return { ...item, refusedRounds: item.refusedRounds + 1 };
}

/** `isCountable` is false for a baseline's table, which is only timed. */
export function withRound(
  planned: RunnableCase,
  earlier: CaseResult | undefined,
  round: RoundMeasurement,
  { roundId, isCountable }: { roundId: number; isCountable: boolean },
): MeasuredCase {
  const before = earlier && isMeasured(earlier) ? earlier : undefined;
  const rounds = [...(before?.rounds ?? []), tidy(round.nsPerOp)];
  const builds = round.buildNsPerEntry ? [...(before?.build?.rounds ?? []), tidy(round.buildNsPerEntry)] : undefined;
  const counts = round.counts && countFields(planned, round.counts);
  const isRecount = counts && before?.probes;
  const counters =
    round.counters &&
    Object.fromEntries(Object.entries(round.counters).map(([name, count]) => [name, count && tidy(count)]));
  return {
    ...planned.case,
    status: 'ok',
    ...NO_FIGURES,
    hugePageShare: null,
    ...before,
    ...(isRecount ? { countsVary: String(counts.probes?.byDraw) !== String(before.probes?.byDraw) } : counts),
    ...(round.longestPauseNs !== undefined && !isRecount && { longestPauseNs: tidy(round.longestPauseNs) }),
    ...(typeof round.hugePageShare === 'number' && {
      hugePageShare: tidy(
        ((before?.hugePageShare ?? round.hugePageShare) * (rounds.length - 1) + round.hugePageShare) / rounds.length,
      ),
    }),
    ...(round.isSet && { isSet: true }),
    nsPerOp: estimate(rounds),
    rounds,
    roundIds: [...(before?.roundIds ?? []), roundId],
    refusedRounds: earlier?.refusedRounds ?? 0,
    timedDraws: (before?.timedDraws ?? 0) + round.draws,
    refusedDraws: (before?.refusedDraws ?? 0) + round.refusedDraws || undefined,
    isUncounted: (!counts && (before ? before.isUncounted : isCountable)) || undefined,
    samples: (before?.samples ?? 0) + round.samples,
    disturbedSamples: round.disturbed === null ? null : (before?.disturbedSamples ?? 0) + round.disturbed,
    build: builds ? { nsPerEntry: estimate(builds), rounds: builds } : null,
    counters: counters ?? before?.counters ?? null,
  };
}

export function withUniformControl(item: MeasuredCase, nsPerOp: number): MeasuredCase {
  const before = item.controls ?? { entries: null, whole: [], small: [], learnt: [] };
  return { ...item, controls: { ...before, uniform: [...(before.uniform ?? []), tidy(nsPerOp)] } };
}

export function withControls(
  item: MeasuredCase,
  planned: RunnableCase,
  { controlledNs, controls }: RoundMeasurement,
): MeasuredCase {
  const before = item.controls ?? { entries: null, whole: [], small: [], learnt: [] };
  if (typeof controls !== 'object') {
    const missing = controls ?? whyNoControls(planned.case);
    return missing && before.whole.length === 0 ? { ...item, controls: { ...before, missing } } : item;
  }
  const { entries, small, learnt } = controls;
  return {
    ...item,
    controls: {
      uniform: before.uniform,
      entries,
      whole: [...before.whole, tidy(controlledNs)],
      small: [...before.small, tidy(small)],
      learnt: [...before.learnt, tidy(learnt)],
    },
  };
}
