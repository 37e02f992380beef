// Questions about a result's cases. The report's page uses them too, so nothing here needs Node.

import { formatCount, formatLoad, formatNumber, formatSlots, plural } from '../common/units.ts';
import { toFlagName, type Variants, variantsOf } from './axes.ts';
import type { CaseResult, MeasuredCase, Result } from './schema.ts';
import { type Traits, workloadTraits } from './traits.ts';

export type Dimensions = Variants &
  Pick<
    CaseResult,
    'keyType' | 'keys' | 'workload' | 'slots' | 'load' | 'threads' | 'concurrent' | 'inputs' | 'byEntries'
  >;

/** The `hash` of a table that brings its own, and of one that uses none. */
export const OWN_HASH = 'own';
export const NO_HASH = 'none';

export function isMeasured(item: CaseResult): item is MeasuredCase {
  return item.status === 'ok';
}

/** Stands for the load in a trace's id, since each table sizes itself. */
export const TRACE_LOAD = 'auto';

/**
 * The same for cases that do the same work on the same keys, whatever their table and hash. It ends a
 * case's id. There a key file has the load that was asked for, so that the id outlasts a change to the file.
 */
export function workKey(item: Dimensions, askedLoad?: number): string {
  const entries = item.byEntries ? `n${Math.round(item.slots * item.load)}/` : '';
  const size = item.inputs ?? `${entries}${askedLoad ?? `${formatSlots(item.slots)}/${item.load}`}`;
  const variants = variantsOf(item);
  return [
    item.keyType,
    item.keys,
    item.workload,
    item.workload === 'trace' ? TRACE_LOAD : size,
    ...variants.flatMap(({ id, value, endsId }) => (endsId ? [] : id(value))),
    ...(item.concurrent ? [`${item.threads}t`] : []),
    ...variants.flatMap(({ id, value, endsId }) => (endsId ? id(value) : [])),
  ].join('/');
}

/** The same for cases that differ only in their table and their size, where that was given as slots or as entries. */
export function sizeSweepKey(item: Dimensions & Pick<CaseResult, 'id'>): string {
  return workKey({ ...item, slots: item.byEntries ? 0 : 1, load: askedLoad(item) });
}

/** The load that `workKey` put in this case's id. */
export function askedLoad({ id, keys, workload, load }: Pick<CaseResult, 'id' | 'keys' | 'workload' | 'load'>): number {
  const size = id.split(`/${keys}/${workload}/`).at(-1) ?? '';
  return Number(/^(?:n\d+\/)?([\d.e-]+)(?:\/|$)/.exec(size)?.[1] ?? load);
}

/** The parts of a description of work, by the dimension that each is about. `isShort` leaves out the words that a column's heading can do without. */
export function workParts(
  item: Dimensions & { entries?: number | null },
  { isShort = false } = {},
): Record<'workload' | 'entries' | 'keys' | 'slots' | 'load' | 'threads', string> {
  const entries = item.entries ?? Math.floor(item.slots * item.load);
  const count = `${item.byEntries ? formatNumber(entries) : formatCount(entries)} ${entries === 1 ? 'entry' : 'entries'}`;
  const varied = (part: string, start: string): string =>
    [start, ...variantsOf(item).flatMap(({ after, words, value }) => (after === part ? words(value) : []))].join(' ');
  const isSized = !item.inputs && item.workload !== 'trace';
  const keys = `${item.keyType} ${item.keys}${isShort && !item.valueBytes ? '' : ' keys'}`;
  const threads = `${plural(item.threads, 'thread')}${isShort ? '' : ' on the concurrent kernel'}`;
  return {
    workload: varied('workload', item.workload),
    entries: varied('entries', item.inputs ? `${item.inputs / 1e6}M inputs` : count),
    keys: varied('keys', item.inputs ? item.keyType : keys),
    slots: isSized ? `${formatSlots(item.slots)} slots` : '',
    load: isSized ? `load ${formatLoad(item.load)}` : '',
    threads: item.concurrent ? threads : '',
  };
}

export type WorkPart = keyof ReturnType<typeof workParts>;

export function describeWork(item: Parameters<typeof workParts>[0], without: readonly WorkPart[] = []): string {
  return Object.entries(workParts(item))
    .flatMap(([part, words]) => (words && !without.includes(part as WorkPart) ? words : []))
    .join(', ');
}

/** All that a reader may call a case by: its id, its work in words, and the names of its variants. */
export function searchText(item: CaseResult): string {
  const names = variantsOf(item).flatMap(({ field }) => [field, toFlagName(field)]);
  return [item.id, item.status, describeWork(item, ['entries', 'slots', 'load']), ...names].join(' ');
}

/** The table's name, with the hash where it is not the one that the table usually has. */
export function tableLabel({ table, hash, sameHash }: Pick<CaseResult, 'table' | 'hash' | 'sameHash'>): string {
  return !sameHash && ['mix', OWN_HASH, NO_HASH].includes(hash) ? table : `${table} + ${hash}`;
}

/** A trace's entries are the most that were live at once, so they go with its peak. */
export const heldBytes = (item: CaseResult): number | null => (item.workload === 'trace' ? item.peakBytes : item.bytes);

export function bytesPerEntry(item: CaseResult, bytes = heldBytes(item)): number | null {
  return bytes && item.entries ? bytes / item.entries / (item.maps ?? 1) : null;
}

/** Everything that makes a run exit with 3, as lines to show. */
export function failures(result: Result): string[] {
  return [
    ...result.cases.flatMap((item) => (item.status === 'failed' ? [`${item.id}: ${item.reason}`] : [])),
    ...result.studies.flatMap((study) => (study.status === 'failed' ? [`study ${study.name}: ${study.reason}`] : [])),
    ...result.experiments.flatMap(({ id, holds, checks, claim }) =>
      holds ? [] : [`theorem ${id} does not hold: ${checks.find((check) => !check.holds)?.claim ?? claim}`],
    ),
  ];
}

/** What the keys and values alone take; a string counts as 1 byte. */
export function payloadBytes({ entries, keyType, valueBytes, maps = 1, isSet, workload }: CaseResult): number {
  const [key, value] = { u32: [4, 4], u64: [8, 8], u128: [16, 8] }[keyType] ?? [1, 4];
  if (workloadTraits({ workload }).isEmptied) return 0;
  return (entries ?? 0) * maps * (Number(key) + (isSet ? 0 : (valueBytes ?? Number(value))));
}

/** Undefined for the user's own table, and for a kernel with no special role. */
export function traitsOf({ traits }: Pick<Result, 'traits'>, table: string): Traits | undefined {
  return Object.hasOwn(traits, table) ? traits[table] : undefined;
}

/** True where a built-in table hashes and fetches many keys ahead. */
export function isBatched(result: Pick<Result, 'traits'>, item: CaseResult): boolean {
  const isSingly = item.keyType === 'string' || item.maps || workloadTraits(item).isUnbatched;
  return !isSingly && Boolean(traitsOf(result, item.table)?.batches);
}

export function casesOf({ cases }: Pick<Result, 'cases'>, suite: Result['suites'][number]): CaseResult[] {
  const ids = new Set(suite.cases);
  return cases.filter((item) => ids.has(item.id));
}
