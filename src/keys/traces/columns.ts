// Which columns of a trace hold its operations, keys and maps: by flag, by name, or by content.
// Where two columns would do, the user is asked.
import { at, range, unique } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import {
  columnsAsked,
  columnsNamed,
  filledColumns,
  formatColumnChoices,
  type Hints,
  isColumnNumber,
  MAX_HEADING_ROWS,
  MIXED_LIST,
} from '../files/columns.ts';
import type { Rows } from '../files/formats.ts';
import { mayBeHeader } from '../files/key-columns.ts';
import { looksNumeric } from '../files/numbers.ts';
import { cellAt, commonest, filledCells, plain, quoted, type Row } from '../files/rows.ts';
import { problemAt } from '../files/text.ts';
import { GET, SET } from '../source.ts';
import type { TraceColumns, TraceFormat } from './formats/format.ts';
import { spaced } from './formats/tables.ts';
import { isKeyless, type Operations, SKIP } from './operations.ts';

export interface TraceHints extends Hints {
  opColumn?: string;
  mapColumn?: string;
  opMap?: string;
  preload?: number;
  first?: number;
}

export interface TraceLayout extends TraceColumns {
  /** How many times the row's operation happened. */
  repeats?: number;
  /** The columns of a format's `sizes`. */
  valueSize?: number;
  keySize?: number;
  /** Where several columns make a key, all of them. */
  keys?: number[];
  header?: Row;
  /** Rows above this line are the heading. */
  firstLine: number;
  /** The cells after the key have no known meaning: they may be values, more keys or the rest of the key. */
  isOpenEnded: boolean;
  /** The key runs to the end of the line, as `--key-column 2-` asks. */
  isKeyToEnd: boolean;
}

const OPERATION_NAME = /^(?:op|operation)$/;
const OTHER_OPERATION_NAME =
  /^(?:cmd|command|action|verb|method|opcode|(?:op|operation|req|request)_?(?:type|name|code))$/;
const KEY_NAME = /^(?:obj(?:ect)?(?:_?id)?|lb[an]|k|keys|key_?(?:id|hash|name)|\w+_key|cachekey)$/;
const ID_NAME = /^(?:id|hash)$/;
const MAP_NAME = /^map(?:_?id)?$/;
const NO_KEY_NAME =
  /(?:^|_)(?:v?time|timestamp|ts|date|size|len|length|bytes|ttl|count|hits?|latency|version|seq|thread|tid|pid|val|value|v)$|^(?:time|client|thread)_/;
const KNOWN_NAMES = [OPERATION_NAME, OTHER_OPERATION_NAME, /^key$/, KEY_NAME];

