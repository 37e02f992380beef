import { named } from '../common/names.ts';
import { Random, scramble } from '../common/random.ts';
import type { AnyKeyType } from './key-type.ts';
import type { KeySource } from './source.ts';

/** A pattern maps an index to a key. The mapping is one-to-one for each key type, so the keys are distinct without a check. */
interface Pattern {
  name: string;
  help: string;
  interchangeable?: true;
  u32(index: number, salt: number): number;
  low(index: number, salt: number): number;
  high(index: number, salt: number): number;
  /** A word of a u128 key, where that is not the u64 key with zeros above it. */
  wide?(index: number, place: number, salt: number): number;
  /** The longest string, in bytes. */
  longest: number;
  text(index: number, salt: number, bytes: Uint8Array, at: number): number;
}

const LETTERS = Buffer.from('abcdefghijklmnopqrstuvwxyz234567');
const DENSE_PREFIX = Buffer.from('key');
const STRIDED_PREFIX = Buffer.from('/srv/archive/objects/');

/** Writes `count` letters, each chosen by the next five bits of `word`, and returns where they end. */
function writeLetters(word: number, count: number, bytes: Uint8Array, at: number): number {
  for (let i = 0; i < count; i++) bytes[at + i] = LETTERS[(word >>> (5 * i)) & 31] as number;
  return at + count;
}

function writeNumbered(prefix: Uint8Array, value: number, bytes: Uint8Array, at: number): number {
  for (let i = 0; i < prefix.length; i++) bytes[at + i] = prefix[i] as number;
  let end = at + prefix.length + 1;
  for (let power = 10; power <= value; power *= 10) end++;
  for (let rest = value, i = end - 1; i >= at + prefix.length; i--) {
    const tens = Math.floor(rest / 10);
    bytes[i] = 48 + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

function permute(index: number, salt: number): number {
  return scramble((scramble(index ^ salt) + (salt | 0)) | 0);
}

function permuteAll(indexes: Uint32Array, words: Uint32Array, salt: number): void {
  for (let i = 0; i < indexes.length; i++) words[i] = permute((indexes[i] as number) | 0, salt) | 0;
}

/** Deals the bits of `index` round-robin to the `width` bytes of a key, and returns the four bytes that start at byte `first`. */
function deal(index: number, width: number, first: number): number {
  let word = 0;
  for (let rest = index >>> first, bit = 0; rest !== 0; rest >>>= width, bit++) {
    word |= (Math.imul(rest & 15, 0x00204081) & 0x01010101) << bit;
  }
  return word;
}

function reversed(index: number): number {
  let word = ((index & 0x55555555) << 1) | ((index >>> 1) & 0x55555555);
  word = ((word & 0x33333333) << 2) | ((word >>> 2) & 0x33333333);
  word = ((word & 0x0f0f0f0f) << 4) | ((word >>> 4) & 0x0f0f0f0f);
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

export const PATTERNS: readonly Pattern[] = [
  {
    name: 'uniform',
    help: 'random keys; strings of 8 to 24 letters and digits',
    interchangeable: true,
    u32: permute,
    // The halves form a Feistel network, so all 64-bit keys are distinct, while their low halves collide as often as random words do.
    low: (index, salt) => permute(index, salt) ^ permute(index, ~salt),
    high: (index, salt) => permute(index, ~salt) ^ permute(permute(index, salt) ^ permute(index, ~salt), salt + 1),
    // Key 1 has the low half of key 0, and key 2 its high half, so a table that keeps only 8 bytes gives a wrong answer.
    wide: (index, place, salt) => permute(index === 1 + (place >> 1) ? 0 : index, salt ^ scramble(place + 1)),
    longest: 24,
    text(index, salt, bytes, at) {
      let word = permute(index, salt);
      const end = at + 8 + ((scramble(word) >>> 8) % 17);
      for (let next = writeLetters(word, 7, bytes, at); next < end; ) {
        word = scramble(word + next - at);
        next = writeLetters(word, Math.min(6, end - next), bytes, next);
      }
      return end;
    },
  },
  {
    name: 'dense',
    help: '0, 1, 2, ...; strings key0, key1, ...',
    u32: (index) => index,
    low: (index) => index,
    high: () => 0,
    longest: 13,
    text: (index, _salt, bytes, at) => writeNumbered(DENSE_PREFIX, index, bytes, at),
  },
  {
    name: 'strided',
    help: 'multiples of 1024 while the type has them, as aligned addresses are; strings with a long common prefix',
    u32: (index) => (index << 10) | (index >>> 22),
    low: (index) => index << 10,
    high: (index) => index >>> 22,
    longest: 34,
    text: (index, _salt, bytes, at) => writeNumbered(STRIDED_PREFIX, index * 1024, bytes, at),
  },
  {
    name: 'grid',
    help: 'every byte takes the same few values, so the keys fill a cube',
    u32: (index) => deal(index, 4, 0),
    low: (index) => deal(index, 8, 0),
    high: (index) => deal(index, 8, 4),
    wide: (index, place) => deal(index, 16, 4 * place),
    longest: 8,
    text(index, _salt, bytes, at) {
      const low = deal(index, 8, 0);
      const high = deal(index, 8, 4);
      for (let i = 0; i < 8; i++) bytes[at + i] = 97 + (((i < 4 ? low : high) >>> (8 * (i & 3))) & 255);
      return at + 8;
    },
  },
  {
    name: 'high-bits',
    help: 'keys that differ only in their top bits, which break a table that masks a weak hash',
    u32: reversed,
    low: () => 0,
    high: reversed,
    wide: (index, place) => (place === 3 ? reversed(index) : 0),
    longest: 16,
    text(index, _salt, bytes, at) {
      bytes.fill(97, at, at + 9);
      return writeLetters(reversed(index), 7, bytes, at + 9);
    },
  },
];

export function patternSource(name: string, keyType: AnyKeyType, seed: number): KeySource {
  const pattern = named('key pattern', name, PATTERNS);
  const salt = new Random(seed, 'keys').word() | 0;
  const interchangeable = pattern.interchangeable ?? false;
  if (keyType === 'string') {
    return {
      keyType,
      interchangeable,
      maxBytes: () => pattern.longest,
      write: (index, bytes, at) => pattern.text(index, salt, bytes, at),
    };
  }
  if (keyType === 'u128') {
    const { wide = (index, place) => [pattern.low, pattern.high][place]?.(index, salt) ?? 0 } = pattern;
    return { keyType, interchangeable, word: (index, place) => wide(index, place, salt) };
  }
  const low = keyType === 'u32' ? pattern.u32 : pattern.low;
  return {
    keyType,
    interchangeable,
    low: (index) => low(index, salt),
    high: (index) => pattern.high(index, salt),
    fill: low === permute ? (indexes, words) => permuteAll(indexes, words, salt) : undefined,
  };
}
