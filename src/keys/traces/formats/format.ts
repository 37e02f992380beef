import type { Bytes } from '../../files/bytes.ts';
import type { Notation } from '../../files/numbers.ts';
import type { Row } from '../../files/rows.ts';
import type { Piece } from '../../files/text.ts';
import type { Operations, Spellings } from '../operations.ts';

/** What a format is told of the file, and what it reports as it reads. */
export interface Clues {
  /** The file's name, for messages. */
  readonly name: string;
  /** The common words for operations, and the user's. */
  readonly operations: Operations;
  readonly notes: string[];
  /** The widest type of key that the file has declared so far. */
  keyType?: 'u64' | 'string';
  /** How often each thing that is not replayed was done. */
  readonly leftOut: Map<string, number>;
  /** The language of the logger that wrote it, and how many of its writers have started and not ended. */
  language?: string;
  unfinished: number;
  /** True if its logger tells of the lives of maps. Those of earlier releases do not. */
  hasLives?: true;
  /** The size of each map's values, by the map's name. */
  readonly valueBytes: Map<string, number>;
  /** The rows whose key is not a string, in a format that tells. */
  otherKeys: number;
}

/** These two are left out of a file, and are no work of its program. */
export const COMMENTS = 'comments';
export const ODD_SIZES = 'sizes that are not numbers';

export function countLeftOut({ leftOut }: Clues, what: string, count = 1): void {
  leftOut.set(what, (leftOut.get(what) ?? 0) + count);
}

/** Columns are numbered from 0. In a trace without an `operation` column, each row is a cache request: a get, and a set if the get misses. */
export interface TraceColumns {
  operation?: number;
  key: number;
  map?: number;
}

export interface TraceFormat {
  /** The format's name, worded to follow "read as" in a note. */
  name: string;
  /** Whether a text file is in this format, by its first lines that are not blank. */
  matches?(lines: readonly string[], clues: Clues): boolean;
  /** Whether a last line that has no end is whole, and was not cut off. Without this, it is taken to be. */
  isWhole?(line: string, clues: Clues, firstLines: readonly string[]): boolean;
  /** Parses the text into rows. Without it, the file is split at a delimiter, as CSV is. */
  rows?(pieces: Iterable<Piece>, clues: Clues): Generator<Row[]>;
  /** A binary format is known by its file's name. */
  binary?: { fileName: RegExp; rows(bytes: Bytes, clues: Clues): Generator<Row[]> };
  /** A format with fixed columns has no header. Without these, the columns are found by name or by content. */
  columns?: TraceColumns;
  /** Describes for the user where the operations and keys were found, in a format that has no columns. */
  fields?: string;
  /** How keys are written, if the format says. */
  notation?: Notation;
  /** The format's own words for operations. */
  words?: Spellings;
  /** True if a word that is not known is a server's command too, and is left out. */
  skipsUnknown?: true;
  /** The columns, by name or by number from 0, of a value's size, which is 0 for a get that missed, and of the size that a key stands for. */
  sizes?: { value: string | number; key?: string };
}

export function isMostly(lines: readonly string[], test: (line: string) => boolean): boolean {
  return 2 * lines.filter(test).length > lines.length;
}
