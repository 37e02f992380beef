// A grid's lists, multiplied out into pieces of work.

import { basename, isAbsolute } from 'node:path';
import { at, unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { named } from '../common/names.ts';
import { nextPowerOfTwo } from '../common/units.ts';
import type { Profile } from '../config/profiles.ts';
import { STANDARD_INPUT } from '../keys/files/bytes.ts';
import { type AnyKeyType, defaultValueBytes } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import { LONGEST_COPIED } from '../keys/source.ts';
import {
  AXES,
  type AxisContext,
  type AxisName,
  appliesTo,
  CONDITIONS,
  namesOf,
  TRACE_AXES,
  type Variants,
} from '../results/axes.ts';
import { workKey } from '../results/cases.ts';
import { JAVASCRIPT_TABLES } from '../results/traits.ts';
import { TWINS } from '../tables/peers.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { TRACE } from '../workloads/trace.ts';
import { computeTraceAnswers } from '../workloads/trace-answers.ts';
import { isUdb3, UDB3_KEYS, udb3Answer } from '../workloads/udb3.ts';
import type { Case } from './case.ts';
import { hasOwnHash } from './hashes.ts';
import type { KeyFiles, NamedKeyFile } from './key-files.ts';
import type { Lists, Options } from './options.ts';
import type { PlannedTable } from './planned-table.ts';
import { listLeftOut, loggedValueBytes, paysForPages } from './trace-settings.ts';

/** A case without its table and hash. */
export interface Work extends Omit<Case, 'id' | 'table' | 'hash' | 'hashFile' | 'sameHash'> {
  /** The end of its cases' ids. */
  key: string;
  /** No less than the mean length of a string key; 0 for integers. */
  textBytes: number;
  longTextBytes?: number;
  /** The most entries of each of a trace's maps, where `entries` does not give them. */
  peaks?: Uint32Array;
  /** How many maps a trace makes, with those that take the place of others. */
  mapsMade?: number;
}

type KeySetSpec = Omit<Work, 'key' | 'workload' | 'threads' | 'concurrent'> & { askedLoad?: number };

/** The fewest slots that hold these entries at no more than this load. */
function sizeForLoad(
  entries: number,
  askedLoad: number,
): Pick<KeySetSpec, 'slots' | 'load' | 'entries' | 'inputs' | 'askedLoad'> {
  const slots = nextPowerOfTwo(Math.max(entries / askedLoad, 8));
  return { slots, load: entries / slots, entries, inputs: null, askedLoad };
}

function fileKeys(
  { name, keyType, count, keys, summary, trace }: NamedKeyFile,
  loads: readonly number[],
): KeySetSpec[] {
  let longTextBytes = 0;
  for (let index = 0; keyType === 'string' && index < count; index++) {
    const bytes = 4 * (at(keys.starts, index + 1) - at(keys.starts, index));
    if (bytes > LONGEST_COPIED) longTextBytes += 2.2 * bytes;
  }
  const textBytes = keyType === 'string' ? Math.ceil((4 * at(keys.starts, count)) / count) : 0;
  const entries = summary ? Math.max(summary.mostLive, 1) : count;
  const peaks = trace && (trace.maps > 1 || trace.operands) ? computeTraceAnswers(trace).peaks : undefined;
  return loads.map((load) => ({
    peaks,
    mapsMade: summary && summary.maps + summary.drops + summary.copies,
    keyType,
    keys: name,
    ...sizeForLoad(entries, load),
    textBytes,
    longTextBytes,
    ...(trace && { operations: trace.steps.length }),
  }));
}

/** The values that an axis takes: those that were given, or else its default. */
export const axisValues = <Name extends keyof Lists>(lists: Lists, name: Name): NonNullable<Lists[Name]> =>
  lists[name] ?? ([AXES[name].defaultValue] as NonNullable<Lists[Name]>);

function patternKeys(keys: string, keyType: AnyKeyType, lists: Lists, loads: readonly number[]): KeySetSpec[] {
  const common = { keyType, keys, textBytes: keyType === 'string' ? named('key pattern', keys, PATTERNS).longest : 0 };
  if (lists.entries)
    return lists.entries.flatMap((entries) =>
      loads.map((load) => ({ ...common, ...sizeForLoad(entries, load), byEntries: true })),
    );
  return axisValues(lists, 'slots').flatMap((slots) =>
    loads.map((load) => ({ ...common, slots, load, entries: Math.floor(slots * load), inputs: null })),
  );
}

async function planKeySets(
  keys: string,
  lists: Lists,
  { files, namedTables }: Context,
  { hasFile, workload }: AxisContext,
): Promise<KeySetSpec[]> {
  const loads = axisValues(lists, 'load');
  const sets: KeySetSpec[] = [];
  for (const askedBytes of lists.valueBytes ?? [undefined]) {
    for (const asked of lists.keyType ?? [undefined]) {
      // Large values go with u64 keys, unless the user or the file has another type.
      const preferred = asked ?? (askedBytes && askedBytes > 4 ? 'u64' : undefined);
      const open = (keyType?: AnyKeyType): Promise<NamedKeyFile> => files.open(keys, keyType, workload === TRACE);
      const openPreferred = (): Promise<NamedKeyFile> =>
        preferred === asked ? open(asked) : open(preferred).catch(() => open());
      const file = hasFile ? await openPreferred() : undefined;
      const valueBytes = askedBytes ?? (file && loggedValueBytes(file, namedTables));
      const isFresh = file && !lists.freshMemory && paysForPages(file, namedTables);
      const leftOut = file ? listLeftOut(file, valueBytes) : [];
      for (const set of file ? fileKeys(file, loads) : patternKeys(keys, preferred ?? 'u32', lists, loads)) {
        const isDefault = valueBytes === undefined || valueBytes === defaultValueBytes(set.keyType);
        sets.push({
          ...set,
          ...(!isDefault && { valueBytes }),
          ...(leftOut.length > 0 && { leftOut }),
          ...(isFresh && { freshMemory: true }),
        });
      }
    }
  }
  return sets;
}

function udb3Keys(workload: string, inputs: number): KeySetSpec {
  const entries = udb3Answer(workload, inputs).size;
  const slots = nextPowerOfTwo(entries);
  return { keyType: 'u32', keys: UDB3_KEYS, slots, load: entries / slots, entries, inputs, textBytes: 0 };
}

/** Every combination of the conditions, the threads, and the flags that change a trace. */
function variantsFor(lists: Options, runPages: string): (Variants & Pick<Case, 'threads'>)[] {
  let all = [{ threads: 1 }];
  for (const name of [...CONDITIONS, ...namesOf(TRACE_AXES), 'threads' as const]) {
    const values = [lists[name] ?? AXES[name].defaultValue].flat();
    // Beside another page size, the default one is named too.
    const isUnnamed = (value: unknown): boolean =>
      name === 'pages' ? String(values) === runPages && values.length === 1 : value === AXES[name].defaultValue;
    all = all.flatMap((some) => values.map((value) => (isUnnamed(value) ? some : { ...some, [name]: value })));
  }
  return all;
}

/** Leaves out the axes that were given and make no difference to this work, and tells `onUnused` of each. */
function withoutUnusedAxes(given: Options, task: AxisContext, onUnused: (name: AxisName) => void): Options {
  const lists = { ...given };
  for (const name of namesOf(AXES).filter((each) => given[each] !== undefined && !appliesTo(each, task))) {
    onUnused(name);
    lists[name] = undefined;
  }
  return lists;
}

interface Context {
  /** Puts even one thread on the concurrent kernel, so that a curve over threads is of one code. */
  isScaling: boolean;
  profile: Profile;
  /** The page size of the cases that name none. */
  pages: string;
  files: KeyFiles;
  /** The tables that were asked for, if any were. */
  namedTables?: readonly PlannedTable[];
  /** Is told of each axis that makes no difference to some work, and so is left out of its cases and their ids. */
  leaveOut(name: AxisName, work: string): void;
}

export async function expandGrid(given: Options, context: Context): Promise<Work[]> {
  const { isScaling, profile, pages, leaveOut } = context;
  const works = new Map<string, Work>();
  const asked = given.trace && !given.keys ? (given.workload ?? []) : axisValues(given, 'workload');
  for (const workload of unique([...asked, ...(given.trace ? [TRACE] : [])])) {
    const { starts, shared, needs } = workloadNamed(workload);
    const sources = workload === TRACE ? given.trace : axisValues(given, 'keys');
    if (!sources) throw new InputError('The workload trace replays a log of your own. Name it with --trace FILE.');
    for (const source of sources) {
      const hasFile = isAbsolute(source) || source === STANDARD_INPUT;
      const task = { workload, starts, hasFile, isUdb3: isUdb3(workload) };
      const words = hasFile ? `${workload} on ${basename(source)}` : workload;
      const lists = withoutUnusedAxes(given, task, (name) => leaveOut(name, words));
      const sets = task.isUdb3
        ? (lists.inputs ?? [profile.udb3Inputs]).map((inputs) => udb3Keys(workload, inputs))
        : await planKeySets(source, lists, context, task);
      for (const { askedLoad, ...keys } of sets) {
        const { keyType } = keys;
        const own = withoutUnusedAxes(lists, { ...task, keyType }, (name) => leaveOut(name, `${keyType} keys`));
        for (const variant of variantsFor(own, pages)) {
          const work = { ...keys, workload, ...variant, concurrent: isScaling || shared === 'only' };
          // Where the entries are given and the table grows, every load is the same work.
          const isGrowing = askedLoad && ((needs === 'growth' && starts === 'empty') || work.grown);
          if (isGrowing && askedLoad !== axisValues(lists, 'load')[0]) leaveOut('load', `${workload} from empty`);
          else if (!works.has(workKey(work))) works.set(workKey(work), { ...work, key: workKey(work, askedLoad) });
        }
      }
    }
  }
  return [...works.values()];
}

/** A logger cannot see whether a program's strings had just been made, so each replay of strings is done with fresh keys too. */
export function freshReplays(works: readonly Work[]): Work[] {
  return works
    .filter(({ workload, keyType }) => workload === TRACE && keyType === 'string')
    .map((work) => ({ ...work, freshKeys: true, key: workKey({ ...work, freshKeys: true }) }));
}

/** The tables to run where none is named: the kernels, unless they could not do what is asked. */
export function defaultTables(lists: Lists, works: readonly Work[], files: KeyFiles): string[] {
  if (lists.maxLoad) return ['std', 'dense', 'tsl-robin'];
  const isForC = ({ keyType, valueBytes = 0 }: Work): boolean =>
    keyType === 'u128' || (valueBytes > 8 && valueBytes !== 56);
  if (hasOwnHash(lists) || works.some(isForC)) return TWINS;
  const forFreshKeys = works.some(({ freshKeys }) => freshKeys) ? JAVASCRIPT_TABLES : undefined;
  return files.javascriptTables() ?? forFreshKeys ?? String(AXES.table.defaultValue).split(',');
}
