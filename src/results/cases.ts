// Questions about a result's cases. The report's page uses them too, so nothing here needs Node.

import { range } from '../common/collections.ts';
import {
  formatBytes,
  formatCount,
  formatLoad,
  formatNumber,
  formatSize,
  formatSlots,
  plural,
} from '../common/units.ts';
import type { CaseResult, MeasuredCase, Result } from './schema.ts';
import type { Traits } from './traits.ts';

export type Dimensions = Pick<
  CaseResult,
  | 'keyType'
  | 'keys'
  | 'workload'
  | 'slots'
  | 'load'
  | 'threads'
  | 'concurrent'
  | 'inputs'
  | 'valueBytes'
  | 'byEntries'
  | 'maps'
  | 'grown'
  | 'freshMemory'
  | 'pressure'
>;

/** The `hash` of a table that brings its own, and of one that uses none. */
export const OWN_HASH = 'own';
export const NO_HASH = 'none';

export function isMeasured(item: CaseResult): item is MeasuredCase {
  return item.status === 'ok';
}

/**
 * The same for cases that do the same work on the same keys, whatever their table and hash. It ends a
 * case's id. There a key file has the load that was asked for, so that the id outlasts a change to the file.
 */
export function workKey(item: Dimensions, askedLoad?: number): string {
  const entries = item.byEntries ? `n${Math.round(item.slots * item.load)}/` : '';
  const size = item.inputs ?? `${entries}${askedLoad ?? `${formatSlots(item.slots)}/${item.load}`}`;
  const more = [
    item.valueBytes && `v${item.valueBytes}`,
    item.maps && `m${item.maps}`,
    item.grown && 'grown',
    item.freshMemory && 'fresh',
    item.pressure && `p${formatSize(item.pressure)}`,
    item.concurrent && `${item.threads}t`,
  ];
  return [item.keyType, item.keys, item.workload, size, ...more.filter(Boolean)].join('/');
}

/** The parts of a description of work, by the dimension that each is about. */
export function workParts(
  item: Dimensions & { entries?: number | null },
): Record<'workload' | 'entries' | 'keys' | 'slots' | 'load' | 'threads', string> {
  const entries = item.entries ?? Math.floor(item.slots * item.load);
  return {
    workload: [
      item.workload,
      item.grown && 'after growing',
      item.freshMemory && 'in fresh memory',
      item.pressure && `under ${formatBytes(item.pressure)} of cache pressure`,
    ]
      .filter(Boolean)
      .join(' '),
    entries: item.inputs
      ? `${item.inputs / 1e6}M inputs`
      : `${item.byEntries ? formatNumber(entries) : formatCount(entries)} ${entries === 1 ? 'entry' : 'entries'}${item.maps ? ` in each of ${plural(item.maps, 'map')}` : ''}`,
    keys: item.inputs
      ? item.keyType
      : `${item.keyType} ${item.keys} keys${item.valueBytes ? ` with ${item.valueBytes}-byte values` : ''}`,
    slots: item.inputs ? '' : `${formatSlots(item.slots)} slots`,
    load: item.inputs ? '' : `load ${formatLoad(item.load)}`,
    threads: item.concurrent ? `${plural(item.threads, 'thread')} on the concurrent kernel` : '',
  };
}

export type WorkPart = keyof ReturnType<typeof workParts>;

export function describeWork(item: Parameters<typeof workParts>[0], without: readonly WorkPart[] = []): string {
  return Object.entries(workParts(item))
    .flatMap(([part, words]) => (words && !without.includes(part as WorkPart) ? words : []))
    .join(', ');
}

/** The table's name, with the hash where it is not the usual one. */
export function tableLabel(item: Pick<CaseResult, 'table' | 'hash'>): string {
  return ['mix', OWN_HASH, NO_HASH].includes(item.hash) ? item.table : `${item.table} + ${item.hash}`;
}

export function roundIdsOf(item: MeasuredCase): number[] {
  return item.roundIds?.length === item.rounds.length ? item.roundIds : range(item.rounds.length);
}

/** A trace's entries are the most that were live at once, so they go with its peak. */
export function bytesPerEntry(
  item: CaseResult,
  bytes: number | null = item.workload === 'trace' ? item.peakBytes : item.bytes,
): number | null {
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
  const [key, value] = { u32: [4, 4], u64: [8, valueBytes ?? 8] }[keyType] ?? [1, 4];
  // A table may shrink as it is emptied.
  return workload === 'iterate-sparse' ? 0 : (entries ?? 0) * maps * (Number(key) + (isSet ? 0 : Number(value)));
}

/** Undefined for the user's own table, and for a kernel with no special role. */
export function traitsOf({ traits }: Pick<Result, 'traits'>, table: string): Traits | undefined {
  return Object.hasOwn(traits, table) ? traits[table] : undefined;
}

/** True where a built-in table hashes and fetches many keys ahead. */
export function isBatched(result: Pick<Result, 'traits'>, { table, workload, keyType, maps }: CaseResult): boolean {
  const isSingly =
    keyType === 'string' || Boolean(maps) || ['chain', 'iterate', 'iterate-sparse', 'trace'].includes(workload);
  return !isSingly && Boolean(traitsOf(result, table)?.batches);
}

export function casesOf({ cases }: Pick<Result, 'cases'>, suite: Result['suites'][number]): CaseResult[] {
  const ids = new Set(suite.cases);
  return cases.filter((item) => ids.has(item.id));
}
