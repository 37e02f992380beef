// Where the keys are in a file's first rows: which column, and from which line.
import { closest } from 'fastest-levenshtein';
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { fitsNotation, looksNumeric, type Notation, notationOf } from './numbers.ts';
import { commonest, filledCells, type Row } from './rows.ts';
import { problemAt } from './text.ts';

export interface Hints {
  /** A name, or a number from 1. */
  keyColumn?: string;
  keyHeader?: boolean;
}

export interface Layout {
  column: number;
  /** The most cells that a row may fill. */
  width: number;
  firstLine: number;
  notation: Notation;
}

/** Rows of title and header that may stand above the keys. */
const MOST_HEADING = 10;
const HEADER_WORDS = /^"?(?:keys?|ids?|words?|names?|strings?|values?)"?$/i;

export const quoted = (cell: string): string => JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}...` : cell);
const plain = (cell: string): string => cell.trim().normalize().toLowerCase();

/** The column, and its header's row if it was asked for by name. */
function findColumn(
  path: string,
  rows: Row[],
  body: Row[],
  asked: string | undefined,
): { column: number; header?: Row } {
  const first = at(body, 0);
  const choices = first.cells
    .slice(0, 12)
    .map((cell, index) => `${index + 1} (${quoted(cell.trim())})`)
    .join(', ');
  if (asked === undefined) {
    const used = first.cells.flatMap((_, column) => (body.some((row) => row.cells[column]?.trim()) ? [column] : []));
    if (used.length === 1) return { column: at(used, 0) };
    throw problemAt(
      path,
      first.line,
      `there are ${used.length} columns. Choose one with --key-column, by name or number: ${choices}.`,
    );
  }
  if (/^\d+$/.test(asked) && Number(asked) >= 1 && Number(asked) <= first.cells.length)
    return { column: Number(asked) - 1 };
  for (const header of [first, ...rows.slice(0, MOST_HEADING)]) {
    const matching = header.cells.flatMap((cell, column) => (plain(cell) === plain(asked) ? [column] : []));
    if (matching.length > 1)
      throw problemAt(
        path,
        header.line,
        `${matching.length} columns are named ${quoted(asked)}. Give --key-column a number: ${choices}.`,
      );
    if (matching.length === 1) return { column: at(matching, 0), header };
  }
  const guess = /^\d+$/.test(asked) ? '' : ` Did you mean ${quoted(closest(asked, first.cells).trim())}?`;
  throw problemAt(
    path,
    first.line,
    `there is no column ${quoted(asked)}.${guess} Give --key-column a name or a number from 1: ${choices}.`,
  );
}

/** Whether a first row of text is a header. Numbers in another column tell; otherwise the user must. */
function hasHeader(path: string, body: Row[], column: number, isTable: boolean): boolean {
  const first = at(body, 0);
  const cell = first.cells[column]?.trim() ?? '';
  const below = (other: number): string[] => body.slice(1).map((row) => row.cells[other]?.trim() ?? '');
  const numeric = first.cells.filter(
    (_, other) =>
      body.length > 1 && below(other).every((each) => each === '' || looksNumeric(each)) && below(other).some(Boolean),
  );
  if (numeric.length > 0) return !numeric.some(looksNumeric);
  if (!isTable && !HEADER_WORDS.test(cell)) return false;
  throw problemAt(
    path,
    first.line,
    `${quoted(cell)} could be a header or a key. Say which, with --key-header or --no-key-header.`,
  );
}

/** `rows` are the file's first that are not blank. */
export function findLayout(path: string, rows: Row[], hints: Hints & { isTable: boolean }): Layout {
  if (rows.length === 0) throw new InputError(`${path} has no keys. Put one on each line.`);
  const usual = commonest(rows.map(filledCells)).value;
  const titles =
    usual > 1
      ? Math.max(
          rows.slice(0, MOST_HEADING).findIndex((row) => filledCells(row) > 1),
          0,
        )
      : 0;
  const body = rows.slice(titles);
  const { column, header } = findColumn(path, rows, body, hints.keyColumn);
  const cellOf = (row: Row): string => row.cells[column]?.trim() ?? '';
  const below = header ? rows.filter((row) => row.line > header.line) : body;
  const notation = notationOf(below.map(cellOf).filter(Boolean));

  let skipped = 0;
  if (header || hints.keyHeader === false) skipped = 0;
  else if (notation === 'text') skipped = Number(hints.keyHeader ?? hasHeader(path, body, column, hints.isTable));
  else
    skipped = Math.max(
      below.slice(0, MOST_HEADING).findIndex((row) => fitsNotation(cellOf(row), notation)),
      Number(hints.keyHeader ?? 0),
    );
  const firstLine = below[skipped]?.line;
  if (firstLine === undefined) throw new InputError(`${path} has a header and no keys. Put one on each line below it.`);
  return {
    column,
    width: Math.max(at(body, 0).cells.length, commonest(rows.map((row) => row.cells.length)).value),
    firstLine,
    notation,
  };
}
