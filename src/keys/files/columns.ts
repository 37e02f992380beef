// Finds the columns of a key file or a trace: the one that a flag names, and those that hold anything.
// What the columns of each kind of file mean is decided in layout.ts and in trace/columns.ts.
import { at } from '../../common/collections.ts';
import type { AnyKeyType } from '../key-type.ts';
import { cellAt, plain, quoted, type Row } from './rows.ts';

export interface Hints {
  /** A column's name, or its number counting from 1. Several have commas between them. */
  keyColumn?: string;
  keyHeader?: boolean;
  keyType?: AnyKeyType;
}

/** Rows of title and header that may stand above the keys. */
export const MAX_HEADING_ROWS = 10;

export interface ColumnSearch {
  /** The number of columns. */
  width: number;
  /** The rows that may hold the columns' names, in the order in which they are tried. */
  headers: readonly Row[];
  /** Reduces a name to the form in which names are compared. */
  normalize(name: string): string;
}

/** Columns are numbered from 0. A column that was found by its name comes with the row that names it. */
export type ColumnMatch =
  | { status: 'found'; column: number; header?: Row }
  | { status: 'ambiguous'; count: number; header: Row }
  | { status: 'missing' };

export const isColumnNumber = (asked: string): boolean => /^\d+$/.test(asked);

/** Returns the columns whose normalized name is `wanted`, or matches it. */
export function columnsNamed(names: readonly string[], wanted: string | RegExp): number[] {
  const matches = (name: string): boolean => (typeof wanted === 'string' ? name === wanted : wanted.test(name));
  return names.flatMap((name, column) => (matches(name) ? [column] : []));
}

/** `wanted` is a flag's value, which is a name or a number counting from 1, or else a pattern for the name. */
export function findColumn(wanted: string | RegExp, { width, headers, normalize }: ColumnSearch): ColumnMatch {
  if (typeof wanted === 'string' && isColumnNumber(wanted)) {
    const column = Number(wanted) - 1;
    if (column >= 0 && column < width) return { status: 'found', column };
  }
  const name = typeof wanted === 'string' ? normalize(wanted) : wanted;
  for (const header of headers) {
    const columns = columnsNamed(header.cells.map(normalize), name);
    if (columns.length > 1) return { status: 'ambiguous', count: columns.length, header };
    if (columns.length === 1) return { status: 'found', column: at(columns, 0), header };
  }
  return { status: 'missing' };
}

/** Returns those of `columns` in which some row has a cell that is not blank. */
export function filledColumns(rows: readonly Row[], columns: readonly number[]): number[] {
  return columns.filter((column) => rows.some((row) => cellAt(row, column) !== ''));
}

/** The columns that --key-column names. A header may have a comma in one name. */
export function columnsAsked(asked: string | undefined, rows: readonly Row[]): (string | undefined)[] {
  const isOneName = rows
    .slice(0, MAX_HEADING_ROWS)
    .some(({ cells }) => cells.length > 1 && cells.map(plain).includes(plain(asked)));
  return asked === undefined || isOneName ? [asked] : asked.split(',').map((name) => name.trim());
}

/** A row's cells with their numbers, for the user to choose from. */
export function formatColumnChoices({ cells }: Row): string {
  return cells
    .slice(0, 12)
    .map((cell, index) => `${index + 1} (${quoted(cell.trim())})`)
    .join(', ');
}
