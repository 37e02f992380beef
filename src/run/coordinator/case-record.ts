// A case's entry in the result, as its rounds come in.
import { estimate, tidy } from '../../analysis/estimate.ts';
import { expectedProbes } from '../../analysis/textbook.ts';
import type { RunnableCase, SettledCase } from '../../plan/case.ts';
import type { CaseResult, MeasuredCase } from '../../results/schema.ts';
import type { Measurement } from '../protocol/messages.ts';

const UNKNOWN = {
  bytes: null,
  bytesExact: true,
  peakBytes: null,
  realLoad: null,
  draws: null,
  probes: null,
  lines: null,
};

export function unmeasured({ case: item, status, reason }: SettledCase): CaseResult {
  return { ...item, status, reason, ...UNKNOWN, nsPerOp: null, rounds: [] };
}

function countFields(
  { case: item, source }: RunnableCase,
  counts: NonNullable<Measurement['counts']>,
): Partial<MeasuredCase> {
  const { probes: probeCounts, bytes, peakBytes, slots, draws, hugePageShare } = counts;
  const fields = {
    bytes,
    bytesExact: source.kind !== 'javascript',
    peakBytes,
    realLoad: slots && tidy(item.entries / slots),
    draws,
    hugePageShare: hugePageShare && tidy(hugePageShare),
  };
  if (!probeCounts?.operations) return fields;
  const isTextbook = source.kind === 'kernel' || item.table.startsWith('c-');
  const expected =
    isTextbook &&
    expectedProbes(
      source.kind === 'kernel' ? source.name : item.table,
      item.workload,
      item.entries / item.slots,
      item.slots,
    );
  const histogram = probeCounts.histogram.slice(0, probeCounts.histogram.findLastIndex((count) => count > 0) + 1);
  return {
    ...fields,
    probes:
      probeCounts.probes > 0
        ? {
            mean: tidy(probeCounts.probes / probeCounts.operations),
            max: probeCounts.most,
            expected: expected ? tidy(expected) : null,
            histogram,
          }
        : null,
    lines: source.kind === 'kernel' ? { mean: tidy(probeCounts.lines / probeCounts.operations) } : null,
  };
}

export function withRound(planned: RunnableCase, before: MeasuredCase | undefined, round: Measurement): MeasuredCase {
  const rounds = [...(before?.rounds ?? []), tidy(round.nsPerOp)];
  const builds = round.buildNsPerEntry ? [...(before?.build?.rounds ?? []), tidy(round.buildNsPerEntry)] : undefined;
  const counters =
    round.counters &&
    Object.fromEntries(Object.entries(round.counters).map(([name, count]) => [name, count && tidy(count)]));
  return {
    ...planned.case,
    status: 'ok',
    ...UNKNOWN,
    hugePageShare: null,
    ...before,
    ...(round.counts && countFields(planned, round.counts)),
    nsPerOp: estimate(rounds),
    rounds,
    samples: (before?.samples ?? 0) + round.samples,
    disturbedSamples: round.disturbed === null ? null : (before?.disturbedSamples ?? 0) + round.disturbed,
    build: builds ? { nsPerEntry: estimate(builds), rounds: builds } : null,
    counters: counters ?? before?.counters ?? null,
  };
}
