// Carries a file's keys and misses to each round's process, in a temporary file that has no name:
// it is unlinked at once and passed as a descriptor, so nothing of the keys can be left behind.

import { randomUUID } from 'node:crypto';
import { openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { at, sumOf } from '../../common/collections.ts';
import type { AnyKeyType } from '../key-type.ts';
import type { KeySource, Trace } from '../source.ts';
import type { KeySet } from './key-set.ts';

export interface PackedKeys {
  descriptor: number;
  /** The lengths of the arrays in the file: a `KeySet`'s two, and then a trace's. */
  lengths: number[];
  trace?: Pick<Trace, 'maps' | 'preload' | 'isInterned'>;
}

export function pack(keys: KeySet, keyType: AnyKeyType, trace?: Trace): PackedKeys {
  const path = join(tmpdir(), `hashbench-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  // Integer keys all take as many words, so their offsets need not be stored.
  const starts = keys.starts.subarray(0, keyType === 'string' ? keys.count + 1 : 0);
  const all = [starts, keys.words.subarray(0, keys.wordCount), trace?.keys, trace?.steps, trace?.operands];
  const arrays = all.filter((array) => array !== undefined);
  for (const array of arrays) writeFileSync(descriptor, array);
  const lengths = arrays.map(({ length }) => length);
  return {
    descriptor,
    lengths,
    trace: trace && { maps: trace.maps, preload: trace.preload, isInterned: trace.isInterned },
  };
}

export interface UnpackedKeys {
  starts: Uint32Array;
  words: Uint32Array;
  trace?: Trace;
}

/** Reads the packed keys into shared memory, so that one copy serves all the workers of a process. */
export function unpack({ descriptor, lengths, trace }: PackedKeys): UnpackedKeys {
  const bytes = new Uint8Array(new SharedArrayBuffer(4 * sumOf(lengths, Number)));
  for (let done = 0; done < bytes.length; ) {
    const count = readSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), done);
    if (count === 0) throw new Error('the temporary copy of the keys is cut short');
    done += count;
  }
  const arrays = lengths.map(
    (length, place) => new Uint32Array(bytes.buffer, 4 * sumOf(lengths.slice(0, place), Number), length),
  );
  return {
    starts: at(arrays, 0),
    words: at(arrays, 1),
    trace: trace && { ...trace, keys: at(arrays, 2), steps: at(arrays, 3), operands: arrays[4] },
  };
}

export function fileSource({ starts, words }: UnpackedKeys, keyType: AnyKeyType): KeySource {
  if (keyType === 'u128')
    return { keyType, interchangeable: false, word: (index, place) => words[4 * index + place] as number };
  if (keyType !== 'string') {
    return {
      keyType,
      interchangeable: false,
      low: (index) => words[2 * index] as number,
      high: (index) => words[2 * index + 1] as number,
    };
  }
  const text = new Uint8Array(words.buffer, words.byteOffset);
  const maxBytes = (index: number): number => words[starts[index] as number] as number;
  return {
    keyType,
    interchangeable: false,
    maxBytes,
    write(index, bytes, to) {
      const from = 4 * (starts[index] as number) + 4;
      const length = maxBytes(index);
      for (let i = 0; i < length; i++) bytes[to + i] = text[from + i] as number;
      return to + length;
    },
  };
}
