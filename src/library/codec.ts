// Converts JavaScript keys and values to a kernel's words, and back. A value that does not fit is an error, and is never truncated.
import type { KeyType } from '../keys/key-type.ts';
import type { Kernel, Word } from '../tables/wasm/kernel.ts';
import { stringCodec } from './strings.ts';

export interface Codec {
  toKey(key: unknown): Word;
  fromKey(word: Word): number | bigint | string;
  toValue(value: unknown): Word;
  valueAt(address: number): number | bigint;
  /** Drops the scratch buffer for long keys. Call it after a reset of the kernel, which frees that memory. */
  forget(): void;
}

function u32(role: string, value: unknown): number {
  if (typeof value !== 'number') throw new TypeError(`A u32 ${role} must be a number, not a ${typeof value}.`);
  if (value >>> 0 !== value)
    throw new RangeError(`A u32 ${role} must be a whole number from 0 to 4294967295, not ${value}.`);
  // WebAssembly takes the same bits, and V8 passes a signed integer without allocating a number for it.
  return value | 0;
}

function u64(role: string, value: unknown): bigint {
  if (typeof value !== 'bigint')
    throw new TypeError(`A u64 ${role} must be a bigint, as in 42n, not a ${typeof value}.`);
  if (BigInt.asUintN(64, value) !== value)
    throw new RangeError(`A u64 ${role} must be from 0n to 2n ** 64n - 1n, not ${value}n.`);
  return value;
}

/** `hashSeed` is given for a table of strings that takes their hashes from the codec. */
export function codecFor(keyType: KeyType, kernel: Kernel, memory: WebAssembly.Memory, hashSeed?: number): Codec {
  let bytes = Buffer.from(memory.buffer);
  let words = new Uint32Array(memory.buffer);
  /** Returns a view of the memory that extends to `end`. The kernel may have grown the memory, and an older view keeps its old length. */
  const reaching = (end: number): Buffer => {
    if (end > bytes.length) bytes = Buffer.from(memory.buffer);
    return bytes;
  };

  const narrow = {
    toValue: (value: unknown) => u32('value', value),
    valueAt(address: number) {
      if (address >>> 2 >= words.length) words = new Uint32Array(memory.buffer);
      return words[address >>> 2] as number;
    },
    forget() {},
  };
  if (keyType === 'string') return { ...narrow, ...stringCodec(kernel, reaching, hashSeed) };
  if (keyType === 'u32') return { ...narrow, toKey: (key) => u32('key', key), fromKey: (word) => Number(word) >>> 0 };
  return {
    ...narrow,
    toKey: (key) => u64('key', key),
    fromKey: (word) => BigInt.asUintN(64, BigInt(word)),
    toValue: (value) => u64('value', value),
    valueAt: (address) => reaching((address >>> 0) + 8).readBigUInt64LE(address >>> 0),
  };
}
