// Turns a trace's rows into its operations, each with the numbers of its key and its map.
import { plural } from '../../common/units.ts';
import { READ_FIRST } from '../files/bytes.ts';
import { type Collector, LONGEST_KEY } from '../files/collector.ts';
import { ensureCapacity } from '../files/key-set.ts';
import { cellAt, filledCells, quoted, type Row } from '../files/rows.ts';
import { problemAt } from '../files/text.ts';
import { COPY, DROP, EVENT_BITS, FIRST, GET, isCopy, LIFE, lifeOperand, RESERVE, SET, type Trace } from '../source.ts';
import type { TraceLayout } from './columns.ts';
import type { ExtraCells } from './extra-cells.ts';
import { type Clues, COMMENTS, countLeftOut, ODD_SIZES } from './formats/format.ts';
import { logger } from './formats/logger.ts';
import {
  CODE_BITS,
  CODE_MASK,
  EMPTY_SET,
  HIT,
  isKeyless,
  type Meaning,
  MISS,
  type Operations,
  PEEK,
  REQUEST,
  SKIP,
} from './operations.ts';

export const MAX_OPERATIONS = 2 ** 25;
const MAX_MAPS = 2 ** 22;
const MAX_RESERVED = 2 ** 28;
/** Placeholders in `#keys` until the collector has numbered a batch's keys: the operation has no key, the next key offered, or the same key as before. */
const NO_KEY = 0;
const NEXT_KEY = 1;
const SAME_KEY = 2;
const A_REQUEST: Meaning = { code: REQUEST };

export interface StepReaderOptions {
  clues: Clues;
  columns: TraceLayout;
  operations: Operations;
  collector: Collector;
  extraCells?: ExtraCells;
  skipsUnknown?: boolean;
  /** The most operations to take. */
  first: number;
}

/** A trace as it was read. A step is its map's number, shifted left by CODE_BITS, plus any code of operations.ts. A LIFE has its operand in `keys`. */
export interface ReadSteps extends Pick<Trace, 'keys' | 'steps' | 'maps'> {
  /** The number of steps with each code. */
  counts: Uint32Array;
  /** The entries of each RESERVE, in order. */
  reserves: number[];
  /** Each map's number, by its name in the file. */
  numbers: ReadonlyMap<string, number>;
}

/** The map that this step copies, or -1 if it copies none. */
export function originalOf({ keys, steps }: ReadSteps, place: number): number {
  const operand = keys[place] as number;
  return ((steps[place] as number) & CODE_MASK) === LIFE && isCopy(operand) ? operand >>> EVENT_BITS : -1;
}

function describeUnknown(word: string): string {
  if (word === '') return 'the row has no operation. Add it, remove the row, or choose the column with --op-column.';
  if (Object.hasOwn(logger.words ?? {}, word))
    return `${quoted(word)} is an operation only in a logger's own file, which starts with "op,key,map". Replay that file as it was written, or say what the word means with --op-map ${word}=skip (or get, set or delete).`;
  return `${quoted(word)} is not an operation. Say what it means with --op-map WORD=get (or set, delete, clear, iterate or skip). If the operations are in another column, choose it with --op-column.`;
}

export class StepReader {
  #keys: Uint32Array = new Uint32Array(1024);
  #steps: Uint32Array = new Uint32Array(1024);
  #count = 0;
  readonly #maps = new Map<string, number>();
  readonly #counts = new Uint32Array(2 ** CODE_BITS);
  readonly #reserves: number[] = [];
  /** Pairs of a LIFE's place and its operand. */
  readonly #lives: number[] = [];
  readonly #reading: StepReaderOptions;

  constructor(reading: StepReaderOptions) {
    this.#reading = reading;
  }

  get isFull(): boolean {
    return this.#count >= this.#reading.first;
  }

  #refuse(row: Row, message: string): never {
    throw problemAt(this.#reading.clues.name, row.line, message);
  }

