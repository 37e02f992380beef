// The words for ratios, work and settings, which every sentence is made of.

import type { Level } from '../../analysis/hardware/cache-levels.ts';
import type { Part } from '../../analysis/model/parts.ts';
import type { Ratio } from '../../analysis/statistics/comparisons.ts';
import type { ReportedEstimate } from '../../analysis/statistics/estimate.ts';
import { extremes, unequalPauses } from '../../analysis/summary/extremes.ts';
import { byMerit, type CaseSetting, CONDITIONS, holdsAskedLoad, ownLoad } from '../../analysis/summary/subject.ts';
import { groupBy, unique } from '../../common/collections.ts';
import { formatCount, formatNumber, formatRatio, plural } from '../../common/units.ts';
import { VARIANT_SETTINGS, VARIANTS } from '../../results/axes.ts';
import { bytesPerEntry, describeWork, tableLabel } from '../../results/cases.ts';
import type { Change, GateMetric, GateSummary } from '../../results/gate-schema.ts';
import type { CaseResult } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';

/** A finding in words: what to remember, what explains or limits it, and where it was measured. */
export interface Statement {
  headline: string;
  detail?: string;
  scope?: string;
}

export const sentences = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(' ');

export const plainText = ({ headline, detail, scope }: Statement): string =>
  sentences(headline, detail, scope && `(${scope})`);

export const PART_NAMES: Record<Part, string> = {
  work: 'work',
  branches: 'mispredicted branches',
  memory: 'waiting for memory',
};

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const operationOf = (item: CaseResult): string => workloadTraits(item).operation;
export const verbOf = (item: CaseResult): string => workloadTraits(item).verb;

/** Two digits are all that a reader keeps of a time: 4.7, 19 or 133. */
export const roughly = (value: number): string =>
  value >= 9.95 ? formatNumber(Math.round(value)) : String(Number(value.toFixed(1)));

/** A part of a time, which noise can make negative. */
export const tenths = (ns: number): string => ns.toFixed(1).replace('-0.0', '0.0');

export function list(
  names: readonly string[],
  type: 'conjunction' | 'disjunction' = 'conjunction',
  maxShown = 4,
): string {
  const shown =
    names.length > maxShown ? [...names.slice(0, maxShown - 1), `${names.length - maxShown + 1} others`] : names;
  return new Intl.ListFormat('en-GB', { type }).format(shown);
}

export const listAll = (names: readonly string[]): string => list(names, 'conjunction', names.length);

export function describeInterval({ low, high }: Pick<Ratio, 'low' | 'high'>): string {
  return low && high ? `${formatRatio(low)} to ${formatRatio(high)}` : '';
}

/** "12.1 to 13.4": the interval of a time. It is empty if the time has none. */
export function interval({ low, high }: ReportedEstimate, format = formatNumber): string {
  return low === undefined || high === undefined ? '' : `${format(low)} to ${format(high)}`;
}

/** "12.7 ns (12.1 to 13.4)", or "12.7 ns (no interval)". */
export function describeEstimate(value: ReportedEstimate, unit = '', format = formatNumber): string {
  return sentences(format(value.median), unit, `(${interval(value, format) || 'no interval'})`);
}

/** The least and the most of these values, or one figure where they read the same. */
export const describeRange = (values: readonly number[], format: (value: number) => string): string =>
  unique([Math.min(...values), Math.max(...values)].map(format)).join(' to ');

/** "2.5x (2.3 to 2.8)" */
export function describeTimes(ratio: Pick<Ratio, 'ratio' | 'low' | 'high'>): string {
  return `${formatRatio(ratio.ratio)}x${ratio.low ? ` (${describeInterval(ratio)})` : ''}`;
}

/** Each setting's name, and the words for the value that a case has. */
export const SETTING_WORDS = {
  keys: { name: 'the keys', of: ({ keys }) => `on ${keys} keys` },
  keyType: { name: 'the type of key', of: ({ keyType }) => `with ${keyType} keys` },
  ...Object.fromEntries(
    VARIANT_SETTINGS.map((field) => [
      field,
      { name: VARIANTS[field].name, of: (item: CaseResult) => VARIANTS[field].words(item[field]) },
    ]),
  ),
} as Record<CaseSetting, { name: string; of(item: CaseResult): string }>;

export const describeSettings = (item: CaseResult, settings: readonly CaseSetting[]): string =>
  settings.map((setting) => SETTING_WORDS[setting].of(item)).join(', ');

/** The conditions that are not at their defaults, or nothing. */
export function describeConditions(item: CaseResult): string {
  const varied = CONDITIONS.filter((condition) => item[condition]);
  return describeSettings(item, varied);
}

/** "in the L2 cache", "in L3 or memory" or "in memory". */
export const describeLevel = ({ name, kind }: Level): string =>
  kind === 'cache' ? `in the ${name} cache` : `in ${name}`;