const columnName = (cell?: string): string => plain(cell).replace(/^#\s*/, '').replaceAll(/[ -]/g, '_');
const distinct = (cells: readonly string[]): number => unique(cells).length;
const columnCells = (rows: readonly Row[], column: number): string[] => rows.map((row) => cellAt(row, column));
const neverFalls = (cells: readonly string[]): boolean =>
  cells.every(
    (cell, index) =>
      /^\d/.test(cell) &&
      (index === 0 || Number(cell) >= Number(cells[index - 1]) || (cell.includes(':') && cell >= at(cells, index - 1))),
  );

function findHeader(sample: readonly Row[], operations: Operations, hints: TraceHints): Row | undefined {
  const first = at(sample, 0);
  const second = sample[1];
  if (first.isHeader) return first;
  if (hints.keyHeader === false) return undefined;
  const asked = [...columnsAsked(hints.keyColumn, [first]), hints.opColumn, hints.mapColumn].flatMap((each) =>
    each && !/^(?:\d+-?|none)$/.test(each) ? [columnName(each)] : [],
  );
  const hasWord = ({ cells }: Row): boolean => cells.some((cell) => operations.lookUp(cell));
  const isData = (row: Row): boolean =>
    Boolean(operations.lookUp(row.cells[0])) ||
    (hasWord(row) && !row.cells.some((cell) => OPERATION_NAME.test(plain(cell))));
  const isNamed = (row: Row): boolean =>
    row.cells.map(columnName).some((name) => asked.includes(name) || KNOWN_NAMES.some((pattern) => pattern.test(name)));
  const firstData = sample.findIndex(isData);
  // In a file of one column, only the first row can be the header.
  const isList = sample.every(({ cells }) => cells.length === 1);
  const headingRows = firstData < 0 ? MAX_HEADING_ROWS : Math.min(firstData, MAX_HEADING_ROWS);
  const above = sample.slice(0, isList ? 1 : headingRows);
  const isNamesOverNumbers = !first.cells.some(looksNumeric) && !isData(first) && second?.cells.some(looksNumeric);
  // Where no row has an operation, any of them may be a request.
  const isUnlikeRequest = (row: Row): boolean =>
    !row.cells.some(looksNumeric) && (hints.keyHeader || mayBeHeader(row, sample));
  const named = above.filter((row) => isNamed(row) && (firstData >= 0 || isUnlikeRequest(row)));
  return (
    named.find(({ cells }) => cells.length === second?.cells.length) ??
    named[0] ??
    (hints.keyHeader || isNamesOverNumbers ? first : undefined)
  );
}

class TraceColumnFinder {
  readonly names: string[];
  readonly body: Row[];
  readonly #all: number[];
  readonly path: string;
  readonly header: Row | undefined;
  readonly operations: Operations;

  constructor(path: string, sample: readonly Row[], header: Row | undefined, operations: Operations) {
    this.path = path;
    this.header = header;
    this.operations = operations;
    this.names = header?.cells.map(columnName) ?? [];
    this.body = sample.slice(header ? sample.indexOf(header) + 1 : 0);
    this.#all = range(Math.max(...this.body.map(({ cells }) => cells.length)));
  }

  ask(problem: string, flag: string, more = ''): never {
    const row = this.header ?? at(this.body, 0);
    throw problemAt(
      this.path,
      row.line,
      `${problem}. Choose with ${flag}, by name or number: ${formatColumnChoices(row)}.${more}`,
    );
  }

  /** The column that a flag names, or else the one whose name matches. `none` says that there is no such column. */
  named(flag: string, asked: string | undefined, pattern: RegExp): number | undefined {
    if (asked === 'none' && flag !== '--key-column') return undefined;
    // In a trace, a flag's number is never a name, and its name must be that of a column which the rows below the header reach.
    const fitting =
      asked !== undefined && isColumnNumber(asked)
        ? this.#all.filter((column) => column === Number(asked) - 1)
        : columnsNamed(this.names, asked === undefined ? pattern : columnName(asked));
    const columns = asked === undefined ? fitting : fitting.filter((column) => column < this.#all.length);
    if (columns.length > 1) this.ask(`${columns.length} columns have a name that fits`, flag);
    if (columns.length === 0 && asked !== undefined)
      this.ask(`there is no column ${isColumnNumber(asked) ? asked : quoted(asked)}`, flag);
    return columns[0];
  }

  operation(key: number | undefined): number | undefined {
    const others = this.#all.filter((column) => column !== key);
    const wordsIn = (column: number): string[] =>
      columnCells(this.body, column).filter((cell) => this.operations.lookUp(cell));
    const mostly = others.filter((column) => 2 * wordsIn(column).length >= this.body.length);
    // Keys such as "r" and "s" also spell operations.
    const spelled = mostly.filter((column) => wordsIn(column).some((word) => word.length > 1));
    const fitting = spelled.length > 0 ? spelled : mostly;
    if (fitting.length === 1 || (fitting[0] === 0 && this.#all.length === 2)) return fitting[0];
    if (fitting.length > 1) this.ask(`${fitting.length} columns could be the operations`, '--op-column');
    const [byName] = columnsNamed(this.names, OTHER_OPERATION_NAME);
    if (byName !== undefined || this.#all.length === 1) return byName;
    const isVocabulary = (cells: string[]): boolean =>
      cells.every((cell) => /^[a-z][a-z_.]*$/i.test(cell)) && distinct(cells) <= Math.min(12, cells.length - 1);
    const unknown = others.find(
      (column) => isVocabulary(columnCells(this.body, column)) || wordsIn(column).some((word) => word.length > 1),
    );
    if (unknown === undefined) return undefined;
    if (unknown === 0 && !this.header && wordsIn(0).length > 0) return 0;
    return this.ask(
      `column ${unknown + 1} may be operations, in words that are not known`,
      '--op-column',
      ' Then say what the words mean with --op-map. For a trace without operations, give --op-column none.',
    );
  }

  /** Returns the rows whose operation code passes `test`, or all rows if there is no column of operations. */
  #rows(operation: number | undefined, test: (code: number) => boolean): Row[] {
    if (operation === undefined) return this.body;
    return this.body.filter(({ cells }) => test(this.operations.lookUp(cells[operation])?.code ?? SKIP));
  }

  /** Finds the map column of a trace without a header. It is the third column, if that is the only argument that every `clear` and `iterate` has. */
  map(operation: number | undefined): number | undefined {
    const keyless = operation === 0 && !this.header ? this.#rows(operation, isKeyless) : [];
    return keyless.length > 0 && keyless.every((row) => filledCells(row) === 2 && row.cells[2]?.trim()) ? 2 : undefined;
  }

  key({ operation, map, repeats }: Partial<TraceLayout>, isSpaced: boolean): number {
    const keyed = this.#rows(operation, (code) => code !== SKIP && !isKeyless(code));
    const free = this.#all.filter((column) => ![operation, map, repeats].includes(column));
    const used = filledColumns(keyed, free);
    if (used.length <= 1) return used[0] ?? free[0] ?? this.#all.length;
    const fitting = this.header
      ? this.#keysByName(used, operation)
      : this.#keysByContent(used, keyed, operation, isSpaced);
    if (fitting.length === 1) return at(fitting, 0);
    return this.ask(
      'more than one column could be the keys',
      '--key-column',
      isSpaced && operation === 0
        ? ' Is the third word a value? Then give --key-column 2. If it is part of the key, give --key-column 2-.'
        : '',
    );
  }

  #keysByName(used: number[], operation: number | undefined): number[] {
    const possible = used.filter((column) => !NO_KEY_NAME.test(this.names[column] ?? ''));
    const likely = possible.filter((column) => [KEY_NAME, ID_NAME].some((name) => name.test(this.names[column] ?? '')));
    // A column named "id" may identify the request and not the key, so it is trusted only directly after the operation.
    const isSure = (column: number): boolean => KEY_NAME.test(this.names[column] ?? '') || column - 1 === operation;
    return likely.length === 1 && likely.every(isSure) ? likely : possible;
  }

  #keysByContent(used: number[], keyed: Row[], operation: number | undefined, isSpaced: boolean): number[] {
    const full = used.filter((column) => columnCells(keyed, column).filter(Boolean).length > 0.99 * keyed.length);
    const counts = new Map(full.map((column) => [column, distinct(columnCells(keyed, column))]));
    const distinctCount = (column: number): number => counts.get(column) ?? 0;
    const varying = full.filter((column) => distinctCount(column) > 1);
    const recurring = varying.filter((column) => distinctCount(column) < keyed.length);
    const hasGets = operation !== undefined && this.#rows(operation, (code) => code === GET).length > 0;
    const hasOnlySets = this.#rows(operation, (code) => code === SET).length === keyed.length;
    const isClock = (column: number): boolean =>
      hasGets &&
      neverFalls(columnCells(keyed, column)) &&
      recurring.some((other) => other !== column && !neverFalls(columnCells(keyed, other)));
    if (operation !== 0) return varying.filter((column) => column > 0 || !isClock(column));
    // The key usually follows the operation. Another column is a candidate only if it looks more like a key.
    const next = at(used, 0);
    if (isSpaced && hasOnlySets && used.length === 2) return [next];
    // The column after the operation may be a size or a client. The real key then has more distinct values, and either
    // determines that column (each key has one size) or has far more values than it (a few clients ask for many keys).
    const decidesNext = (column: number): boolean =>
      distinct(keyed.map(({ cells }) => `${cells[column]}\n${cells[next]}`)) === distinctCount(column);
    const isFiner = (column: number): boolean =>
      distinctCount(column) > distinctCount(next) &&
      (distinctCount(column) > 8 * distinctCount(next) || decidesNext(column));
    if (distinctCount(next) === 1 || isClock(next)) return unique([next, ...varying]);
    return hasGets ? unique([next, ...recurring.filter(isFiner)]) : [next];
  }
}

export function findTraceLayout(
  { name, sample }: Rows,
  format: TraceFormat,
  operations: Operations,
  hints: TraceHints,
): TraceLayout {
  const { columns: fixedColumns, sizes } = format;
  if (sample.length === 0) throw new InputError(`${name} has no operations. Put one on each line, as in: get,17`);
  const header = fixedColumns ? undefined : findHeader(sample, operations, hints);
  if (header === sample.at(-1))
    throw new InputError(`${name} has a header and no operations. Put one on each line below it, as in: get,17`);
  const search = new TraceColumnFinder(name, sample, header, operations);
  const isKeyToEnd = /^\d+-$/.test(hints.keyColumn ?? '');
  const askedKeys = columnsAsked(hints.keyColumn, sample);
  if (distinct(askedKeys.map((asked) => String(isColumnNumber(asked ?? '')))) > 1) {
    const row = header ?? at(sample, 0);
    throw problemAt(name, row.line, `${MIXED_LIST}: ${formatColumnChoices(row)}.`);
  }
  const [namedKey = fixedColumns?.key, ...moreKeys] = askedKeys.map((asked) =>
    search.named('--key-column', isKeyToEnd ? asked?.slice(0, -1) : asked, /^key$/),
  );
  let operation = search.named('--op-column', hints.opColumn, OPERATION_NAME);
  if (hints.opColumn === undefined) operation ??= fixedColumns ? fixedColumns.operation : search.operation(namedKey);
  let map = search.named('--map-column', hints.mapColumn, MAP_NAME);
  if (hints.mapColumn === undefined) map ??= fixedColumns ? fixedColumns.map : search.map(operation);
  const [repeats] = columnsNamed(search.names, 'op_count');
  const key = namedKey ?? search.key({ operation, map, repeats }, format === spaced);
  if (key === operation) search.ask('the keys and the operations are in one column', '--key-column or --op-column');
  if (map === key || (map !== undefined && map === operation))
    search.ask('the maps need a column of their own', '--map-column');
  const first = at(search.body, 0);
  const isTable = commonest(sample.map(filledCells)).value > 1;
  const isUnsettled = !header && !fixedColumns && operation === undefined && hints.keyHeader === undefined;
  if (isUnsettled && isTable && !first.cells.some(looksNumeric))
    throw problemAt(
      name,
      first.line,
      'this could be a header or a request. Say which, with --key-header or --no-key-header.',
    );
  const findSizeColumn = (column?: string | number): number | undefined =>
    typeof column === 'string' ? columnsNamed(search.names, column)[0] : column;
  return {
    operation,
    key,
    map,
    repeats,
    valueSize: findSizeColumn(sizes?.value),
    keySize: findSizeColumn(sizes?.key),
    header,
    isKeyToEnd,
    keys: moreKeys.length > 0 ? [key, ...moreKeys.map(Number)] : undefined,
    firstLine: header && !header.isHeader && !header.isExact ? header.line + 1 : 0,
    isOpenEnded:
      operation === 0 &&
      key === 1 &&
      !fixedColumns &&
      hints.keyColumn === undefined &&
      map === undefined &&
      (!header || header.cells.length === 2),
  };
}

export function describeColumns({ operation, key, map, repeats, header, isKeyToEnd }: TraceLayout): string {
  function place(what: string, column?: number): string[] {
    if (column === undefined) return [];
    const name = header ? ` (${quoted(cellAt(header, column))})` : '';
    return [`${what} in column ${column + 1}${name}`];
  }
  return [
    ...place('operations', operation),
    ...place('keys', key).map((text) => (isKeyToEnd ? `${text} and all after it` : text)),
    ...place('maps', map),
    ...place('repeats', repeats),
  ].join(', ');
}
