// Where the keys are in a file's first rows: which column, and from which line.
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import type { AnyKeyType } from '../key-type.ts';
import { type Hints, MAX_HEADING_ROWS } from './columns.ts';
import { COLUMN_NAMES, chooseKeyColumns, isSeries, NO_VALUE } from './key-columns.ts';
import { detectNotation, detectWideNotation, fitsNotation, looksNumeric, type Notation } from './numbers.ts';
import { cellAt, commonest, filledCells, quoted, type Row } from './rows.ts';
import { problemAt } from './text.ts';

export interface Layout {
  column: number;
  /** Where several columns make a key, all of them. */
  columns?: number[];
  /** The most cells that a row may fill, or 0 for any number. */
  width: number;
  /** Rows above this line are the heading. */
  firstLine: number;
  /** The first line at which a row must have all its cells. */
  firstFullLine?: number;
  /** Whether integers may be negative. */
  isSigned?: true;
  /** True in a trace whose rows each have an operation. */
  hasOperations?: boolean;
  notation: Notation;
}

const HEADER_WORDS = /^"?(?:keys?|ids?|words?|names?|strings?|values?)"?$/i;

/** How a column's cells are written. Joined columns are integers, unless text is asked for. */
export function notationFor(cells: readonly string[], keyType: AnyKeyType | undefined, columns?: number[]): Notation {
  if (columns) return keyType === 'string' ? 'text' : 'decimal';
  return keyType === 'u128' ? detectWideNotation(cells) : detectNotation(cells);
}

function findKeyColumns(
  path: string,
  rows: Row[],
  body: Row[],
  hints: Hints,
): Pick<Layout, 'column' | 'columns'> & { header?: Row } {
  const { columns, header } = chooseKeyColumns(path, rows, body, hints);
  return { column: at(columns, 0), columns: columns.length > 1 ? columns : undefined, header };
}

/**
 * Decides whether the first row is a header when the keys are text. It is one if another column has a name
 * above numbers. If the rows do not settle the question, this throws an error that asks the user.
 */
function hasHeader(path: string, body: Row[], column: number, isTable: boolean): boolean {
  const first = at(body, 0);
  const cell = cellAt(first, column);
  const below = (other: number): string[] => body.slice(1).map((row) => cellAt(row, other));
  const isNumeric = (other: number): boolean =>
    below(other).every((each) => each === '' || looksNumeric(each)) && below(other).some(Boolean);
  const numeric = first.cells.flatMap((top, other) => (other !== column && isNumeric(other) ? [{ top, other }] : []));
  const tops = numeric.map(({ top }) => top);
  if (tops.length > 0 && !tops.some((top) => looksNumeric(top) || NO_VALUE.test(top.trim()))) return true;
  const isUnlike = isSeries(tops) && !isSeries(numeric.map(({ other }) => below(other)[0] ?? ''));
  if (tops.length > 0 && !isUnlike && !HEADER_WORDS.test(cell)) return false;
  // The keys are numbers that are read as text. A first cell that is not a number may be a key too, so it is a header only if it looks like a column name.
  if (tops.length === 0 && isNumeric(column)) {
    if (first.cells.length === 1 || /\d/.test(cell)) return false;
    if (COLUMN_NAMES.test(cell)) return true;
  }
  if (!isTable && !HEADER_WORDS.test(cell)) return false;
  throw problemAt(
    path,
    first.line,
    `${quoted(cell)} could be a header or a key. Say which, with --key-header or --no-key-header.`,
  );
}

/** Returns true if at least half of a cell is digits, as in 080442957X or X1. Above a column of numbers, such a cell is a key and not a heading. */
function couldBeKey(cell: string): boolean {
  return /^[\w.:/-]+$/.test(cell) && 2 * cell.replaceAll(/\D/g, '').length >= cell.length;
}

/** Returns true if this row and the line above it are both single words. They are then taken for keys, since a title and a header would not look alike. */
function continuesList(row: Row, above: Row | undefined, column: number): boolean {
  return (
    above?.line === row.line - 1 &&
    [above, row].every((each) => each.cells.length === 1 && /^[\w.:/-]*\w$/.test(cellAt(each, column))) &&
    !COLUMN_NAMES.test(cellAt(row, column))
  );
}

/** The number of rows above the first that `isBody` accepts, or 0 if that is too far down to follow a heading. */
const headingLength = (rows: readonly Row[], isBody: (row: Row, index: number) => boolean): number =>
  Math.max(rows.slice(0, MAX_HEADING_ROWS).findIndex(isBody), 0);

/** `rows` are the file's first rows that are not blank. */
export function findLayout(path: string, rows: Row[], hints: Hints & { isTable: boolean }): Layout {
  if (rows.length === 0) throw new InputError(`${path} has no keys. Put one on each line.`);
  if (
    rows.some(({ isExact, isHeader }) => isExact || isHeader) ||
    (hints.keyHeader === undefined && !hints.isTable && rows.length > 1 && at(rows, 0).line === at(rows, 1).line)
  ) {
    // A format such as JSON, or a list on one line, has no title rows, and any header is already marked.
    const { column, columns } = findKeyColumns(path, rows, rows, hints);
    const cells = rows.flatMap((row) => (!row.isHeader && cellAt(row, column)) || []);
    return { column, columns, width: 0, firstLine: 0, notation: notationFor(cells, hints.keyType, columns) };
  }
  const typicalWidth = commonest(rows.map(filledCells)).value;
  const titles = typicalWidth > 1 ? headingLength(rows, (row) => filledCells(row) > 1) : 0;
  const body = rows.slice(titles);
  const { column, columns, header } = findKeyColumns(path, rows, body, hints);
  const keyCell = (row: Row): string => cellAt(row, column);
  const below = header ? rows.filter((row) => row.line > header.line) : body;
  const notation = notationFor(below.map(keyCell).filter(Boolean), hints.keyType, columns);

  const isKey = (row: Row, index: number): boolean =>
    fitsNotation(keyCell(row), notation) ||
    continuesList(row, below[index - 1], column) ||
    (couldBeKey(keyCell(row)) && (index > 0 || !hints.keyHeader));
  let skipped: number;
  if (header || hints.keyHeader === false) skipped = 0;
  else if (notation === 'text' || hints.keyType === 'string')
    skipped = Number(hints.keyHeader ?? hasHeader(path, body, column, hints.isTable));
  else skipped = Math.max(headingLength(below, isKey), Number(hints.keyHeader ?? 0));
  // If no header follows, a top row that fills only the key column is data and not a title.
  const isSparse = (row: Row, index: number): boolean =>
    keyCell(row) !== '' &&
    fitsNotation(keyCell(row), notation) &&
    (row.cells.length > 1 || (/^[^\s#]+$/.test(keyCell(row)) && at(rows, index + 1).line === row.line + 1));
  const sparse = header || skipped > 0 ? undefined : rows.slice(0, titles).find(isSparse);
  const firstLine = (sparse ?? below[skipped])?.line;
  if (firstLine === undefined) throw new InputError(`${path} has a header and no keys. Put one on each line below it.`);
  return {
    column,
    columns,
    width: Math.max(at(body, 0).cells.length, commonest(rows.map((row) => row.cells.length)).value),
    firstLine,
    firstFullLine: at(body, 0).line,
    notation,
  };
}
