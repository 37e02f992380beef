// A set of keys in insertion order, stored in typed arrays. JavaScript's Set holds at most 2^24 keys, and takes several times the memory.
import { requireMemory } from '../../common/node/memory.ts';
import { scramble } from '../../common/random.ts';
import { MiB } from '../../common/units.ts';

/** The mask of the bits in a slot that hold the key's number. They are enough for the largest file and its absent keys. */
const NUMBER = 2 ** 27 - 1;

function newWords(length: number): Uint32Array<ArrayBuffer> {
  if (4 * length >= MiB) requireMemory(4 * length);
  return new Uint32Array(length);
}

export function ensureCapacity(array: Uint32Array, length: number): Uint32Array {
  if (length <= array.length) return array;
  const larger = newWords(2 * length);
  larger.set(array);
  return larger;
}

/** Each key is a sequence of 32-bit words: an integer's two or four, from the lowest, or a string's record (see src/keys/source.ts). */
export class KeySet {
  count = 0;
  words: Uint32Array = new Uint32Array(1024);
  /** Where each key starts in `words`, and then where the last one ends. */
  starts: Uint32Array = new Uint32Array(1024);
  /** A linear-probing index. A slot holds the key's number plus 1, and above that the top bits of its hash, which rule out most other keys. */
  #slots = new Uint32Array(1024);
  /** The number of keys queued after the first `count`. They have not been checked for duplicates yet. */
  #waiting = 0;
  /** While all keys have two words, as integers do, a search need not read `starts`, which saves a cache miss. */
  #arePairs = true;

  key(index: number): Uint32Array {
    return this.words.subarray(this.starts[index], this.starts[index + 1]);
  }

  get wordCount(): number {
    return this.starts[this.count] as number;
  }

  #hash(from: number, end: number): number {
    let hash = 0x3c6ef372;
    for (let at = from; at < end; at++) hash = scramble(hash + (this.words[at] as number));
    return hash;
  }

  #grow(): void {
    const slots = newWords(2 * this.#slots.length);
    const mask = slots.length - 1;
    this.#slots = slots;
    for (let index = 0; index < this.count; index++) {
      const hash = this.#hash(this.starts[index] as number, this.starts[index + 1] as number);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = (hash & ~NUMBER) | (index + 1);
    }
  }

  /** The slot that holds the key in these words, or else the empty one that ends its search. */
  #search(hash: number, from: number, end: number): number {
    const { words, starts } = this;
    const slots = this.#slots;
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const held = slots[slot] as number;
      if (held === 0) return slot;
      if (((held ^ hash) & ~NUMBER) !== 0) continue;
      // A record begins with its length, so keys of different lengths differ in their first word.
      const index = (held & NUMBER) - 1;
      const start = this.#arePairs ? 2 * index : (starts[index] as number);
      let same = 0;
      while (from + same < end && words[start + same] === words[from + same]) same++;
      if (from + same === end) return slot;
    }
  }

  /** Queues the key in the first `length` of these words, for `settle`. */
  offer(key: Uint32Array, length: number): void {
    const index = this.count + this.#waiting++;
    const end = this.starts[index] as number;
    if (length !== 2) this.#arePairs = false;
    this.words = ensureCapacity(this.words, end + length);
    this.starts = ensureCapacity(this.starts, index + 2);
    for (let at = 0; at < length; at++) this.words[end + at] = key[at] as number;
    this.starts[index + 1] = end + length;
  }

  /** Adds the queued keys that are new, and returns the number of duplicates. Checking them all in one short loop lets their cache misses overlap. */
  settle(onKey?: (number: number) => void): number {
    const { words, starts } = this;
    const offered = this.count + this.#waiting;
    while (offered > 0.65 * this.#slots.length) this.#grow();
    for (let index = this.count, from = this.wordCount; index < offered; index++) {
      const end = starts[index + 1] as number;
      const hash = this.#hash(from, end);
      const slot = this.#search(hash, from, end);
      if (this.#slots[slot] === 0) {
        let to = this.wordCount;
        while (from < end) words[to++] = words[from++] as number;
        this.#slots[slot] = (hash & ~NUMBER) | ++this.count;
        starts[this.count] = to;
      }
      onKey?.(((this.#slots[slot] as number) & NUMBER) - 1);
      from = end;
    }
    this.#waiting = 0;
    return offered - this.count;
  }

  /** Adds one key at once. Returns false if it was already in the set. */
  add(key: Uint32Array, length: number): boolean {
    this.offer(key, length);
    return this.settle() === 0;
  }
}
