// Turns one column's cells into distinct keys.

import { createHash } from 'node:crypto';
import { lastOf } from '../../common/collections.ts';
import { scramble } from '../../common/random.ts';
import { formatBytes, KiB, MiB, plural } from '../../common/units.ts';
import type { AnyKeyType } from '../key-type.ts';
import { recordBytes } from '../source.ts';
import { MAX_KEYS, type Rows } from './formats.ts';
import { JoinedColumns } from './joined-columns.ts';
import { KeySet } from './key-set.ts';
import type { Layout } from './layout.ts';
import { parseInteger, parseNegative, parseWide, unwrap } from './numbers.ts';
import { filledCells, quoted, type Row } from './rows.ts';
import { SuspectKeys } from './suspect-keys.ts';
import { problemAt } from './text.ts';

export const LONGEST_KEY = 64 * KiB;
const MAX_KEY_BYTES = 512 * MiB;

export interface KeyFile {
  keyType: AnyKeyType;
  keys: KeySet;
  count: number;
  duplicates: number;
  /** The longest string key, in bytes. */
  longest: number;
  digest: string;
  keysDigest: string;
  /** What was inferred or skipped, and which lines may not be keys. */
  notes: string[];
}

/**
 * Gives each opaque key, which has over two words, an integer that no other key has. With `isNarrow` it also truncates all keys
 * to 32 bits: negative keys are first stored in 64, in case a later key needs that width.
 */
function asIntegers(read: KeySet, isNarrow: boolean): KeySet {
  const integers = new KeySet();
  const key = new Uint32Array(2);
  for (let index = 0, { count } = read, tries = 0; index < count; index++) {
    const start = read.starts[index] as number;
    const isOpaque = (read.starts[index + 1] as number) - start > 2;
    key[1] = isNarrow || isOpaque ? 0 : (read.words[start + 1] as number);
    do key[0] = isOpaque ? scramble(++tries) >>> 1 : (read.words[start] as number);
    while (isOpaque && !read.add(key, 2));
    integers.offer(key, 2);
  }
  integers.settle();
  return integers;
}

export class Collector {
  readonly keys = new KeySet();
  readonly #suspects = new SuspectKeys();
  /** Counts the rows that have other cells but no key, and the empty items of a JSON array. */
  empty = 0;
  #duplicates = 0;
  #longest = 0;
  #isWide: boolean;
  #hasNegative = false;
  #hasOpaque = false;
  /** Whether a key of 2^31 or more was seen, which a signed 32-bit integer cannot be. */
  #hasLarge = false;
  readonly #key = new Uint32Array(recordBytes(LONGEST_KEY) / 4 + 1);
  readonly #text = Buffer.from(this.#key.buffer, 4);
  readonly #path: string;
  readonly #layout: Layout;
  readonly #keyType: AnyKeyType | undefined;
  readonly #unquote: boolean;
  readonly #joined: JoinedColumns | undefined;

  constructor({ name, format, sample, isWide }: Rows, layout: Layout, keyType: AnyKeyType | undefined) {
    this.#path = name;
    this.#layout = layout;
    this.#keyType = keyType ?? (layout.notation === 'text' ? 'string' : undefined);
    this.#unquote = format === 'list' && sample.every(({ cells }) => /^".*"$/.test(cells.join('').trim()));
    this.#isWide = isWide && keyType !== 'u32';
    this.#joined = layout.columns && !this.isText ? new JoinedColumns(layout.columns, keyType) : undefined;
  }

  get isText(): boolean {
    return this.#keyType === 'string';
  }

  #refuse(row: Row, message: string): never {
    throw problemAt(this.#path, row.line, message);
  }

  /** Makes integer keys 64 bits wide, unless the user chose their type. */
  widen(): void {
    this.#isWide ||= this.#keyType === undefined;
  }

