// A grid's lists, multiplied out into pieces of work.

import { isAbsolute } from 'node:path';
import { at, unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { named } from '../common/names.ts';
import { nextPowerOfTwo } from '../common/units.ts';
import type { Profile } from '../config/profiles.ts';
import { STANDARD_INPUT } from '../keys/file/bytes.ts';
import type { KeyType } from '../keys/key-type.ts';
import { keyBytes } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import { LONGEST_COPIED } from '../keys/source.ts';
import { workKey } from '../results/cases.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { TRACE } from '../workloads/trace.ts';
import { answersOf } from '../workloads/trace-answers.ts';
import { isUdb3, UDB3_KEYS, udb3Answer } from '../workloads/udb3.ts';
import type { Case } from './case.ts';
import type { KeyFiles, NamedKeyFile } from './key-files.ts';
import type { Lists } from './options.ts';

export const DEFAULT_TABLES = ['linear', 'quadratic', 'double', 'cuckoo'];
export const WIDE_VALUE_BYTES = 56;

/** A case without its table and hash. */
export interface Work extends Omit<Case, 'id' | 'table' | 'hash'> {
  /** The end of its cases' ids. */
  key: string;
  /** No less than the mean length of a string key; 0 for integers. */
  textBytes: number;
  longTextBytes?: number;
  /** The most entries of each of a trace's maps, where `entries` does not give them. */
  peaks?: Uint32Array;
}

type Keys = Omit<Work, 'key' | 'workload' | 'threads' | 'concurrent'> & { askedLoad?: number };

/** The fewest slots that hold these entries at no more than this load. */
function sized(entries: number, askedLoad: number): Pick<Keys, 'slots' | 'load' | 'entries' | 'inputs' | 'askedLoad'> {
  const slots = nextPowerOfTwo(Math.max(entries / askedLoad, 8));
  return { slots, load: entries / slots, entries, inputs: null, askedLoad };
}

function fileKeys({ name, keyType, count, keys, summary, trace }: NamedKeyFile, loads: readonly number[]): Keys[] {
  let longTextBytes = 0;
  for (let index = 0; keyType === 'string' && index < count; index++) {
    const bytes = 4 * (at(keys.starts, index + 1) - at(keys.starts, index));
    if (bytes > LONGEST_COPIED) longTextBytes += 2.2 * bytes;
  }
  const textBytes = keyType === 'string' ? Math.ceil((4 * at(keys.starts, count)) / count) : 0;
  const entries = summary ? Math.max(summary.mostLive, 1) : count;
  const peaks = trace && (trace.maps > 1 || trace.operands) ? answersOf(trace).peaks : undefined;
  return loads.map((load) => ({
    peaks,
    keyType,
    keys: name,
    ...sized(entries, load),
    textBytes,
    longTextBytes,
    ...(trace && { operations: trace.steps.length }),
  }));
}

function patternKeys(keys: string, keyType: KeyType, lists: Lists, loads: readonly number[]): Keys[] {
  const common = { keyType, keys, textBytes: keyType === 'string' ? named('key pattern', keys, PATTERNS).longest : 0 };
  if (lists.entries)
    return lists.entries.flatMap((entries) =>
      loads.map((load) => ({ ...common, ...sized(entries, load), byEntries: true })),
    );
  return (lists.slots ?? [2 ** 16]).flatMap((slots) =>
    loads.map((load) => ({ ...common, slots, load, entries: Math.floor(slots * load), inputs: null })),
  );
}

async function keySets(lists: Lists, files: KeyFiles, isTrace: boolean): Promise<Keys[]> {
  const loads = lists.load ?? [0.45];
  if (isTrace && !lists.trace)
    throw new InputError('The workload trace replays a log of your own. Name it with --trace FILE.');
  const sets: Keys[] = [];
  for (const keys of (isTrace ? lists.trace : lists.keys) ?? ['uniform']) {
    for (const valueBytes of lists.valueBytes ?? [undefined]) {
      for (const asked of lists.keyType ?? [valueBytes && valueBytes > 4 ? ('u64' as const) : undefined]) {
        const isFile = isAbsolute(keys) || keys === STANDARD_INPUT;
        const own = isFile
          ? fileKeys(await files.open(keys, asked, isTrace), loads)
          : patternKeys(keys, asked ?? 'u32', lists, loads);
        sets.push(
          ...own.map((set) =>
            valueBytes === undefined || valueBytes === keyBytes(set.keyType) ? set : { ...set, valueBytes },
          ),
        );
      }
    }
  }
  return sets;
}

function udb3Keys(workload: string, inputs: number): Keys {
  const entries = udb3Answer(workload, inputs).size;
  const slots = nextPowerOfTwo(entries);
  return { keyType: 'u32', keys: UDB3_KEYS, slots, load: entries / slots, entries, inputs, textBytes: 0 };
}

type Conditions = Pick<Case, 'maps' | 'grown' | 'freshMemory' | 'pressure'>;

/** A condition that makes no difference to a workload is left out of its cases, and of their ids. */
function conditionsOf(lists: Lists, workload: string): Conditions[] {
  const { starts } = workloadNamed(workload);
  const axes: Conditions[][] = [
    (lists.maps ?? [1]).map((maps) => (maps > 1 && workload !== TRACE ? { maps } : {})),
    (lists.grown ?? [false]).map((isOn) => (isOn && starts === 'whole' ? { grown: true } : {})),
    (lists.freshMemory ?? [false]).map((isOn) => (isOn && starts === 'empty' ? { freshMemory: true } : {})),
    (lists.pressure ?? [0]).map((pressure) => (pressure > 0 ? { pressure } : {})),
  ];
  return axes.reduce((all, axis) => all.flatMap((some) => axis.map((more) => ({ ...some, ...more }))));
}

/** `isScaling` puts even one thread on the concurrent kernel, so that a curve over threads is of one code. */
export async function worksOf(lists: Lists, isScaling: boolean, profile: Profile, files: KeyFiles): Promise<Work[]> {
  const works = new Map<string, Work>();
  const asked = lists.workload ?? (lists.trace && !lists.keys ? [] : ['hit']);
  for (const workload of unique([...asked, ...(lists.trace ? [TRACE] : [])])) {
    const sets = isUdb3(workload)
      ? (lists.inputs ?? [profile.udb3Inputs]).map((inputs) => udb3Keys(workload, inputs))
      : await keySets(lists, files, workload === TRACE);
    for (const { askedLoad, ...keys } of sets) {
      const variants = conditionsOf(lists, workload).flatMap((some) =>
        (lists.threads ?? [1]).map((threads) => ({ ...some, threads })),
      );
      for (const variant of variants) {
        const work = {
          ...keys,
          workload,
          ...variant,
          concurrent: isScaling || workloadNamed(workload).shared === 'only',
        };
        if (!works.has(workKey(work))) works.set(workKey(work), { ...work, key: workKey(work, askedLoad) });
      }
    }
  }
  return [...works.values()];
}