/** "118k u32 keys" */
export function describeKeys({ entries, slots, load, inputs, keyType, keys, valueBytes }: CaseResult): string {
  if (inputs) return `${inputs / 1e6}M inputs`;
  return `${formatCount(entries ?? Math.floor(slots * load))} ${keyType} keys${keys === 'uniform' ? '' : ` from ${keys}`}${valueBytes ? ` and ${valueBytes}-byte values` : ''}`;
}

const shortLoad = (load: number): string => String(Number(load.toFixed(2)));

/** "load 0.45", or "load 0.48 to 0.9": the loads that these tables really had. Empty if one of them does not say. */
export function describeLoadRange(cases: readonly CaseResult[]): string {
  const loads = cases.flatMap((item) => ownLoad(item) ?? []);
  if (loads.length < Math.max(cases.length, 1)) return '';
  return `load ${describeRange(loads, shortLoad)}`;
}

/** How full each table really was: its own load, or else its bytes. Many tables get only the range of their loads. */
export function describeLoads(cases: readonly CaseResult[]): string {
  const own = groupBy(cases, (item) => {
    const bytes = bytesPerEntry(item);
    return describeLoadRange([item]) || (bytes ? `${roughly(bytes)} bytes an entry` : '');
  });
  if (own.size === 1) return [...own.keys()].join();
  if (own.size > 3) return describeLoadRange(cases);
  return [...own].flatMap(([words, same]) => (words ? `${words} in ${list(same.map(tableLabel))}` : [])).join(', ');
}

/** The heading of a group. Its slots and load are named only where every timed table had them. */
export function describeGroup(work: CaseResult, timed: readonly CaseResult[]): string {
  if (timed.every(holdsAskedLoad)) return describeWork(work);
  return [describeWork(work, ['slots', 'load']), describeLoadRange(timed)].filter(Boolean).join(', ');
}

export const describePause = (item: CaseResult): string => `${formatNumber((item.longestPauseNs ?? 0) / 1000)} µs`;

/** What sets apart tables with the same mean time, as the end of a sentence. Empty if nothing does in any of these groups. */
export function describeOtherDifference(groups: readonly (readonly CaseResult[])[]): string {
  const { min, max } = groups.map(unequalPauses).find(Boolean) ?? {};
  if (min && max)
    return `, but the longest pause is ${describePause(min)} in ${tableLabel(min)} and ${describePause(max)} in ${tableLabel(max)}`;
  const sizes = groups.map((group) => extremes(group, 'bytes')).find((each) => each && each.times >= 1.5);
  if (!sizes) return '';
  return `, but ${tableLabel(sizes.max)} takes ${formatRatio(sizes.times)}x the bytes of ${tableLabel(sizes.min)}`;
}

const METRIC_WORDS: Record<GateMetric, [verb: string, what: string]> = {
  time: ['takes', 'as long'],
  probes: ['makes', 'the probes'],
  lines: ['touches', 'the cache lines'],
  bytes: ['takes', 'the bytes'],
  instructions: ['runs', 'the instructions'],
};

/** The size of the largest slowdown among these cases. A count's is given where no time is slower. */
function describeWorst(changes: readonly Change[]): string | undefined {
  const slower = changes
    .filter(({ verdict }) => verdict === 'slower')
    .flatMap(({ id, metrics }) =>
      metrics.flatMap((each) => (each.verdict === 'slower' && each.ratio ? { ...each, id, ratio: each.ratio } : [])),
    );
  const [worst] = byMerit(slower, ({ metric, ratio }) => [metric === 'time', ratio]);
  if (!worst) return undefined;
  const [verb, what] = METRIC_WORDS[worst.metric];
  const size = worst.metric === 'time' ? describeTimes(worst) : `${formatRatio(worst.ratio)}x`;
  return `${slower.every(({ id }) => id === worst.id) ? worst.id : `The worst, ${worst.id},`} ${verb} ${size} ${what}.`;
}

/** "0 of 10 cases are slower. 7 are the same and 3 are inconclusive." A case that was not decided is never passed over. */
export function describeVerdicts(changes: readonly Change[]): string {
  const counts = groupBy(changes, ({ verdict }) => verdict);
  const others = [...counts].flatMap(([verdict, { length }]) => {
    if (verdict === 'slower') return [];
    return `${length} ${length > 1 ? 'are' : 'is'} ${verdict === 'same' ? 'the same' : verdict}`;
  });
  const slower = `${counts.get('slower')?.length ?? 0} of ${plural(changes.length, 'case')} ${changes.length > 1 ? 'are' : 'is'} slower.`;
  return sentences(slower, others.length > 0 && `${listAll(others)}.`, describeWorst(changes));
}

/** The cases that the gate could not compare, under their headings. A lost case is not also called missing. */
export function uncomparedCases({ lost, added, missing, newlyFailing }: GateSummary) {
  return {
    Lost: lost.map(({ id, reason }) => `${id}: ${reason}`),
    Added: added,
    Missing: missing.filter((id) => !lost.some((each) => each.id === id)),
    'Newly failing': newlyFailing,
  };
}