  #integer(row: Row, cell: string): number {
    const { notation, isSigned } = this.#layout;
    const key = this.#key;
    const first = cell.charCodeAt(0);
    const bare = isSigned && first !== 45 && (first < 48 || first > 57) ? unwrap(cell).replace('\u2212', '-') : cell;
    const isNegative = isSigned && notation === 'decimal' && bare.charCodeAt(0) === 45;
    const parse = this.#keyType === 'u128' ? parseWide : parseInteger;
    const problem = isNegative ? parseNegative(bare, key) : parse(cell, notation, key);
    if (problem) this.#refuse(row, `${quoted(cell)} ${problem}, or read the keys as text with --key-type string.`);
    if (isNegative) key.fill(key[1] === 0 ? 0 : 2 ** 32 - 1, 2, 4);
    if (this.#keyType === 'u128') return 4;
    const hasTopBit = (key[0] as number) >= 2 ** 31;
    if (isNegative && hasTopBit && key[1] === 2 ** 32 - 1) {
      this.#hasNegative = true;
      if (this.#keyType === 'u32') key[1] = 0;
    } else {
      this.#isWide ||= key[1] !== 0;
      this.#hasLarge ||= hasTopBit;
    }
    if (this.#isWide && this.#keyType === 'u32')
      this.#refuse(row, `${quoted(cell)} does not fit in 32 bits. Use --key-type u64.`);
    return 2;
  }

  #string(row: Row, cell: string): number {
    const text = this.#unquote ? cell.replace(/^"(.*)"$/, '$1').replaceAll('""', '"') : cell;
    // Most keys are short ASCII, which a loop copies faster than two calls to Node's encoder.
    const bytes = this.#text;
    let ascii = 0;
    for (; text.length <= 64 && ascii < text.length && text.charCodeAt(ascii) < 128; ascii++)
      bytes[ascii] = text.charCodeAt(ascii);
    const length = ascii === text.length ? ascii : Buffer.byteLength(text);
    if (length > LONGEST_KEY)
      this.#refuse(row, `the key is longer than ${formatBytes(LONGEST_KEY)}. Put one key on each line.`);
    if (ascii < text.length) bytes.write(text);
    for (let padding = length; padding % 4 !== 0; padding++) bytes[padding] = 0;
    this.#key[0] = length;
    this.#longest = Math.max(this.#longest, length);
    return recordBytes(length) / 4;
  }

  /** Takes the key in the layout's column, if the row has one. */
  take(row: Row): void {
    const { column, firstLine, firstFullLine = 0, width } = this.#layout;
    if (row.line < firstLine || row.isHeader) return;
    const cell = row.isExact && this.isText ? row.cells[column] : row.cells[column]?.trim();
    if (!cell && !this.#layout.columns?.some((other) => row.cells[other]?.trim())) {
      this.empty += Number(row.isExact ?? filledCells(row) > 0);
      return;
    }
    if (row.cells.length === 1 && width > 1 && row.line >= firstFullLine)
      this.#refuse(
        row,
        `${quoted(cell ?? '')} stands alone, where the other rows have ${width} cells. Remove the line, or add its separators.`,
      );
    if (width > 0 && row.cells.length > width && row.cells.slice(width).some((extra) => extra.trim()))
      this.#refuse(
        row,
        `the row has ${row.cells.length} cells, and the others ${width}. Put quotes round a cell that has a separator in it.`,
      );
    this.offer(row, cell ?? '');
  }

  #offerColumns(row: Row, columns: readonly number[]): void {
    const problem = this.#joined?.read(row.cells, this.#key);
    if (problem) this.#refuse(row, problem);
    const text = (): string => columns.map((column) => row.cells[column]?.trim()).join();
    this.keys.offer(this.#key, this.#joined ? 2 * columns.length : this.#string(row, text()));
  }

  /** Takes one cell as a key, or the row's several columns of keys. */
  offer(row: Row, cell: string): void {
    this.#hasOpaque ||= Boolean(row.isOpaque);
    if (row.isOpaque && this.#keyType === 'u128')
      this.#refuse(row, 'the logger only named this key, so it has no 16 bytes. Leave out --key-type.');
    else if (this.#layout.columns) this.#offerColumns(row, this.#layout.columns);
    // A logger writes no string with this start, which also makes the record longer than an integer.
    else if (row.isOpaque) this.keys.offer(this.#key, this.#string(row, `\\x??${cell}`));
    else {
      this.#suspects.see(cell, row, this.isText, this.#layout);
      this.keys.offer(this.#key, this.isText ? this.#string(row, cell) : this.#integer(row, cell));
    }
  }

  /** Removes duplicates and checks the limits; call it after each batch of rows. `onKey` receives the number of each offered key, in order. */
  settle(rows: readonly Row[], onKey?: (number: number) => void): void {
    this.#duplicates += this.keys.settle(onKey);
    if (this.keys.count > MAX_KEYS || 4 * this.keys.wordCount > MAX_KEY_BYTES)
      this.#refuse(
        lastOf(rows),
        `the limit of ${plural(MAX_KEYS, 'key')} or ${formatBytes(MAX_KEY_BYTES)} of keys is passed. Use a sample of them.`,
      );
  }

  file(digest: string, notes: string[]): KeyFile {
    const keyType = this.#keyType ?? (this.#isWide || (this.#hasNegative && this.#hasLarge) ? 'u64' : 'u32');
    const isNarrow = keyType === 'u32' && this.#hasNegative;
    const joined = this.#joined?.packed(this.keys);
    const keys =
      joined?.keys ?? (isNarrow || (this.#hasOpaque && !this.isText) ? asIntegers(this.keys, isNarrow) : this.keys);
    return {
      keyType: joined?.keyType ?? keyType,
      keys,
      count: keys.count,
      duplicates: this.#duplicates,
      longest: this.isText ? this.#longest : 0,
      digest,
      keysDigest: createHash('sha256').update(keys.words.subarray(0, keys.wordCount)).digest('hex'),
      notes: [
        ...notes,
        ...(joined ? [joined.note] : []),
        ...(['hex', 'uuid'].includes(this.#layout.notation) && !this.isText ? ['read as hexadecimal'] : []),
        ...(this.#hasNegative ? ["negative keys read in two's complement"] : []),
        ...(this.#hasOpaque ? ['keys whose contents cannot serve as a key were numbered'] : []),
        ...this.#suspects.notes(),
      ],
    };
  }
}
