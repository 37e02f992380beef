// Distinct keys in order of arrival, in typed arrays: a Set holds at most 2^24, at several times the memory.
import { scramble } from '../../random.ts';

function withRoom(array: Uint32Array, length: number): Uint32Array {
  if (length <= array.length) return array;
  const larger = new Uint32Array(2 * length);
  larger.set(array);
  return larger;
}

/** A key is a run of words: an integer's low and high, or a string's record (src/keys/source.ts). */
export class KeySet {
  count = 0;
  words: Uint32Array = new Uint32Array(1024);
  /** Where each key starts in `words`, and then where the last one ends. */
  starts: Uint32Array = new Uint32Array(1024);
  /** Linear probing over key numbers plus 1. */
  #slots = new Uint32Array(1024);

  key(index: number): Uint32Array {
    return this.words.subarray(this.starts[index], this.starts[index + 1]);
  }

  get wordCount(): number {
    return this.starts[this.count] as number;
  }

  #home(words: Uint32Array, from: number, end: number): number {
    let hash = 0x3c6ef372;
    for (let at = from; at < end; at++) hash = scramble(hash + (words[at] as number));
    return hash & (this.#slots.length - 1);
  }

  #grow(): void {
    const slots = new Uint32Array(2 * this.#slots.length);
    this.#slots = slots;
    for (let index = 0; index < this.count; index++) {
      let slot = this.#home(this.words, this.starts[index] as number, this.starts[index + 1] as number);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = index + 1;
    }
  }

  /** Adds the key in the first `length` of these words. False if it was there. */
  add(key: Uint32Array, length: number): boolean {
    if (this.count > 0.65 * this.#slots.length) this.#grow();
    const slots = this.#slots;
    let slot = this.#home(key, 0, length);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      // A record begins with its length, so keys of different lengths differ in their first word.
      const start = this.starts[(slots[slot] as number) - 1] as number;
      let same = 0;
      while (same < length && this.words[start + same] === key[same]) same++;
      if (same === length) return false;
    }
    const end = this.wordCount;
    this.words = withRoom(this.words, end + length);
    this.starts = withRoom(this.starts, this.count + 2);
    for (let at = 0; at < length; at++) this.words[end + at] = key[at] as number;
    slots[slot] = ++this.count;
    this.starts[this.count] = end + length;
    return true;
  }
}
