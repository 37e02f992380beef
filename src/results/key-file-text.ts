import { splitIntoGroups } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import type { LeftOut } from './key-file-schema.ts';
import type { Result } from './schema.ts';

type KeyFile = Result['keyFiles'][number];

/** Returns a phrase for each thing that a trace does. `distinct` describes its keys. */
function describeTrace(trace: NonNullable<KeyFile['trace']>, distinct: string): string[] {
  const share = (part: number, whole: number): string => `${Number(((100 * part) / whole).toFixed(1))}%`;
  const sizes = (trace.values ?? []).flatMap(({ bytes }) => bytes || []);
  return [
    `${plural(trace.operations, 'operation')} on ${distinct}${trace.maps > 1 ? ` in ${plural(trace.maps, 'map')}` : ''}`,
    ...(trace.preload ? [`the first ${trace.preload.toLocaleString('en-US')} not timed`] : []),
    (['gets', 'sets', 'deletes'] as const).map((kind) => `${share(trace[kind], trace.operations)} ${kind}`).join(', '),
    ...(trace.clears || trace.iterations
      ? [`${plural(trace.clears, 'clear')}, ${plural(trace.iterations, 'iteration')}`]
      : []),
    ...(trace.firsts ? [`${plural(trace.firsts, 'operation')} on a map's first entry`] : []),
    ...(trace.reserves ? [plural(trace.reserves, 'reserve')] : []),
    ...(trace.drops ? [`${plural(trace.drops, 'map')} destroyed`] : []),
    ...(trace.copies ? [`${plural(trace.copies, 'map')} copied`] : []),
    ...(trace.shrinks ? [plural(trace.shrinks, 'shrink')] : []),
    ...(sizes.length > 0 ? [`values of ${sizes.join(', ')} bytes`] : []),
    ...(trace.gets > 0 ? [`a hit rate of ${share(trace.hits, trace.gets)}`] : []),
    `at most ${plural(trace.mostLive, 'key')} live`,
  ];
}

export function describeKeyFile({ name, keys, keyType, duplicates, notes, trace }: KeyFile): string {
  const distinct = plural(keys, `distinct ${keyType} key`);
  const facts = trace ? describeTrace(trace, distinct) : [`${distinct}, ${plural(duplicates, 'duplicate')}`];
  return `${name}: ${[...facts, ...notes].join('; ')}.`;
}

/** A case, or the gate's summary of several. */
export interface Replayed {
  leftOut?: LeftOut[];
}

/** Each kind of work that any of these lack, once. */
export const leftOutOf = (replays: readonly Replayed[]): LeftOut[] =>
  splitIntoGroups(
    replays.flatMap(({ leftOut = [] }) => leftOut),
    ({ what }) => what,
  ).map(([first]) => first);
