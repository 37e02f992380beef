// A grid's lists, multiplied out into pieces of work.
import { isAbsolute } from 'node:path';
import { named } from '../common/names.ts';
import { nextPowerOfTwo } from '../common/units.ts';
import type { Profile } from '../config/profiles.ts';
import { PATTERNS } from '../keys/patterns.ts';
import { workKey } from '../results/cases.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { isUdb3, UDB3_KEYS, udb3Answer } from '../workloads/udb3.ts';
import type { Case } from './case.ts';
import type { KeyFiles } from './key-files.ts';
import type { Lists } from './options.ts';

export const DEFAULT_TABLES = ['linear', 'quadratic', 'double', 'cuckoo'];

/** A case without its table and hash. */
export interface Work extends Omit<Case, 'id' | 'table' | 'hash'> {
  /** The end of its cases' ids. */
  key: string;
  /** No less than the mean length of a string key; 0 for integers. */
  textBytes: number;
}

type Keys = Pick<Work, 'keyType' | 'keys' | 'slots' | 'load' | 'entries' | 'inputs' | 'textBytes'> & {
  askedLoad?: number;
};

async function keySets(lists: Lists, files: KeyFiles): Promise<Keys[]> {
  const loads = lists.load ?? [0.45];
  const sets: Keys[] = [];
  for (const keys of lists.keys ?? ['uniform']) {
    for (const asked of lists.keyType ?? [undefined]) {
      if (isAbsolute(keys)) {
        const { name, keyType, count, keys: set } = await files.open(keys, asked);
        const textBytes = keyType === 'string' ? Math.ceil((4 * set.wordCount) / count) : 0;
        for (const askedLoad of loads) {
          const slots = nextPowerOfTwo(Math.max(count / askedLoad, 8));
          sets.push({
            keyType,
            keys: name,
            slots,
            load: count / slots,
            entries: count,
            inputs: null,
            textBytes,
            askedLoad,
          });
        }
        continue;
      }
      const keyType = asked ?? 'u32';
      const textBytes = keyType === 'string' ? named('key pattern', keys, PATTERNS).longest : 0;
      for (const slots of lists.slots ?? [2 ** 16]) {
        for (const load of loads)
          sets.push({ keyType, keys, slots, load, entries: Math.floor(slots * load), inputs: null, textBytes });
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

/** `isScaling` puts even one thread on the concurrent kernel, so that a curve over threads is of one code. */
export async function worksOf(lists: Lists, isScaling: boolean, profile: Profile, files: KeyFiles): Promise<Work[]> {
  const works = new Map<string, Work>();
  for (const workload of lists.workload ?? ['hit']) {
    const sets = isUdb3(workload)
      ? (lists.inputs ?? [profile.udb3Inputs]).map((inputs) => udb3Keys(workload, inputs))
      : await keySets(lists, files);
    for (const { askedLoad, ...keys } of sets) {
      for (const threads of lists.threads ?? [1]) {
        const work = { ...keys, workload, threads, concurrent: isScaling || workloadNamed(workload).shared === 'only' };
        if (!works.has(workKey(work))) works.set(workKey(work), { ...work, key: workKey(work, askedLoad) });
      }
    }
  }
  return [...works.values()];
}
