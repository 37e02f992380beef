// Carries a file's keys and misses to each round's process, in a temporary file that has no name:
// it is unlinked at once and passed as a descriptor, so nothing of the keys can be left behind.

import { randomUUID } from 'node:crypto';
import { openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { AnyKeyType } from '../key-type.ts';
import type { KeySource, Trace } from '../source.ts';
import type { KeySet } from './key-set.ts';

export interface PackedKeys {
  descriptor: number;
  /** The lengths of a `KeySet`'s two arrays, and of a trace. */
  starts: number;
  words: number;
  trace?: Pick<Trace, 'maps' | 'preload'> & { length: number; operands: number };
}

export function pack(keys: KeySet, keyType: AnyKeyType, trace?: Trace): PackedKeys {
  const path = join(tmpdir(), `hashbench-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  // Integer keys all take as many words, so their offsets need not be stored.
  const starts = keyType === 'string' ? keys.count + 1 : 0;
  writeFileSync(descriptor, keys.starts.subarray(0, starts));
  writeFileSync(descriptor, keys.words.subarray(0, keys.wordCount));
  const packed = { descriptor, starts, words: keys.wordCount };
  if (!trace) return packed;
  const { steps, operands = new Uint32Array(), maps, preload } = trace;
  for (const array of [trace.keys, steps, operands]) writeFileSync(descriptor, array);
  return { ...packed, trace: { length: steps.length, operands: operands.length, maps, preload } };
}

export interface UnpackedKeys {
  starts: Uint32Array;
  words: Uint32Array;
  trace?: Trace;
}

/** Reads the packed keys into shared memory, so that one copy serves all the workers of a process. */
export function unpack({ descriptor, starts, words, trace }: PackedKeys): UnpackedKeys {
  const bytes = new Uint8Array(
    new SharedArrayBuffer(4 * (starts + words + (trace ? 2 * trace.length + trace.operands : 0))),
  );
  for (let done = 0; done < bytes.length; ) {
    const count = readSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), done);
    if (count === 0) throw new Error('the temporary copy of the keys is cut short');
    done += count;
  }
  return {
    starts: new Uint32Array(bytes.buffer, 0, starts),
    words: new Uint32Array(bytes.buffer, 4 * starts, words),
    trace: trace && {
      ...trace,
      keys: new Uint32Array(bytes.buffer, 4 * (starts + words), trace.length),
      steps: new Uint32Array(bytes.buffer, 4 * (starts + words + trace.length), trace.length),
      operands: trace.operands ? new Uint32Array(bytes.buffer, 4 * (starts + words + 2 * trace.length)) : undefined,
    },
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
  const room = (index: number): number => words[starts[index] as number] as number;
  return {
    keyType,
    interchangeable: false,
    room,
    write(index, bytes, at) {
      const from = 4 * (starts[index] as number) + 4;
      const length = room(index);
      for (let i = 0; i < length; i++) bytes[at + i] = text[from + i] as number;
      return at + length;
    },
  };
}
