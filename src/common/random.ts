/** A bijection of 32-bit words. Its constants (Wellons's lowbias32) are not those of any hash family under test. */
export function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b);
  return mixed ^ (mixed >>> 16);
}

/** A 53-bit seed for one purpose, unrelated to the seeds of other purposes. */
export function deriveSeed(seed: number, purpose: string | number): number {
  let low = scramble(seed);
  let high = scramble(Math.floor(seed / 2 ** 32) + 0x9e3779b9);
  for (const character of `:${purpose}`) {
    low = scramble(low + (character.codePointAt(0) ?? 0) + high);
    high = scramble(high ^ low);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Returns the seed of a draw. A draw is one random choice of keys, queries, hash functions and memory addresses. The first draw of round 0 uses the run's own seed. */
export function drawSeed(seed: number, round: number, draw = 0): number {
  if (draw > 0) return deriveSeed(seed, `draw ${round}.${draw}`);
  return round === 0 ? seed : deriveSeed(seed, `draw ${round}`);
}

/** Generates seeded random numbers by passing a counter through `scramble` twice. */
export class Random {
  #counter: number;
  readonly #key: number;

  constructor(seed: number, purpose: string | number) {
    const derived = deriveSeed(seed, purpose);
    this.#counter = derived | 0;
    this.#key = Math.floor(derived / 2 ** 32) | 0;
  }

  word(): number {
    this.#counter = (this.#counter + 0x9e3779b9) | 0;
    return scramble(scramble(this.#counter) ^ this.#key) >>> 0;
  }

  /** In [0, 1). */
  fraction(): number {
    return this.word() / 2 ** 32;
  }

  below(limit: number): number {
    return (this.fraction() * limit) >>> 0;
  }

  /** Fills an array with `from + below(limit)`, several times faster than one call each. */
  fill(words: Uint32Array, from: number, limit: number): Uint32Array {
    // Each `| 0` lets V8 keep the loop in integers.
    const key = this.#key | 0;
    const scale = limit / 2 ** 32;
    let counter = this.#counter | 0;
    for (let i = 0; i < words.length; i++) {
      counter = (counter + (0x9e3779b9 | 0)) | 0;
      words[i] = from + (scramble(scramble(counter) ^ key) >>> 0) * scale;
    }
    this.#counter = counter;
    return words;
  }

  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const item = items[last];
      items[last] = items[other];
      items[other] = item;
    }
    return items;
  }
}
