import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { at } from '../../common/collections.ts';
import { formatBytes, KiB, MiB, plural } from '../../common/units.ts';
import type { KeyType } from '../key-type.ts';
import { recordBytes } from '../source.ts';
import { KeySet } from './key-set.ts';
import { findLayout, type Hints, type Layout, quoted } from './layout.ts';
import { parseInteger } from './numbers.ts';
import { filledCells, listRows, type Row, tableRows } from './rows.ts';
import { piecesOf, problemAt } from './text.ts';

export const MOST_KEYS = 2 ** 25;
export const LONGEST_KEY = 64 * KiB;
const MOST_KEY_BYTES = 512 * MiB;
/** Rows from which the layout and the key type are inferred. */
const SAMPLE = 1000;

export interface KeyFile {
  keyType: KeyType;
  keys: KeySet;
  count: number;
  duplicates: number;
  /** The longest string key, in bytes. */
  longest: number;
  digest: string;
  keysDigest: string;
  /** What was inferred or skipped. */
  notes: string[];
}

/** Collects one column's keys. */
class Collector {
  readonly keys = new KeySet();
  duplicates = 0;
  empty = 0;
  longest = 0;
  isWide = false;
  readonly #key = new Uint32Array(recordBytes(LONGEST_KEY) / 4 + 1);
  readonly #text = Buffer.from(this.#key.buffer, 4);
  readonly #path: string;
  readonly #layout: Layout;
  readonly #keyType: KeyType | undefined;
  readonly #unquote: boolean;

  constructor(path: string, layout: Layout, keyType: KeyType | undefined, unquote: boolean) {
    this.#path = path;
    this.#layout = layout;
    this.#keyType = keyType;
    this.#unquote = unquote;
  }

  #refuse(row: Row, message: string): never {
    throw problemAt(this.#path, row.line, message);
  }

  #integer(row: Row, cell: string): number {
    const problem = parseInteger(cell, this.#layout.notation, this.#key);
    if (problem) this.#refuse(row, `${quoted(cell)} ${problem}, or read the keys as text with --key-type string.`);
    this.isWide ||= this.#key[1] !== 0;
    if (this.isWide && this.#keyType === 'u32')
      this.#refuse(row, `${quoted(cell)} does not fit in 32 bits. Use --key-type u64.`);
    return 2;
  }

  #string(row: Row, cell: string): number {
    const text = this.#unquote ? cell.replace(/^"(.*)"$/, '$1').replaceAll('""', '"') : cell;
    const length = Buffer.byteLength(text);
    if (length > LONGEST_KEY)
      this.#refuse(row, `the key is longer than ${formatBytes(LONGEST_KEY)}. Put one key on each line.`);
    this.#key[recordBytes(length) / 4 - 1] = 0;
    this.#key[0] = this.#text.write(text);
    this.longest = Math.max(this.longest, length);
    return recordBytes(length) / 4;
  }

  #take(row: Row): void {
    const { column, firstLine, width } = this.#layout;
    if (row.line < firstLine) return;
    const cell = row.cells[column]?.trim();
    if (!cell) {
      this.empty += Math.min(filledCells(row), 1);
      return;
    }
    if (row.cells.length === 1 && width > 1)
      this.#refuse(
        row,
        `${quoted(cell)} stands alone, where the other rows have ${width} cells. Remove the line, or add its separators.`,
      );
    if (row.cells.length > width && row.cells.slice(width).some((extra) => extra.trim())) {
      this.#refuse(
        row,
        `the row has ${row.cells.length} cells, and the others ${width}. Put quotes round a cell that has a separator in it.`,
      );
    }
    const length = this.#keyType === 'string' ? this.#string(row, cell) : this.#integer(row, cell);
    this.keys.offer(this.#key, length);
  }

  take(rows: Row[]): void {
    for (const row of rows) this.#take(row);
    this.duplicates += this.keys.settle();
    if (this.keys.count > MOST_KEYS || 4 * this.keys.wordCount > MOST_KEY_BYTES) {
      this.#refuse(
        at(rows, rows.length - 1),
        `the limit of ${plural(MOST_KEYS, 'key')} or ${formatBytes(MOST_KEY_BYTES)} of keys is passed. Use a sample of them.`,
      );
    }
  }
}

/** Reads one key a line, or one column of a CSV or TSV file, in a single pass. */
export function readKeyFile(path: string, hints: Hints & { keyType?: KeyType }): KeyFile {
  const notes: string[] = [];
  const digest = createHash('sha256');
  const isTable = hints.keyColumn !== undefined || ['.csv', '.tsv'].includes(extname(path).toLowerCase());
  const pieces = piecesOf(path, digest, notes);
  const batches = isTable ? tableRows(path, pieces) : listRows(pieces);
  try {
    let head: Row[] = [];
    for (let next = batches.next(); !next.done; next = batches.next()) {
      head = head.concat(next.value.filter((row) => filledCells(row) > 0));
      if (head.length >= SAMPLE) break;
    }
    const sample = head.slice(0, SAMPLE);
    const layout = findLayout(path, sample, { ...hints, isTable });
    const asked = hints.keyType ?? (layout.notation === 'text' ? 'string' : undefined);
    const isQuoted = !isTable && sample.every(({ cells }) => /^".*"$/.test(cells.join('').trim()));
    const collector = new Collector(path, layout, asked, isQuoted);
    collector.take(head);
    for (const batch of batches) collector.take(batch);

    const { keys, duplicates, empty, longest } = collector;
    if (keys.count === 0)
      throw problemAt(path, layout.firstLine, 'the column is empty. Choose another with --key-column.');
    const heading = sample.filter((row) => row.line < layout.firstLine).length;
    if (heading > 0)
      notes.push(`${plural(heading, 'row')} of heading skipped; the keys start on line ${layout.firstLine}`);
    if (layout.notation === 'hex' && asked !== 'string') notes.push('read as hexadecimal');
    if (empty > 0) notes.push(`${plural(empty, 'row')} without a key skipped`);
    const keysDigest = createHash('sha256').update(keys.words.subarray(0, keys.wordCount)).digest('hex');
    return {
      keyType: asked ?? (collector.isWide ? 'u64' : 'u32'),
      keys,
      count: keys.count,
      duplicates,
      longest,
      digest: digest.digest('hex'),
      keysDigest,
      notes,
    };
  } finally {
    pieces.return(undefined);
  }
}
