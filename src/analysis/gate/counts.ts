// Compares the counts of each case. A count goes to the `exact` judge, or to `stored` if it varies between runs of the same code.
import { sampleStandardDeviation } from 'simple-statistics';
import { at, groupBy, unique } from '../../common/collections.ts';
import { formatBytes, formatNumber } from '../../common/units.ts';
import { identifyCode } from '../../results/environment.ts';
import { type GateMetric, METRICS } from '../../results/gate-schema.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { isDecided, joinReasons, percent } from '../statistics/verdict.ts';
import type { CaseInRun } from './baseline.ts';
import { type ExactCount, exact } from './exact.ts';
import { applyJudge, incomparable, type Judge, type Verdict } from './judge.ts';
import { describeOctave, findWorstOctave, judgeLeak, meanBytes } from './memory.ts';
import { byGravity, isNoticeable } from './outcome.ts';
import type { Rules } from './rules.ts';
import { type StoredCase, stored } from './stored.ts';

export interface CountedCase {
  id: string;
  /** Oldest first. */
  earlier: readonly CaseInRun[];
  now: CaseInRun;
}

interface CountDefinition {
  name: string;
  label: string;
  metric: GateMetric;
  /** `draws` says whether a count is that of the first draw, or the mean of all. */
  read(item: MeasuredCase, draws: 'firstDraw' | 'mean'): number | null | undefined;
  /** Follows the size of a change, in place of the new count. A count that has this is mentioned only where it passes the threshold. */
  detail?: string;
}

const COUNTS: readonly CountDefinition[] = [
  { name: 'probes', label: 'probes', metric: 'probes', read: (item, draws) => item.probes?.[draws] },
  { name: 'lines', label: 'cache lines', metric: 'lines', read: (item, draws) => item.lines?.[draws] },
  { name: 'bytes', label: 'bytes', metric: 'bytes', read: (item) => item.bytes },
  { name: 'peakBytes', label: 'peak bytes', metric: 'bytes', read: (item) => item.peakBytes },
  {
    name: 'instructions',
    label: 'simulated instructions',
    metric: 'instructions',
    read: (item) => item.simulated?.instructions,
  },
];

const NOT_COUNTED: Record<Exclude<GateMetric, 'time'>, string> = {
  probes: 'probes were not counted on both sides, which takes kernels, or C tables that call HB_PROBE',
  lines: 'cache lines were not counted on both sides, which takes kernels',
  bytes: 'bytes were not counted on both sides in the same way, which takes one release and tables that can be weighed',
  instructions: 'instructions were not counted on both sides, which takes native tables and --simulate',
};

type CountInRun = CaseInRun & { value: number };
type CountSeries = { id: string; earlier: CountInRun[]; now: CountInRun };

function buildSeries({ metric, read }: CountDefinition, { id, earlier, now }: CountedCase): CountSeries[] {
  const draws = [...earlier, now].some(({ item }) => item.isOneDraw) ? 'firstDraw' : 'mean';
  const readCount = (each: CaseInRun): CountInRun[] => {
    const value = read(each.item, draws);
    return value ? [{ ...each, value }] : [];
  };
  // Two releases may measure one table's bytes by different methods, and such figures are not compared. Two tables
  // in the same run are always compared, since each is measured by the best method that it allows.
  const isAlike = ({ result, item }: CaseInRun): boolean =>
    metric !== 'bytes' || result === now.result || item.bytesFrom === now.item.bytesFrom;
  const points = earlier.filter(isAlike).flatMap(readCount);
  return points.length > 0 ? readCount(now).map((point) => ({ id, earlier: points, now: point })) : [];
}

const isWeighed = ({ earlier, now }: CountSeries, metric: GateMetric): boolean =>
  metric === 'bytes' && !(now.item.bytesExact && earlier.at(-1)?.item.bytesExact);

/**
 * Returns true if the count differed between runs of the same code. If the code of some run is unknown, it
 * returns true if the count has changed direction three times or more.
 */
function varies({ earlier, now }: CountSeries, metric: GateMetric): boolean {
  const points = [...earlier, now];
  if (metric !== 'bytes' && points.some(({ item }) => item.countsVary)) return true;
  const byCode = groupBy(points, ({ result, item }) => identifyCode(result, item));
  if (!byCode.has(undefined))
    return [...byCode.values()].some((same) => unique(same.map(({ value }) => value)).length > 1);
  const signs = points.slice(1).flatMap(({ value }, index) => Math.sign(value - at(points, index).value) || []);
  return signs.filter((sign, index) => index > 0 && sign !== signs[index - 1]).length >= 3;
}

function asExact(series: CountSeries, metric: GateMetric): ExactCount {
  const earlier = series.earlier.map(({ value }) => value);
  return { earlier, value: series.now.value, isWeighed: isWeighed(series, metric) };
}

