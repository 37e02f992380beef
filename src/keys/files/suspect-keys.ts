// Notes on lines that were read as keys but may not be keys, such as comments and totals.
// A note names the line and never its text, since it goes into the result.

import { plural } from '../../common/units.ts';
import type { Layout } from './layout.ts';
import { looksNumeric, unwrap } from './numbers.ts';
import { cellAt, commonest, guessDelimiter, type Row } from './rows.ts';

const COMMENT = /^(?:#|\/\/|--|;|%|\/\*)(?:\s|$)|^#/;
const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|sum|average|mean|count)\b:?\s*[\d.,]*$|^\(?\d+ (?:rows?|records?|keys?)\b.*$|^[-=_]{3,}$/i;

/** The first line at which something was seen, and how often. */
class Occurrences {
  line = 0;
  count = 0;

  add(line: number): void {
    this.line ||= line;
    this.count++;
  }

  get place(): string {
    return `line ${this.line}${this.count > 1 ? ` (and ${plural(this.count - 1, 'more line')})` : ''}`;
  }
}

export class SuspectKeys {
  readonly #comments = new Occurrences();
  readonly #zeros = new Occurrences();
  #lastRow: Row | undefined;
  readonly #decimals = new Occurrences();
  /** Leading zeros in hexadecimal keys. They are reported only if the cells differ in length, since otherwise they are just padding. */
  readonly #padding = new Occurrences();
  readonly #lengths = new Set<number>();
  #cells = 0;

  see(cell: string, row: Row, isText: boolean, { notation, hasOperations }: Layout): void {
    const { line } = row;
    this.#cells++;
    // A format that delimits its keys exactly has no comments or totals among them, and nor has a row with an operation.
    const mayBeRemark = !row.isExact && !hasOperations;
    const isComment =
      isText && cell.charCodeAt(0) < 60 && COMMENT.test(cell) && !row.isQuoted && cellAt(row, 0) === cell;
    if (mayBeRemark && isComment) this.#comments.add(line);
    else if (mayBeRemark) this.#lastRow = row;
    if (isText) return;
    if (notation === 'hex') {
      this.#lengths.add(cell.length);
      if (cell[0] === '0' && /^0[\da-f]/i.test(cell)) this.#padding.add(line);
    } else if (cell.includes('.')) this.#decimals.add(line);
    else if (
      notation === 'decimal' &&
      cell.charCodeAt(0) < 62 &&
      (cell[0] === '0' || !(cell.charCodeAt(0) > 48 && cell.charCodeAt(0) < 58)) &&
      /^0\d/.test(unwrap(cell))
    )
      this.#zeros.add(line);
  }

  notes(): string[] {
    const comments = this.#comments;
    const decimals = this.#decimals;
    const zeros = this.#lengths.size > 1 ? this.#padding : this.#zeros;
    return [
      // If nearly all keys start like comments, they are real keys, such as colours or hashtags.
      comments.count > 0 &&
        comments.count < 0.9 * this.#cells &&
        `${comments.place} looks like a comment, and was read as a key; remove it if it is none`,
      this.#lastRow?.cells.some((cell) => TOTAL.test(cell.trim())) &&
        `line ${this.#lastRow.line} looks like a total, and was read as a key; remove it if it is none`,
      zeros.count > 0 && `leading zeros were dropped on ${zeros.place}; --key-type string keeps them`,
      decimals.count > 0 && `zeros after a point were dropped on ${decimals.place}; --key-type string keeps them`,
    ].filter((note) => typeof note === 'string');
  }
}

/**
 * Returns true if the lines look like columns separated by spaces: most have the same number of words. Two words
 * could be a name or a phrase, so they count only if they are aligned or one of them is a number.
 */
export function hasSpacedColumns(lines: readonly string[]): boolean {
  const rows = lines.map((line) => line.trim().split(/ +/));
  const { value: width, count } = commonest(rows.map((words) => words.length));
  const isMost = (some: number): boolean => some >= Math.min(0.9 * rows.length, Math.max(rows.length - 1, 2));
  const isNumeric = (column: number): boolean =>
    isMost(rows.filter((words) => looksNumeric(words[column] ?? '')).length);
  const isAligned = isMost(lines.filter((line) => /\S {2,}\S/.test(line)).length);
  return rows.length > 1 && width > 1 && isMost(count) && (width > 2 || isAligned || [0, 1].some(isNumeric));
}

/** Returns a note if the first rows of a list of text keys suggest that the file is really a table, or has a header. */
export function listNotes(sample: readonly Row[]): string[] {
  const lines = sample.map(({ cells }) => cells.join('').trim());
  const [first = '', ...others] = lines;
  const delimiter = lines.length > 1 ? guessDelimiter(`${lines.join('\n')}\n`) : undefined;
  const mostly = (test: (line: string) => boolean, some = lines): boolean =>
    some.length > 0 && some.filter(test).length >= 0.9 * some.length;
  const line = sample[0]?.line;
  const isDelimited = delimiter && mostly((each) => each.includes(delimiter));
  if (isDelimited || hasSpacedColumns(lines)) {
    const table = isDelimited ? 'a table' : 'a table with spaces between its columns';
    return [
      `from line ${line} it looks like ${table}, and whole lines were read as keys; choose a column with --key-column`,
    ];
  }
  return !/\d/.test(first) && !COMMENT.test(first) && mostly((each) => /\d/.test(each), others)
    ? [`line ${line} may be a header, and was read as a key; --key-header skips it`]
    : [];
}
