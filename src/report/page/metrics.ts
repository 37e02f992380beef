// What a chart can show of a case, and what hovering over it says.

import { type ReportedEstimate, reportedTime } from '../../analysis/statistics/estimate.ts';
import { chooseBase, type Ranking } from '../../analysis/summary/ranking.ts';
import { ownLoad } from '../../analysis/summary/subject.ts';
import { unique } from '../../common/collections.ts';
import { formatBytes, formatNumber } from '../../common/units.ts';
import { bytesPerEntry, tableLabel } from '../../results/cases.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { CASE_FIGURES } from '../case-rows.ts';
import { describeEstimate, describeGroup } from '../wording/words.ts';
import type { ChartRow } from './saving.ts';

export interface ChartMetric {
  label: string;
  /** True for a ratio, whose chart has a line at 1. */
  isRatio?: true;
  of(item: MeasuredCase): ReportedEstimate | undefined;
  /** Its value under each draw of the hash and keys. */
  byDraw?(item: MeasuredCase): number[] | undefined;
}

/** How far down and up a point is drawn: to the ends of its interval, if it has one. */
export const lowerEnd = ({ median, low }: ReportedEstimate): number => low ?? median;
export const upperEnd = ({ median, high }: ReportedEstimate): number => high ?? median;

function countMetric(label: string, read: (item: MeasuredCase) => number | null | undefined): ChartMetric {
  return {
    label,
    of(item) {
      const median = read(item);
      return typeof median === 'number' ? { median, low: median, high: median } : undefined;
    },
  };
}

export const TIME: ChartMetric = { label: 'ns per operation', of: reportedTime, byDraw: (item) => item.rounds };
export const PROBES: ChartMetric = {
  ...countMetric('probes per operation', CASE_FIGURES.probes),
  byDraw: (item) => item.probes?.byDraw,
};
export const THROUGHPUT: ChartMetric = {
  label: 'million operations a second',
  of(item) {
    const { median, low, high } = reportedTime(item);
    return { median: 1000 / median, low: high && 1000 / high, high: low && 1000 / low };
  },
};
export const BYTES = countMetric('bytes an entry', bytesPerEntry);
export const PAUSE = countMetric('longest pause, µs', CASE_FIGURES['longest pause, µs']);
const ALLOCATIONS = countMetric('allocations per operation', CASE_FIGURES.allocations);
export const LINES = countMetric('cache lines per operation', CASE_FIGURES.lines);

/** The names of what is simulated, and of what the processor and the system count. */
const EVENTS: Record<string, string> = {
  mispredicts: 'mispredicted branches',
  l1Misses: 'L1 misses',
  l2Misses: 'L2 misses',
  lastLevelMisses: 'last-level misses',
  tlbMisses: 'TLB misses',
  branchMisses: 'branch misses',
  taskClockNs: 'ns of task clock',
  pageFaults: 'page faults',
  contextSwitches: 'context switches',
};
const SIMULATED = (['mispredicts', 'l1Misses', 'l2Misses', 'lastLevelMisses', 'instructions'] as const).map((name) =>
  countMetric(`simulated ${EVENTS[name] ?? name} per operation`, (item) => item.simulated?.[name]),
);

/** The probes, lines and counters that at least one of these cases has, and not as 0. */
export function countedMetrics(cases: readonly MeasuredCase[]): ChartMetric[] {
  const events = unique(cases.flatMap((item) => Object.keys(item.counters ?? {})));
  const counters = events.map((name) =>
    countMetric(`counted ${EVENTS[name] ?? name} per operation`, (item) => item.counters?.[name]),
  );
  return [PROBES, LINES, PAUSE, ALLOCATIONS, ...SIMULATED, ...counters].filter((metric) =>
    cases.some((item) => metric.of(item)?.median),
  );
}

/** The paired ratio to a table, in which the noise that the two shared drops out. */
export function timeOver(reference: string, rankings: readonly Ranking[]): ChartMetric {
  const byCase = new Map(rankings.flatMap((ranking) => ranking.ranked.map((item) => [item, ranking])));
  return {
    label: `time over ${reference}'s`,
    isRatio: true,
    of(item) {
      const ranking = byCase.get(item);
      const base = ranking && chooseBase(ranking.ranked, reference);
      if (!base) return undefined;
      const { ratio, low, high } = ranking.ratio(item, base);
      return { median: ratio, low: low ?? undefined, high: high ?? undefined };
    },
  };
}

/** The probes under a case's worst draw, where that is at least twice its best. */
export function unluckyProbes({ probes }: MeasuredCase): number | undefined {
  const best = Math.min(...(probes?.byDraw ?? []));
  const worst = Math.max(...(probes?.byDraw ?? []));
  return worst >= 2 * best ? worst : undefined;
}

export function hoverText(item: MeasuredCase): string {
  return [
    tableLabel(item),
    describeGroup(item, [item]),
    describeEstimate(reportedTime(item), 'ns'),
    item.bytes && formatBytes(item.bytes),
    unluckyProbes(item) && `${formatNumber(unluckyProbes(item) ?? 0)} probes under its worst seed`,
    ...countedMetrics([item]).map((metric) => `${formatNumber(metric.of(item)?.median ?? 0)} ${metric.label}`),
  ]
    .filter(Boolean)
    .join('\n');
}

/** A value and the ends of its interval, as columns of a chart's CSV. An exact count has no interval. */
export function estimateColumns(
  quantity: string,
  { median, low, high }: { median: number; low?: number | null; high?: number | null },
): ChartRow {
  const isExact = low === median && high === median;
  return { [quantity]: median, ...(!isExact && { [`${quantity} (95% low)`]: low, [`${quantity} (95% high)`]: high }) };
}

/** All that `hoverText` says, as columns of a chart's CSV. */
export function caseColumns(item: MeasuredCase): ChartRow {
  return {
    case: item.id,
    entries: item.entries,
    load: ownLoad(item),
    ...estimateColumns(TIME.label, reportedTime(item)),
    'size (bytes)': item.bytes,
    'probes per operation (worst seed)': unluckyProbes(item),
    ...Object.fromEntries(countedMetrics([item]).map((metric) => [metric.label, metric.of(item)?.median])),
  };
}
