// Finds the columns of a key file or a trace: the one that a flag names, and those that hold anything.
// What the columns of each kind of file mean is decided in key-columns.ts and in traces/columns.ts.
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

export const MIXED_LIST =
  'a list of columns is all names or all numbers, and this one has both. Give --key-column one kind';

export const isColumnNumber = (asked: string): boolean => /^\d+$/.test(asked);

/** Returns the columns whose normalized name is `wanted`, or matches it. */
export function columnsNamed(names: readonly string[], wanted: string | RegExp): number[] {
  const matches = (name: string): boolean => (typeof wanted === 'string' ? name === wanted : wanted.test(name));
  return names.flatMap((name, column) => (matches(name) ? [column] : []));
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
