// Passes strings to a kernel as records, and reads them back. A record is its length in bytes as a u32, and then the bytes.
// In a prehashed table, the bytes start with a word for the key's hash (src/tables/kernels/hashes/prehashed.ts).
import { Random, scramble } from '../common/random.ts';
import type { Kernel, Word } from '../tables/wasm/kernel.ts';

/** UTF-8 would turn every lone surrogate into the same character. A string that has one is stored as UTF-16 after this byte, which never occurs in UTF-8. */
const UTF16_MARK = 0xff;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Most keys are written to this part of the memory's first page. A character takes at most 3 bytes of it. */
const STAGE = { address: 256, characters: 8192 };
/** Up to this length, a loop copies an ASCII key faster than a call to Node's encoder does. */
const SHORT = 48;

const encoder = new TextEncoder();

export interface StringCodec {
  toKey(key: unknown): number;
  fromKey(word: Word): string;
  /** Drops the scratch buffer for long keys. Call it after a reset of the kernel, which frees that memory. */
  forget(): void;
}

/** `seed` is given for a prehashed table. `reaching` returns a view of the memory that extends to an address. */
export function stringCodec(kernel: Kernel, reaching: (end: number) => Buffer, seed?: number): StringCodec {
  const hashBytes = seed === undefined ? 0 : 4;
  const { buffer } = reaching(0);
  const head = new Int32Array(buffer, STAGE.address, 2);
  const words = new Int32Array(buffer, STAGE.address + 4 + hashBytes, SHORT / 4 + 1);
  const staged = new Uint8Array(buffer, words.byteOffset, 3 * STAGE.characters);
  const random = new Random(seed ?? 0, 'strings');
  const factors = Int32Array.from({ length: SHORT / 2 + 2 }, () => random.word());
  const lengthFactor = random.word() | 0;
  let scratch = { address: 0, capacity: 0 };

  /** Node cannot read or write text beyond 2 GiB into one buffer, so each record gets a view of its own. */
  const textAt = (address: number, length: number): Buffer =>
    reaching(address + length).subarray(address, address + length);

  /**
   * Reading a string's characters is most of the cost, so the key is hashed in the same loop, and the kernel need not go over it
   * again. The hash is multilinear: each pair of characters has a random factor of its own.
   */
  function toKey(key: unknown): number {
    if (typeof key !== 'string') throw new TypeError(`A string key must be a string, not a ${typeof key}.`);
    const { length } = key;
    if (length > SHORT) return toEncodedKey(key);
    let seen = 0;
    let sum = Math.imul(length, lengthFactor);
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const first = key.charCodeAt(at);
      const second = key.charCodeAt(at + 1);
      const third = key.charCodeAt(at + 2);
      const fourth = key.charCodeAt(at + 3);
      const low = first | (second << 8);
      const high = third | (fourth << 8);
      seen |= first | second | third | fourth;
      words[at >> 2] = low | (high << 16);
      sum = (sum + Math.imul(low, factors[at >> 1] as number) + Math.imul(high, factors[(at >> 1) + 1] as number)) | 0;
    }
    let last = 0;
    for (let place = at; place < length; place++) {
      const character = key.charCodeAt(place);
      seen |= character;
      last |= character << (8 * (place - at));
    }
    if (seen >= 128) return toEncodedKey(key);
    words[at >> 2] = last;
    sum +=
      Math.imul(last & 0xffff, factors[at >> 1] as number) + Math.imul(last >> 16, factors[(at >> 1) + 1] as number);
    head[0] = hashBytes + length;
    if (hashBytes > 0) head[1] = scramble(sum | 0);
    return STAGE.address;
  }

  function toEncodedKey(key: string): number {
    if (key.length > STAGE.characters) return toScratchKey(key);
    const { written } = encoder.encodeInto(key, staged);
    if (written > key.length && LONE_SURROGATE.test(key)) return toScratchKey(key);
    head[0] = hashBytes + written;
    if (hashBytes > 0) head[1] = 0;
    return STAGE.address;
  }

  function toScratchKey(key: string): number {
    const encoding = LONE_SURROGATE.test(key) ? 'utf16le' : 'utf8';
    const marks = Number(encoding === 'utf16le');
    const length = hashBytes + marks + Buffer.byteLength(key, encoding);
    if (4 + length > scratch.capacity)
      scratch = { address: kernel.borrow(2 * length + 64) >>> 0, capacity: 2 * length + 64 };
    const record = textAt(scratch.address, 4 + length);
    record.writeUInt32LE(length);
    record.fill(0, 4, 4 + hashBytes);
    record[4 + hashBytes] = UTF16_MARK;
    record.write(key, 4 + hashBytes + marks, encoding);
    return scratch.address;
  }

  return {
    toKey,
    fromKey(word) {
      const address = Number(word) >>> 0;
      const text = textAt(address + 4 + hashBytes, reaching(address + 4).readUInt32LE(address) - hashBytes);
      return text[0] === UTF16_MARK ? text.toString('utf16le', 1) : text.toString();
    },
    forget() {
      scratch = { address: 0, capacity: 0 };
    },
  };
}
