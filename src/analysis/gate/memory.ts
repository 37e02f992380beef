// Compares what the checks of memory found: the bytes over a sweep of sizes, and leaks.
import { geometricMean } from 'simple-statistics';
import { groupBy, lastOf } from '../../common/collections.ts';
import { formatBytes, formatCount, formatNumber } from '../../common/units.ts';
import type { Leak } from '../../results/memory-schema.ts';
import type { CaseResult } from '../../results/schema.ts';
import type { Verdict } from './judge.ts';
import { findThreshold, type Rules } from './rules.ts';

/** The name of a leak among a row's `counts`. */
export const LEAKED_BYTES = 'leakedBytes';

/** A leak's rate depends on when an array last doubled, so two rates differ only if one is this many times the other. */
const RATE_STEP = 2;
/** An octave of which fewer sizes were weighed may hold only one side of a table's growth. */
const MIN_SIZES = 8;

function bytesAt({ sweep }: CaseResult, entries: number): number {
  return sweep?.bytes[sweep.entries.indexOf(entries)] ?? 0;
}

/** The geometric mean of a case's bytes at these sizes, if it was weighed at them all. */
export function meanBytes(item: CaseResult, sizes: readonly number[]): number | undefined {
  const bytes = sizes.map((entries) => bytesAt(item, entries));
  return bytes.every((each) => each > 0) ? geometricMean(bytes) : undefined;
}

/**
 * The sizes of the octave in which the bytes rose most or, if they rose in none, fell most. A table doubles once in an
 * octave, so a mean over one does not depend on where it does, and a rise among small tables alone is not diluted.
 */
export function findWorstOctave(before: CaseResult, after: CaseResult): number[] | undefined {
  const shared = (after.sweep?.entries ?? []).filter((size) => bytesAt(before, size) > 0 && bytesAt(after, size) > 0);
  const ratio = (sizes: number[]): number => (meanBytes(after, sizes) ?? 1) / (meanBytes(before, sizes) ?? 1);
  const octaves = [...groupBy(shared, (size) => Math.ceil(Math.log2(size))).values()]
    .filter(({ length }) => length >= MIN_SIZES)
    .sort((left, right) => ratio(right) - ratio(left));
  const [worst] = octaves;
  return worst && ratio(worst) <= 1 ? lastOf(octaves) : worst;
}

/** "on average from 4,277 to 8,192 entries, and at 5,792 from 128 KiB to 256 KiB" */
export function describeOctave(before: CaseResult, after: CaseResult, sizes: readonly number[]): string {
  const change = (size: number): number => Math.abs(Math.log(bytesAt(after, size) / bytesAt(before, size)));
  const size = sizes.reduce((most, each) => (change(each) > change(most) ? each : most));
  const range = `${formatNumber(Math.min(...sizes))} to ${formatNumber(Math.max(...sizes))} entries`;
  return `on average from ${range}, and at ${formatNumber(size)} from ${formatBytes(bytesAt(before, size))} to ${formatBytes(bytesAt(after, size))}`;
}

const rateOf = ({ bytes, operations }: Leak): number => bytes / operations;

export const describeLeak = (leak: Leak): string =>
  `memory grows without end, by ${formatNumber(rateOf(leak))} bytes an operation (${formatBytes(leak.bytes)} in ${formatCount(leak.operations)} operations)`;

/** A new leak is worse however slow it is, since in time it passes any threshold. It has a rate, and no ratio. */
export function judgeLeak(id: string, base: CaseResult | undefined, next: CaseResult, rules: Rules): Verdict[] {
  const before = base?.leak;
  const after = next.leak;
  if (!before || !after || before.bytes + after.bytes === 0) return [];
  const step = Math.max(RATE_STEP, 1 + findThreshold(rules, id, 'bytes'));
  const isWorse = rateOf(after) > step * rateOf(before);
  if (!isWorse && after.bytes > 0) return [];
  const was = before.bytes > 0 ? `, where it was ${formatNumber(rateOf(before))}` : '';
  return [
    {
      id,
      metric: 'bytes',
      basis: 'exact',
      ratio: null,
      low: null,
      high: null,
      verdict: isWorse ? 'slower' : 'faster',
      reason: isWorse ? `${describeLeak(after)}${was}` : 'memory no longer grows without end',
      counts: [{ name: LEAKED_BYTES, before: before.bytes, after: after.bytes }],
    },
  ];
}
