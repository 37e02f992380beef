// Converts JavaScript keys and values to a kernel's words, and back. A value that does not fit is an error, and is never truncated.
import type { KeyType } from '../keys/key-type.ts';
import type { Kernel, Word } from '../tables/wasm/kernel.ts';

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

/** UTF-8 would turn every lone surrogate into the same character. A string that has one is stored as UTF-16 after this byte, which never occurs in UTF-8. */
const UTF16_MARK = 0xff;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** A short ASCII key is copied to this buffer in the memory's first page by a plain loop, which is faster than a call to Node's encoder. */
const SHORT = { address: 256, length: 128 };

export function codecFor(keyType: KeyType, kernel: Kernel, memory: WebAssembly.Memory): Codec {
  let bytes = Buffer.from(memory.buffer);
  let words = new Uint32Array(memory.buffer);
  let scratch = { address: 0, capacity: 0 };
  /** Returns a view of the memory that extends to `end`. The kernel may have grown the memory, and an older view keeps its old length. */
  const reaching = (end: number): Buffer => {
    if (end > bytes.length) bytes = Buffer.from(memory.buffer);
    return bytes;
  };
  /** Node cannot read or write text beyond 2 GiB into one buffer, so each record gets a view of its own. */
  const textAt = (address: number, length: number): Buffer =>
    reaching(address + length).subarray(address, address + length);

  const short = new Int32Array(memory.buffer, SHORT.address, SHORT.length / 4 + 2);

  function toRecord(key: unknown): number {
    if (typeof key !== 'string') throw new TypeError(`A string key must be a string, not a ${typeof key}.`);
    const { length } = key;
    if (length > SHORT.length) return toLongRecord(key);
    let seen = 0;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const first = key.charCodeAt(at);
      const second = key.charCodeAt(at + 1);
      const third = key.charCodeAt(at + 2);
      const fourth = key.charCodeAt(at + 3);
      seen |= first | second | third | fourth;
      short[1 + (at >> 2)] = first | (second << 8) | (third << 16) | (fourth << 24);
    }
    let last = 0;
    for (let shift = 0; at < length; at++, shift += 8) {
      seen |= key.charCodeAt(at);
      last |= key.charCodeAt(at) << shift;
    }
    short[1 + (length >> 2)] = last;
    short[0] = length;
    return seen < 128 ? SHORT.address : toLongRecord(key);
  }

  function toLongRecord(key: string): number {
    const encoding = LONE_SURROGATE.test(key) ? 'utf16le' : 'utf8';
    const length = Buffer.byteLength(key, encoding) + Number(encoding === 'utf16le');
    if (4 + length > scratch.capacity)
      scratch = { address: kernel.borrow(2 * length + 64) >>> 0, capacity: 2 * length + 64 };
    const record = textAt(scratch.address, 4 + length);
    record.writeUInt32LE(length);
    record[4] = UTF16_MARK;
    record.write(key, encoding === 'utf8' ? 4 : 5, encoding);
    return scratch.address;
  }

  function fromRecord(word: Word): string {
    const address = Number(word) >>> 0;
    const text = textAt(address + 4, reaching(address + 4).readUInt32LE(address));
    return text[0] === UTF16_MARK ? text.toString('utf16le', 1) : text.toString();
  }

  const narrow = {
    toValue: (value: unknown) => u32('value', value),
    valueAt(address: number) {
      if (address >>> 2 >= words.length) words = new Uint32Array(memory.buffer);
      return words[address >>> 2] as number;
    },
    forget() {
      scratch = { address: 0, capacity: 0 };
    },
  };
  if (keyType === 'string') return { ...narrow, toKey: toRecord, fromKey: fromRecord };
  if (keyType === 'u32') return { ...narrow, toKey: (key) => u32('key', key), fromKey: (word) => Number(word) >>> 0 };
  return {
    ...narrow,
    toKey: (key) => u64('key', key),
    fromKey: (word) => BigInt.asUintN(64, BigInt(word)),
    toValue: (value) => u64('value', value),
    valueAt: (address) => reaching((address >>> 0) + 8).readBigUInt64LE(address >>> 0),
  };
}
