// What the words in a trace's column of operations mean.
import { range } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { plain, quoted } from '../files/rows.ts';
import { CLEAR, COPY, DELETE, DROP, FIRST, GET, ITERATE, LIFE, RESERVE, SET, SHRINK } from '../source.ts';

// These are only read. replay.ts turns them into the operations of src/keys/source.ts, so no table sees them.
/** A cache request: a get, and a set if the get misses. */
export const REQUEST = 14;
/** Gets that are known to have found a value, or none. The second may have found the value of an EMPTY_SET. */
export const HIT = 8;
export const MISS = 9;
export const EMPTY_SET = 10;
/** A key that was in its map before the trace began. */
export const LOAD = 11;
/** A FIRST that does not say which key it found. */
export const PEEK = 12;
/** A line that is left out. */
export const SKIP = 13;
export const CODE_BITS = 4;
export const CODE_MASK = 2 ** CODE_BITS - 1;

export interface Meaning {
  code: number;
  /** For an operation with several keys, the distance in cells between them: 2 where keys alternate with values. */
  stride?: number;
  /** For LIFE, which event it is. */
  event?: number;
}

const MEANINGS = {
  get: { code: GET },
  set: { code: SET },
  delete: { code: DELETE },
  clear: { code: CLEAR },
  iterate: { code: ITERATE },
  first: { code: FIRST },
  reserve: { code: RESERVE },
  drop: { code: LIFE, event: DROP },
  copy: { code: LIFE, event: COPY },
  shrink: { code: LIFE, event: SHRINK },
  load: { code: LOAD },
  request: { code: REQUEST },
  skip: { code: SKIP },
  mget: { code: GET, stride: 1 },
  mset: { code: SET, stride: 2 },
  mdelete: { code: DELETE, stride: 1 },
} satisfies Record<string, Meaning>;

/** For each meaning, its spellings, with spaces between them. */
export type Spellings = Partial<Record<keyof typeof MEANINGS, string>>;

const COMMON: Spellings = {
  get: 'get gets read find lookup has contains g r',
  set: 'set put insert update write add store upsert replace emplace s w i u',
  delete: 'delete del remove erase unlink d',
  clear: 'clear',
  iterate: 'iterate',
  mget: 'mget',
  mset: 'mset',
  mdelete: 'mdelete',
};

export const isKeyless = (code: number): boolean => code === CLEAR || code === ITERATE || code === LIFE;

interface Recent {
  word: string;
  meaning: Meaning | undefined;
}

export class Operations {
  readonly #meanings = new Map<string, Meaning>();
  /** A small cache of recent words, indexed by first letter and length. Comparing a cell with the cached word is faster than hashing the cell. */
  readonly #recent: Recent[] = range(32).map(() => ({ word: '', meaning: undefined }));

  /** The user's `--op-map` overrides a format's own words, which override the common ones. */
  constructor(own: Spellings = {}, opMap = '') {
    const named = new Map<string, Meaning>(Object.entries(MEANINGS));
    for (const [name, words] of [...Object.entries(COMMON), ...Object.entries(own)])
      for (const word of words.split(/\s+/)) this.#meanings.set(word, named.get(name) as Meaning);
    const known = new Map([...this.#meanings, ...named]);
    for (const entry of opMap.split(',').filter((each) => each.trim())) {
      const [, word, name] = /^\s*([^=\s][^=]*)=([^=]*)$/.exec(entry) ?? [];
      const meaning = known.get(plain(name));
      if (!meaning)
        throw new InputError(
          `--op-map: ${quoted(entry)} is not WORD=MEANING, as in cas=set,touch=skip. The meanings are ${[...named.keys()].join(', ')}.`,
        );
      this.#meanings.set(plain(word), meaning);
    }
  }

  lookUp(cell = ''): Meaning | undefined {
    const recent = this.#recent[(cell.charCodeAt(0) + cell.length) & 31] as Recent;
    if (recent.word !== cell) {
      recent.word = cell;
      recent.meaning = this.#meanings.get(plain(cell));
    }
    return recent.meaning;
  }
}
