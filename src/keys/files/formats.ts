// Detects the format of a key file or a trace, and reads it as rows.
import { extname } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { type Bytes, displayName, openBytes } from './bytes.ts';
import { isJsonArray, jsonRows } from './json.ts';
import { filledCells, listRows, type Row, tableRows } from './rows.ts';
import { sosdRows, sosdWidth } from './sosd.ts';
import { type Cutting, decodePieces, type Piece, problemAt } from './text.ts';

export const MAX_KEYS = 2 ** 25;
/** Rows from which the layout and the key type are inferred. */
const SAMPLE = 1000;

export interface Rows {
  /** The file's name, for messages. */
  name: string;
  format: 'list' | 'table' | 'values';
  /** The first rows that are not blank. */
  sample: Row[];
  /** All the rows, including those in `sample`. */
  batches: Iterable<Row[]>;
  /** True for an SOSD file of 64-bit keys. */
  isWide: boolean;
  /** Of the file's bytes, as far as they were read. */
  digest(): string;
}

interface Asked extends Pick<Cutting, 'isCutOff'> {
  /** True to read the file as rows and columns, whatever its extension. */
  isTable: boolean;
  isText?: boolean;
  /** Is given what was inferred or skipped. */
  notes: string[];
  isTrace?: boolean;
  /** True if only the file's start is wanted, however large the rest is. */
  isPartial?: boolean;
  /** Lets the caller parse a text file itself. It returns undefined if it does not recognise `start`, the file's first piece of text. */
  ownRows?(start: string, pieces: Iterable<Piece>): Generator<Row[]> | undefined;
  /** Like `ownRows`, for a binary file. */
  binaryRows?(bytes: Bytes): Generator<Row[]> | undefined;
}

function* joined<Item>(first: Item, rest: Iterator<Item>): Generator<Item> {
  yield first;
  for (let next = rest.next(); !next.done; next = rest.next()) yield next.value;
}

/** Returns the separator of a file that has one line with several items. Such a line is read as a list, since a single key would be useless to measure. */
function separatorOfLine(start: string): RegExp | undefined {
  const line = start.trim();
  if (line.includes('\n')) return undefined;
  return [/,/, /;/, /\t/, /\|/, / /].find(
    (separator) =>
      line.split(separator).filter((item) => item.trim()).length >
      (separator.source === ' ' && /\D /.test(line) ? 2 : 1),
  );
}

/** Splits one long line into a row for each item. A piece may end in the middle of an item, so its last item is carried over to the next piece. */
function* lineRows(pieces: Iterable<Piece>, separator: RegExp): Generator<Row[]> {
  let rest = '';
  for (const { text, line } of pieces) {
    const items = (rest + text).split(new RegExp(`${separator.source}|\n`));
    rest = items.pop() ?? '';
    yield items.map((item) => ({ cells: [item.trim().replace(/^"(.*)"$|^'(.*)'$/, '$1$2')], line }));
  }
}

function textRows(
  path: string,
  pieces: Generator<Piece>,
  asked: Asked,
  cutting: Cutting,
): Pick<Rows, 'format' | 'batches'> {
  const name = displayName(path);
  const first: Piece = pieces.next().value ?? { text: '', line: 1 };
  const all = joined(first, pieces);
  const start = first.text;
  const extension = extname(path.replace(/\.(?:gz|zstd?)$/i, '')).toLowerCase();
  if (isJsonArray(start)) {
    cutting.isWithinLines = true;
    asked.notes.push('read as a JSON array');
    return { format: 'values', batches: jsonRows(name, all) };
  }
  const [preamble] = /^(?:\s*(?:```|\/\/|#)[^\n]*\n)+/.exec(start) ?? [];
  if (preamble && isJsonArray(start.slice(preamble.length).replace(/```\s*$/, '')))
    throw problemAt(
      name,
      1,
      'a JSON array follows this, and JSON has no comments or fences. Leave only the array in the file.',
    );
  if (/^\s*\{\s*"[^"\n]*"\s*:/.test(start)) {
    const isLines = /^\s*\{.*\}\s*\n\s*\{/.test(start);
    if (asked.isTrace)
      throw new InputError(
        `${name} has JSON objects outside an array. Pipe in the operation and the key of each, as with: jq -r '[.op, .key] | @csv' FILE | hashbench run --trace -.`,
      );
    if (!isLines || !asked.isText)
      throw new InputError(
        isLines
          ? `${name} has a JSON object on each line. Pipe one field in, as with: jq -r .id FILE | hashbench run --keys -. For whole lines as keys, use --key-type string.`
          : `${name} is a JSON object, and not an array. Pipe its keys in, as with: jq -r 'keys[]' FILE | hashbench run --keys -.`,
      );
  }
  const separator = asked.isTable ? undefined : separatorOfLine(start);
  if (separator) {
    cutting.isWithinLines = true;
    asked.notes.push('its one line was read as a list');
    return { format: 'values', batches: lineRows(all, separator) };
  }
  const own = asked.ownRows?.(start, all);
  if (own || asked.isTable || ['.csv', '.tsv'].includes(extension))
    return { format: 'table', batches: own ?? tableRows(name, all) };
  return { format: 'list', batches: listRows(all) };
}

/** Gives a file's rows to `use`, and closes the file afterwards. */
export async function withRows<Value>(path: string, asked: Asked, use: (rows: Rows) => Value): Promise<Value> {
  const name = displayName(path);
  const bytes = await openBytes(path, asked.isTrace ? '--trace' : '--keys', asked.isPartial);
  const own = asked.binaryRows?.(bytes);
  const width = own ? undefined : sosdWidth(name, bytes, MAX_KEYS);
  const binary = width ? sosdRows(bytes, width) : own;
  const cutting: Cutting = { isWithinLines: false, isCutOff: asked.isCutOff };
  const pieces = decodePieces(name, bytes, asked.notes, cutting);
  try {
    if (width) asked.notes.push(`read as an SOSD file of ${8 * width}-bit keys`);
    const { format, batches } = binary
      ? { format: 'values' as const, batches: binary }
      : textRows(path, pieces, asked, cutting);
    const rest = batches[Symbol.iterator]();
    let head: Row[] = [];
    let filled: Row[] = [];
    for (let next = rest.next(); !next.done; next = rest.next()) {
      const kept = next.value.filter((row) => row.isExact || filledCells(row) > 0);
      head = head.concat(kept);
      filled = filled.concat(kept.filter((row) => filledCells(row) > 0));
      if (filled.length >= SAMPLE) break;
    }
    const sample = filled.slice(0, SAMPLE);
    return use({ name, format, sample, batches: joined(head, rest), isWide: width === 8, digest: bytes.digest });
  } finally {
    pieces.return(undefined);
  }
}
