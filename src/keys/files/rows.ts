// Splits a key file into rows of cells. In a plain list, each row has one cell.
import Papa from 'papaparse';
import { groupBy } from '../../common/collections.ts';
import { countLines, LONGEST_LINE, type Piece, problemAt } from './text.ts';

export interface Row {
  cells: string[];
  line: number;
  /** True if the format delimits cells exactly, as JSON does. Text keys in such a row are not trimmed, and `findLayout` never takes it for a header. */
  isExact?: true;
  isHeader?: true;
  /** Its first cell was in quotes. */
  isQuoted?: boolean;
  /** Its key is only a name for one that is neither an integer nor a string. */
  isOpaque?: true;
}

const DELIMITERS = ['\t', ';', ',', '|'];

export const cellAt = ({ cells }: Row, column: number): string => cells[column]?.trim() ?? '';

export const quoted = (cell: string): string => JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}...` : cell);
export const plain = (cell = ''): string => cell.trim().normalize().toLowerCase();

export function filledCells(row: Row): number {
  return row.cells.filter((cell) => cell.trim() !== '').length;
}

export function commonest(values: readonly number[]): { value: number; count: number } {
  const groups = [...groupBy(values, (value) => value)].map(([value, same]) => ({ value, count: same.length }));
  return (
    groups.sort((left, right) => right.count - left.count || right.value - left.value)[0] ?? { value: 0, count: 0 }
  );
}

/** The delimiter that cuts most rows into the same number of cells, if any cuts most rows at all. */
export function guessDelimiter(text: string): string | undefined {
  const scored = DELIMITERS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: 200, skipEmptyLines: true });
    const width = commonest(data.map((cells) => cells.length));
    return { delimiter, share: width.value > 1 ? width.count / data.length : 0 };
  });
  return scored.sort((left, right) => right.share - left.share).find(({ share }) => share > 0)?.delimiter;
}

/** Does what `row.split(separator)` does, but avoids its call into V8's runtime, which is slow for a short row. */
export function splitAt(row: string, separator: string): string[] {
  const first = row.indexOf(separator);
  if (first < 0) return [row];
  const second = row.indexOf(separator, first + 1);
  // V8 makes room for 17 elements at an array's first push, so rows of two or three cells are built as array literals.
  if (second < 0) return [row.slice(0, first), row.slice(first + 1)];
  if (!row.includes(separator, second + 1))
    return [row.slice(0, first), row.slice(first + 1, second), row.slice(second + 1)];
  const cells = [row.slice(0, first)];
  let from = first + 1;
  for (let end = second; end >= 0; end = row.indexOf(separator, from)) {
    cells.push(row.slice(from, end));
    from = end + 1;
  }
  cells.push(row.slice(from));
  return cells;
}

/** Calls `addRows` with each line's text and number. It may append any number of rows to the array that it is given. */
export function* rowsByLine(
  pieces: Iterable<Piece>,
  addRows: (text: string, line: number, rows: Row[]) => void,
): Generator<Row[]> {
  for (const piece of pieces) {
    const rows: Row[] = [];
    let { line } = piece;
    for (const text of piece.text.split('\n')) addRows(text, line++, rows);
    yield rows;
  }
}

export function* listRows(pieces: Iterable<Piece>): Generator<Row[]> {
  for (const { text, line } of pieces)
    yield text.split('\n').map((cell, offset) => ({ cells: [cell], line: line + offset }));
}

export function* tableRows(path: string, pieces: Iterable<Piece>): Generator<Row[]> {
  let delimiter: string | undefined;
  let held: Piece | undefined;
  const unclosed = (line: number): Error =>
    problemAt(path, line, 'a quote opens here and does not close properly. Write a quote inside a cell as "".');
  let opened = 0;
  for (const piece of pieces) {
    let { text, line } = held ? { text: held.text + piece.text, line: held.line } : piece;
    if (!delimiter) {
      const [hint = '', declared] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
      text = text.slice(hint.length);
      line += countLines(hint);
      // A file of one column gets the delimiter "\0", which never occurs in text, so parsing only removes its quotes.
      delimiter = declared ?? guessDelimiter(text) ?? '\0';
    }
    // Text without quotes is split directly. Papa Parse's rows outlive V8's young generation, and collecting them takes a third of a large file's time.
    if (!text.includes('"')) {
      const separator = delimiter;
      yield text.split('\n').map((row, offset) => ({ cells: splitAt(row, separator), line: line + offset }));
      continue;
    }
    // Papa Parse recognises a quote only at the very start of a cell, so spaces before an opening quote are removed.
    const spaced = new RegExp(
      `(^|[${delimiter === '\0' ? '' : delimiter.replace(/[\\\]^]/, '\\$&')}]) +(?="[^"\\n]*" *(?:[,;|\\t]|$))`,
      'gm',
    );
    const trimmed = text.replace(spaced, '$1');
    const { data, errors } = Papa.parse<string[]>(trimmed, { delimiter, newline: '\n' });
    const [error] = errors;
    opened = line + countLines(trimmed.slice(0, error?.index ?? 0));
    held = error ? { text, line } : undefined;
    if (error && (error.code !== 'MissingQuotes' || text.length > 4 * LONGEST_LINE)) throw unclosed(opened);
    if (error) continue;
    const lines = trimmed.split('\n');
    const top = line;
    yield data.map((cells) => {
      const row = { cells, line, isQuoted: lines[line - top]?.[0] === '"' };
      line += 1 + countLines(cells.join(''));
      return row;
    });
  }
  if (held) throw unclosed(opened);
}

function splitAtSpaces(row: string): string[] {
  if (!/[^!#-~ ]| {2}|^ | $/.test(row)) return splitAt(row, ' ');
  if (!row.includes('"')) return row.trim().split(/\s+/);
  return Array.from(row.matchAll(/"((?:[^"\\]|\\.)*)"|\S+/g), ([whole, inner]) => inner ?? whole);
}

/** Splits lines into cells at spaces. A cell that contains a space must be in double quotes. */
export function* spacedRows(pieces: Iterable<Piece>): Generator<Row[]> {
  for (const { text, line } of pieces)
    yield text.split('\n').map((row, offset) => ({ cells: splitAtSpaces(row), line: line + offset }));
}
