// The columns of a key file that --key-column asks for. A list of them is all names or all numbers.
import { closest } from 'fastest-levenshtein';
import { at, range } from '../../common/collections.ts';
import {
  columnsAsked,
  columnsNamed,
  filledColumns,
  formatColumnChoices,
  type Hints,
  isColumnNumber,
  MAX_HEADING_ROWS,
  MIXED_LIST,
} from './columns.ts';
import { looksNumeric } from './numbers.ts';
import { cellAt, filledCells, plain, quoted, type Row } from './rows.ts';
import { problemAt } from './text.ts';

/** Words that are common as column names, and rare as keys. */
export const COLUMN_NAMES =
  /(?:^|[_ -])(?:keys?|ids?|words?|names?|strings?|values?|codes?|sku|users?|number|no|hash|isbn|zip)$|[a-z]I[dD]$/i;

/** Placeholders for a missing number. */
export const NO_VALUE = /^(?:n\/?a|#n\/a|nan|nil|null|none|unknown|missing|tbd|[-?.]|\\N)$/i;

/** Columns are numbered from 0. Those that were found by name come with the row that names them. */
export interface KeyColumns {
  columns: number[];
  header?: Row;
}

/** Returns true for years or consecutive numbers. A header with such column names would otherwise look like a row of data. */
export function isSeries(cells: readonly string[]): boolean {
  const numbers = cells.map(Number);
  const isYears = numbers.every((number) => Number.isInteger(number) && number >= 1900 && number <= 2100);
  return isYears || (numbers.length > 2 && numbers.every((number, index) => number === at(numbers, 0) + index));
}

/** pandas calls unnamed columns 0, 1, 2 and so on, and leaves the name of its index empty. */
export function isPandasHeader({ cells }: Row): boolean {
  const names = cells.map(plain).filter(Boolean);
  return (names.length > 1 || cells[0] === '') && names.every((name, place) => name === String(place));
}

/** What a row's cells say of it, where they stand above columns of numbers. Undefined if there are none. */
function judgeByNumbers(row: Row, rows: readonly Row[]): 'header' | 'data' | undefined {
  const below = rows.slice(rows.indexOf(row) + 1);
  const numeric = range(row.cells.length).filter((column) => {
    const cells = below.map((each) => cellAt(each, column)).filter((cell) => cell && !NO_VALUE.test(cell));
    return 2 * cells.filter(looksNumeric).length > cells.length;
  });
  const filled = numeric.filter((column) => cellAt(row, column) && !NO_VALUE.test(cellAt(row, column)));
  const cellsOf = (each: Row): string[] => filled.map((column) => cellAt(each, column));
  if (filled.length === 0) return undefined;
  const isUnlikeNext = isSeries(cellsOf(row)) && !isSeries(cellsOf(at(below, 0)));
  return isPandasHeader(row) || isUnlikeNext || !cellsOf(row).every(looksNumeric) ? 'header' : 'data';
}

/** Any row of data may hold a number, so a number is a column's name only in a row that shows itself to be a header. */
function isPlainlyHeader(row: Row, rows: readonly Row[]): boolean {
  const isName = (cell: string, column: number): boolean =>
    !/\d/.test(cell) &&
    COLUMN_NAMES.test(cell.trim()) &&
    rows.every((each) => each === row || each.cells[column] !== cell);
  return row.isHeader || isPandasHeader(row) || judgeByNumbers(row, rows) === 'header' || row.cells.some(isName);
}

/** A row that has a wanted name is a header only if it names columns of numbers, or if all above it are shorter, as titles are. */
export function mayBeHeader(row: Row, rows: readonly Row[]): boolean {
  const judged = judgeByNumbers(row, rows);
  const above = rows.slice(0, rows.indexOf(row));
  return judged ? judged === 'header' : above.every((each) => filledCells(each) < filledCells(row));
}

/** `rows` are the file's first rows, and `body` those of them from the first that is no title. */
export function chooseKeyColumns(path: string, rows: Row[], body: Row[], { keyColumn, keyHeader }: Hints): KeyColumns {
  const first = at(body, 0);
  const width = first.cells.length;
  const refusal = (row: Row, problem: string): Error =>
    problemAt(path, row.line, `${problem}: ${formatColumnChoices(row)}.`);
  if (keyColumn === undefined) {
    const columns = filledColumns(body, range(width));
    if (columns.length === 1) return { columns };
    throw refusal(first, `there are ${columns.length} columns. Choose one with --key-column, by name or number`);
  }
  const asked = columnsAsked(keyColumn, rows).map(String);
  const placesIn = ({ cells }: Row): number[][] => asked.map((name) => columnsNamed(cells.map(plain), plain(name)));
  const hasAll = (row: Row): boolean => placesIn(row).every((places) => places.length > 0);
  const isAllDigits = asked.every(isColumnNumber);
  const candidates = [first, ...rows.slice(0, MAX_HEADING_ROWS)].filter(hasAll);
  const header = isAllDigits
    ? candidates.find((row) => row === first && (keyHeader ?? isPlainlyHeader(row, rows)))
    : candidates.find((row) => row === first || keyHeader || mayBeHeader(row, rows));
  const named = header ? placesIn(header) : [];
  const numbered = asked.map((name) => Number(name) - 1);
  const isColumn = (column: number): boolean => column >= 0 && column < width;

  if (isAllDigits && numbered.every(isColumn)) {
    if (!header || keyHeader || String(named) === String(numbered)) return { columns: numbered };
    throw refusal(
      first,
      `--key-column ${keyColumn} could go by name or by number. Say whether this line is a header, with --key-header or --no-key-header, and give numbers from 1`,
    );
  }
  if (header) {
    const repeated = named.findIndex((places) => places.length > 1);
    if (repeated < 0) return { columns: named.flat(), header };
    const problem = `${at(named, repeated).length} columns are named ${quoted(at(asked, repeated))}`;
    throw refusal(header, `${problem}. Give --key-column a number`);
  }
  if (isAllDigits) {
    const absent = asked.find((name) => !isColumn(Number(name) - 1));
    const remedy = hasAll(first) ? 'If this line is a header, add --key-header. Otherwise give' : 'Give';
    throw refusal(first, `there is no column "${absent}". ${remedy} --key-column names, or numbers from 1`);
  }
  const absent = asked.filter((_, place) => at(placesIn(first), place).length === 0);
  const name = absent.find((each) => !isColumnNumber(each));
  if (name === undefined) throw refusal(first, MIXED_LIST);
  const [late] = candidates;
  const guess = late
    ? `Line ${late.line} has it, and looks like data; if that is the header, add --key-header.`
    : `Did you mean ${quoted(closest(name, first.cells).trim())}?`;
  throw refusal(first, `there is no column ${quoted(name)}. ${guess} Give --key-column a name or a number from 1`);
}
