// Questions about a result's cases. The report's page uses them too, so nothing here needs Node.
import { formatLoad, formatSlots, plural } from '../common/units.ts';
import type { CaseResult, Change, MeasuredCase, Result } from './schema.ts';

type Dimensions = Pick<
  CaseResult,
  'keyType' | 'keys' | 'workload' | 'slots' | 'load' | 'threads' | 'concurrent' | 'inputs'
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
  const size = item.inputs ?? askedLoad ?? `${formatSlots(item.slots)}/${item.load}`;
  return `${item.keyType}/${item.keys}/${item.workload}/${size}${item.concurrent ? `/${item.threads}t` : ''}`;
}

export function describeWork(item: Dimensions): string {
  const size = item.inputs
    ? `${item.inputs / 1e6}M inputs`
    : `${item.keys} keys, ${formatSlots(item.slots)} slots, load ${formatLoad(item.load)}`;
  const threads = item.concurrent ? `, ${plural(item.threads, 'thread')} on the concurrent kernel` : '';
  return `${item.workload}, ${item.keyType} ${size}${threads}`;
}

export function describeRatio({ ratio, low, high }: Change): string {
  return `${ratio?.toFixed(3) ?? '-'}${low && high ? ` (${low.toFixed(3)} to ${high.toFixed(3)})` : ''}`;
}

export function describeKeyFile({ name, keys, keyType, duplicates, notes }: Result['keyFiles'][number]): string {
  return `${name}: ${[`${plural(keys, `distinct ${keyType} key`)}, ${plural(duplicates, 'duplicate')}`, ...notes].join('; ')}.`;
}

/** The table's name, with the hash where it is not the usual one. */
export function tableLabel(item: Pick<CaseResult, 'table' | 'hash'>): string {
  return ['mix', OWN_HASH, NO_HASH].includes(item.hash) ? item.table : `${item.table} + ${item.hash}`;
}

export function bytesPerEntry(item: CaseResult, bytes: number | null = item.bytes): number | null {
  return bytes && item.entries ? bytes / item.entries : null;
}

/** Everything that makes a run exit with 3, as lines to show. */
export function failures(result: Result): string[] {
  return [
    ...result.cases.flatMap((item) => (item.status === 'failed' ? [`${item.id}: ${item.reason}`] : [])),
    ...result.studies.flatMap((study) => (study.status === 'failed' ? [`study ${study.name}: ${study.reason}`] : [])),
  ];
}
