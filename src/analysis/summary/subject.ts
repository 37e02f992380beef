// What a run is about: which tables, and which of their cases a summary should speak of first.
import { groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { CONDITIONS, isAtDefault, VARIANT_SETTINGS } from '../../results/axes.ts';
import { isMeasured, OWN_HASH, sizeSweepKey, tableLabel, traitsOf, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { JAVASCRIPT_TABLES } from '../../results/traits.ts';
import { schemeLabel } from './forms.ts';
import { isReference } from './ranking.ts';

export { CONDITIONS };
export type Condition = (typeof CONDITIONS)[number];

/** What a run may vary besides the tables, the workload and the size. */
export const CASE_SETTINGS = ['keys', 'keyType', ...VARIANT_SETTINGS] as const;
export type CaseSetting = (typeof CASE_SETTINGS)[number];

export const isPlain = (item: CaseResult): boolean => CONDITIONS.every((condition) => isAtDefault(item, condition));

/** The plain cases, unless the run timed none. */
export function typicalCases(cases: readonly CaseResult[]): readonly CaseResult[] {
  return cases.some((item) => isMeasured(item) && isPlain(item)) ? cases.filter(isPlain) : cases;
}

export function isOwnTable({ tables }: Result, { table }: CaseResult): boolean {
  return tables.some(({ name, argument }) => name === table && argument !== name);
}

/** The conditions that are not at their defaults in this case, and those in which the run varies its work. */
export function tellingConditions({ cases }: Result, item: CaseResult): Condition[] {
  const plain = Object.fromEntries(CONDITIONS.map((condition) => [condition, undefined]));
  const key = workKey({ ...item, ...plain });
  const alike = cases.filter((other) => !isPlain(other) && workKey({ ...other, ...plain }) === key);
  return CONDITIONS.filter((condition) => [item, ...alike].some((each) => each[condition]));
}

/** True for the user's key file or trace. */
export const hasOwnKeys = ({ keyFiles }: Result, { keys }: CaseResult): boolean =>
  keyFiles.some(({ name }) => name === keys);

/** True for the user's own table, and for the reference. */
export const isAskedAbout = (result: Result, item: CaseResult): boolean =>
  isOwnTable(result, item) || isReference(item, result.run.reference);

export const isScheme = (result: Result, { table }: CaseResult): boolean =>
  traitsOf(result, table)?.role === 'textbook';

/** True for a table that is called from JavaScript. A compiled table has a compiler, and a ready library a file name of its kind. */
export function isJavaScript({ tables }: Result, { table }: CaseResult): boolean {
  const record = tables.find(({ name }) => name === table);
  const isScript = record && !record.compiler && /\.[cm]?[jt]s(@|$)/.test(record.argument);
  return isScript || JAVASCRIPT_TABLES.includes(record?.argument ?? table);
}

export const isLoggedInJavaScript = ({ keyFiles }: Result, { keys }: CaseResult): boolean =>
  keyFiles.some(({ name, trace }) => name === keys && trace?.language === 'javascript');

/** True on a JavaScript program's trace for a table that the program cannot use, if the run compares two that it can. */
export function isOutOfReach(result: Result, item: CaseResult): boolean {
  if (!isLoggedInJavaScript(result, item) || isJavaScript(result, item)) return false;
  const usable = result.cases.filter(
    (other) => other.keys === item.keys && isMeasured(other) && isJavaScript(result, other),
  );
  return unique(usable.map(tableLabel)).length > 1;
}

/** The load that the table really had. Null for one that sizes itself and does not say how. */
export const ownLoad = ({ realLoad, hash, load, workload }: CaseResult): number | null =>
  realLoad ?? (hash === OWN_HASH || workload === 'trace' ? null : load);

/** True unless a table chose another load than the one that was asked for. */
export const holdsAskedLoad = (item: CaseResult): boolean => Math.abs((ownLoad(item) ?? -1) - item.load) < 0.01;

/** The cases of the tables that were asked about, and of those in at least half as many groups as any, in all their forms. */
export function mainCases(result: Result, cases: readonly CaseResult[] = result.cases): CaseResult[] {
  const byLabel = groupBy(typicalCases(cases), tableLabel);
  const max = Math.max(...[...byLabel.values()].map((own) => own.length));
  const isCommon = (item: CaseResult): boolean =>
    [tableLabel(item), schemeLabel(result, item)].some((label) => 2 * (byLabel.get(label)?.length ?? 0) >= max);
  return cases.filter((item) => (isCommon(item) && !isOutOfReach(result, item)) || isAskedAbout(result, item));
}

/** The best first. Each figure of merit decides only where those before it are equal. */
export function byMerit<Item>(items: readonly Item[], meritOf: (item: Item) => (number | boolean)[]): Item[] {
  return items
    .map((item) => ({ item, merit: meritOf(item).map(Number) }))
    .sort((left, right) => right.merit.map((value, index) => value - (left.merit[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ item }) => item);
}

export type SweepAxis = 'slots' | 'load' | 'threads' | 'entries' | 'maps';

/** Cases that differ only in their table and along the axis. */
export function groupIntoSweeps<Item extends CaseResult>(cases: readonly Item[], axis: SweepAxis): Item[][] {
  const without = axis === 'entries' ? { slots: 1, load: 1 } : { [axis]: 1 };
  return splitIntoGroups(cases, (item) => workKey({ ...item, ...without }));
}

/** For a case that was not weighed: by its table's bytes at the nearest size among `others`, or else what its slots would take. */
export function estimateTableBytes(item: CaseResult, others: readonly CaseResult[] = []): number {
  if (item.bytes) return item.bytes;
  const sweep = sizeSweepKey(item);
  const weighed = others.filter((other) => other.bytes && other.table === item.table && sizeSweepKey(other) === sweep);
  const [nearest] = byMerit(weighed, ({ slots }) => [-Math.abs(Math.log(slots / item.slots))]);
  if (nearest?.bytes) return Math.round((nearest.bytes * item.slots) / nearest.slots);
  return item.slots * ({ u64: 16, u128: 24 }[item.keyType] ?? 8) * (item.maps ?? 1);
}

export interface Sweep {
  axis: SweepAxis;
  cases: CaseResult[];
  /** The timed cases at each point, in rising order. */
  points: [MeasuredCase, ...MeasuredCase[]][];
}

/** Those with two points or more, each without the tables that other suites added at a few of its points. */
export function sweepsAlong(result: Result, cases: readonly CaseResult[], axis: SweepAxis): Sweep[] {
  return groupIntoSweeps(cases, axis).flatMap((all) => {
    const places = unique(all.map((item) => item[axis])).length;
    const byLabel = groupBy(all, tableLabel);
    const kept = all.filter(
      (item) => 2 * (byLabel.get(tableLabel(item))?.length ?? 0) > places || isAskedAbout(result, item),
    );
    const timed = kept.filter(isMeasured).sort((left, right) => (left[axis] ?? 0) - (right[axis] ?? 0));
    const points = splitIntoGroups(timed, (item) => item[axis]);
    return points.length > 1 ? { axis, cases: kept, points } : [];
  });
}

/** The sweeps over the number of maps, those of hits on the largest maps first. */
export function mapSweeps(result: Result): Sweep[] {
  const sweeps = result.cases.some((item) => item.maps) ? sweepsAlong(result, result.cases, 'maps') : [];
  return byMerit(sweeps, ({ cases: [item] }) => [item?.workload === 'hit', item?.entries ?? 0]);
}

/** The typical cases, without the single small map with which a sweep over maps begins. */
export function oneTableCases(result: Result): CaseResult[] {
  const ofMaps = new Set(mapSweeps(result).flatMap((sweep) => sweep.cases));
  return typicalCases(result.cases).filter((item) => !ofMaps.has(item));
}

/** The sweep over size, or over load, that says most about the run's subject. Hits show the caches best, and misses the load. */
export function leadingSweep(result: Result, over: 'size' | 'load'): Sweep | undefined {
  const typical = oneTableCases(result).filter((item) => !item.inputs && !item.concurrent);
  const own = typical.filter((item) => hasOwnKeys(result, item));
  const cases = own.length > 0 ? own : typical;
  const byEntries = cases.filter((item) => item.byEntries);
  const bySlots = cases.filter((item) => !item.byEntries);
  const sweeps =
    over === 'load'
      ? sweepsAlong(result, bySlots, 'load')
      : [...sweepsAlong(result, bySlots, 'slots'), ...sweepsAlong(result, byEntries, 'entries')];
  const [best] = byMerit(sweeps, ({ cases: all, points }) => [
    points.length > 2,
    all.some((item) => isMeasured(item) && isAskedAbout(result, item)),
    all[0]?.workload === (over === 'size' ? 'hit' : 'miss'),
    unique(all.filter((item) => isScheme(result, item)).map((item) => item.table)).length,
    points.length,
  ]);
  // Two points of many groups are suites that happen to meet, as a million keys do the default size.
  const isCoincidence = best?.points.length === 2 && result.suites.length > 1;
  return isCoincidence ? undefined : best;
}

/** Of the textbook's schemes in a group, the ones for which it predicts the most probes and the fewest. */
export function probeExtremes(
  result: Result,
  group: readonly MeasuredCase[],
): [max: MeasuredCase, min: MeasuredCase] | undefined {
  const predicted = group.filter(
    (item) => isScheme(result, item) && !traitsOf(result, item.table)?.formOf && item.probes?.expected,
  );
  const schemes = byMerit(predicted, (item) => [item.probes?.expected ?? 0]);
  const [max] = schemes;
  const min = schemes.findLast((item) => item.hash === max?.hash);
  return max && min && max.table !== min.table ? [max, min] : undefined;
}