  #numberMap(row: Row, cell = ''): number {
    const known = this.#maps.get(cell.trim());
    if (known !== undefined) return known;
    if (!cell.trim()) this.#refuse(row, 'the operation names no map. Add it, or give --map-column none.');
    if (this.#maps.size === MAX_MAPS)
      this.#refuse(
        row,
        `the limit of ${plural(MAX_MAPS, 'map')} is passed. Read only its start, with --first ${this.#count}.`,
      );
    return this.#maps.set(cell.trim(), this.#maps.size).size - 1;
  }

  #parseRepeats(row: Row, column: number): number {
    const cell = cellAt(row, column) || '1';
    if (!/^\d+(?:\.0+)?$/.test(cell))
      this.#refuse(row, `${quoted(cell)} is not a count of operations. Write a whole number.`);
    return Number(cell);
  }

  #parseRoom(row: Row, cell: string, word: 'reserve' | 'shrink'): number {
    if (/^\d+$/.test(cell) && Number(cell) <= MAX_RESERVED) return Number(cell);
    const what = word === 'reserve' ? 'entries' : 'slots';
    this.#refuse(
      row,
      `${quoted(cell)} is not a number of ${what} up to 2^28. Leave ${word} out with --op-map ${word}=skip.`,
    );
  }

  /** The operand of a LIFE. The key's column has the map that is copied, or the slots that a shrink keeps. */
  #parseLife(row: Row, event: number, map: number): number {
    const { columns } = this.#reading;
    const cell = cellAt(row, columns.key);
    if (event === DROP) return lifeOperand(DROP);
    if (event !== COPY) return lifeOperand(event, this.#parseRoom(row, cell || '0', 'shrink'));
    if (columns.map === undefined)
      this.#refuse(row, 'a copy takes two maps. Choose their column with --map-column, or give --op-map copy=skip.');
    if (!cell) this.#refuse(row, "the copy names no original. Put that map in the key's column, as in copy,0,1.");
    const original = this.#numberMap(row, cell);
    if (original === map)
      this.#refuse(row, "the map is copied from itself. Put the original in the key's column, as in copy,0,1.");
    return lifeOperand(COPY, original);
  }

  #add(row: Row, step: number, key: number, repeats: number): void {
    const end = Math.min(this.#count + repeats, this.#reading.first);
    if (end > MAX_OPERATIONS)
      this.#refuse(row, `the limit of ${plural(MAX_OPERATIONS, 'operation')} is passed. ${READ_FIRST}.`);
    if (end > this.#steps.length) {
      this.#keys = ensureCapacity(this.#keys, end);
      this.#steps = ensureCapacity(this.#steps, end);
    }
    for (let at = this.#count; at < end; at++) {
      this.#steps[at] = step;
      this.#keys[at] = at === this.#count || key === NO_KEY ? key : SAME_KEY;
    }
    (this.#counts[step % 2 ** CODE_BITS] as number) += end - this.#count;
    this.#count = end;
  }

  /** What the row's other cells add to its word. */
  #refineCode({ cells, isExact }: Row, code: number): number {
    const { clues, columns } = this.#reading;
    const { key, valueSize } = columns;
    if (code === FIRST && !isExact && !cells[key]?.trim()) return PEEK;
    const size = valueSize === undefined ? Number.NaN : Number.parseFloat(cells[valueSize] ?? '');
    if (code === GET && valueSize !== undefined && !(size >= 0)) countLeftOut(clues, ODD_SIZES);
    if (code === GET && size >= 0) return size > 0 ? HIT : MISS;
    return code === SET && size === 0 ? EMPTY_SET : code;
  }

  #take(row: Row): void {
    const { clues, columns, operations, collector, extraCells, skipsUnknown } = this.#reading;
    const { operation, key, map, keySize } = columns;
    const { cells } = row;
    if (this.isFull || row === columns.header || row.line < columns.firstLine) return;
    const meaning = operation === undefined ? A_REQUEST : operations.lookUp(cells[operation]);
    const isLacking =
      skipsUnknown && meaning && !isKeyless(meaning.code) && (row.isExact ? cells[key] === undefined : !cells[key]);
    if (!meaning || meaning.code === SKIP || isLacking) {
      const word = cellAt(row, operation ?? 0);
      if (meaning || skipsUnknown) countLeftOut(clues, word);
      else if (word.startsWith('# ')) countLeftOut(clues, COMMENTS);
      else if (filledCells(row) > 0 && !this.#isHeaderAgain(row)) this.#refuse(row, describeUnknown(word));
      return;
    }
    const code = this.#refineCode(row, meaning.code);
    if (operation === undefined && filledCells(row) === 0) return;
    const repeats = columns.repeats === undefined ? 1 : this.#parseRepeats(row, columns.repeats);
    if (repeats === 0) return;
    let step = code;
    if (map !== undefined) {
      // With spaces between the cells, the map of an operation without a key stands in the key's place.
      const mapCell = cells[map] ?? (isKeyless(code) ? cells[key] : '');
      step |= this.#numberMap(row, mapCell) << CODE_BITS;
    }
    if (code === RESERVE) {
      this.#reserves.push(this.#parseRoom(row, cellAt(row, key), 'reserve'));
      this.#add(row, step, NO_KEY, 1);
      return;
    }
    if (meaning.event !== undefined) {
      this.#lives.push(this.#count, this.#parseLife(row, meaning.event, step >>> CODE_BITS));
      this.#add(row, step, NO_KEY, 1);
      return;
    }
    if (isKeyless(code) || code === PEEK) {
      if (map === undefined && !/^[-0]?$/.test(cellAt(row, key)))
        this.#refuse(row, 'this operation takes no key. If it names a map, choose that column with --map-column.');
      this.#add(row, step, NO_KEY, repeats);
      return;
    }
    let stride = 0;
    if (columns.isOpenEnded || !columns.header) stride = meaning.stride ?? (extraCells?.areKeys(row, code) ? 1 : 0);
    const isExact = row.isExact && collector.isText;
    for (
      let column = key;
      column === key || (stride > 0 && column < cells.length && column !== map);
      column += stride || 1
    ) {
      const written = columns.isKeyToEnd ? cells.slice(key).join(' ') : cells[column];
      const cell = isExact ? written : written?.trim() || undefined;
      if (cell === undefined && column === key)
        this.#refuse(
          row,
          `the operation has no key in column ${key + 1}. Add it, or choose the column with --key-column.`,
        );
      if (cell === undefined || this.isFull) continue;
      const bytes = keySize !== undefined && collector.isText ? Math.min(Number(cells[keySize]), LONGEST_KEY + 1) : 0;
      collector.offer(row, bytes ? cell.padEnd(bytes, '_') : cell);
      this.#add(row, step, NEXT_KEY, repeats);
    }
  }

  /** A trace made by concatenating files repeats its header. */
  #isHeaderAgain({ cells }: Row): boolean {
    return cells.join() === this.#reading.columns.header?.cells.join();
  }

  takeBatch(rows: readonly Row[]): void {
    let at = this.#count;
    for (const row of rows) this.#take(row);
    const keys = this.#keys;
    const end = this.#count;
    this.#reading.collector.settle(rows, (number) => {
      while (keys[at] === NO_KEY) at++;
      do keys[at++] = number;
      while (at < end && keys[at] === SAME_KEY);
    });
  }

  read(): ReadSteps {
    const keys = this.#keys.subarray(0, this.#count);
    const steps = this.#steps.subarray(0, this.#count);
    for (let i = 0; i < this.#lives.length; i += 2) keys[this.#lives[i] as number] = this.#lives[i + 1] as number;
    const numbers = this.#maps;
    return { keys, steps, maps: Math.max(numbers.size, 1), counts: this.#counts, reserves: this.#reserves, numbers };
  }
}