function asStored({ earlier, now }: CountSeries, metric: GateMetric): StoredCase {
  const draws = (metric === 'probes' && now.item.probes?.byDraw?.map(Math.log)) || [];
  return {
    runs: earlier.map(({ place, result, value }) => ({ place, date: result.run.startedAt, log: Math.log(value) })),
    log: Math.log(now.value),
    assumedNoise: draws.length > 2 ? sampleStandardDeviation(draws) : undefined,
  };
}

/** Adds the old and new counts to a verdict, with a sentence on the change, unless they are equal or differ only by noise. */
function described({ name, label, metric, detail }: CountDefinition, series: CountSeries, verdict: Verdict): Verdict {
  const after = series.now.value;
  const ratio = verdict.ratio ?? 1;
  const isExact = verdict.basis === 'exact' && !detail && (verdict.reason || !isWeighed(series, metric));
  if (ratio === 1 || !(isDecided(verdict) || isExact)) return verdict;
  const counts = [{ name, before: Number((after / ratio).toPrecision(14)), after }];
  if (!isDecided(verdict) && !counts.some(isNoticeable)) return { ...verdict, counts };
  const size = ratio >= 2 ? `to ${formatNumber(ratio)} times as many` : percent(Math.abs(ratio - 1));
  const count = `${ratio >= 2 ? ':' : ', to'} ${metric === 'bytes' ? formatBytes(after) : formatNumber(after)}`;
  const how = verdict.basis === 'stored' ? joinReasons('they vary, but not this much', verdict.reason) : verdict.reason;
  return {
    ...verdict,
    reason: `${label} ${ratio > 1 ? 'rose' : 'fell'} ${size}${detail ? ` ${detail}` : count}${how ? ` (${how})` : ''}`,
    counts,
  };
}

function judgeCount(count: CountDefinition, cases: readonly CountedCase[], rules: Rules): Verdict[] {
  const { metric } = count;
  const all = cases.flatMap((each) => buildSeries(count, each));
  const kinds = groupBy(all, (series) => !isWeighed(series, metric) && varies(series, metric));
  function by<Evidence>(
    judge: Judge<Evidence>,
    toEvidence: (series: CountSeries, metric: GateMetric) => Evidence,
    some: CountSeries[] = [],
  ): Verdict[] {
    const evidence = some.map((series) => ({ ...toEvidence(series, metric), id: series.id }));
    return applyJudge(judge, evidence, rules, metric).map((verdict, index) =>
      described(count, at(some, index), verdict),
    );
  }
  return [...by(exact, asExact, kinds.get(false)), ...by(stored, asStored, kinds.get(true))];
}

/** A sweep is judged as one more count: its mean bytes in the octave of sizes where they rose most. */
function judgeSweep(counted: CountedCase, rules: Rules): Verdict[] {
  const before = counted.earlier.at(-1)?.item;
  const after = counted.now.item;
  const sizes = before && findWorstOctave(before, after);
  if (!sizes) return [];
  const read = (item: MeasuredCase): number | undefined => meanBytes(item, sizes);
  const detail = describeOctave(before, after, sizes);
  return judgeCount({ name: 'sweptBytes', label: 'bytes', metric: 'bytes', read, detail }, [counted], rules);
}

/** Gives each case a verdict for every metric that the baseline counted, and for every metric named in --gate-on. */
export function countVerdicts(cases: readonly CountedCase[], rules: Rules): Verdict[] {
  const judged = groupBy(
    [
      ...cases.flatMap(({ id, earlier, now }) => judgeLeak(id, earlier.at(-1)?.item, now.item, rules)),
      ...COUNTS.flatMap((count) => judgeCount(count, cases, rules)),
      ...cases.flatMap((each) => judgeSweep(each, rules)),
    ],
    ({ id, metric }) => `${metric} ${id}`,
  );
  return cases.flatMap(({ id, earlier }) =>
    METRICS.filter((metric) => metric !== 'time').flatMap((metric) => {
      const parts = judged.get(`${metric} ${id}`);
      if (parts)
        return {
          ...at(byGravity(parts), 0),
          reason: joinReasons(...unique(parts.map(({ reason }) => reason))),
          counts: parts.flatMap(({ counts = [] }) => counts),
          ...(parts.some(({ isDrift }) => isDrift) && { isDrift: true }),
        };
      const isCounted = ({ item }: CaseInRun): boolean =>
        COUNTS.some((count) => count.metric === metric && count.read(item, 'mean'));
      const isExpected = rules.gateOn?.includes(metric) || earlier.slice(-1).some(isCounted);
      return isExpected ? incomparable(id, metric, NOT_COUNTED[metric]) : [];
    }),
  );
}
