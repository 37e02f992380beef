// The cells after the key, in a trace whose header does not name them. In `set a 1` the extra cell is a value,
// in `del a b` it is another key, and in `set New York` it is part of the key. Where that is unclear, the user is asked.

import { looksNumeric } from '../files/numbers.ts';
import { filledCells, quoted, type Row } from '../files/rows.ts';
import { problemAt } from '../files/text.ts';
import { DELETE, GET, SET } from '../source.ts';
import type { Operations } from './operations.ts';

/** The most `set` keys that are remembered for comparison with later lines. */
const MAX_REMEMBERED = 10_000;

const isLong = (row: Row): boolean => filledCells(row) > 2;
const isNumbered = ({ cells }: Row): boolean => looksNumeric(cells[1] ?? '') || looksNumeric(cells[2] ?? '');

export class ExtraCells {
  readonly #path: string;
  readonly #isSpaced: boolean;
  /** True if gets have extra cells as sets do, which makes them columns such as a size or a time. It is undefined until the first get. */
  #areColumns: boolean | undefined;
  /** The first row whose extra cells were taken for keys. */
  #expanded: Row | undefined;
  readonly #areSetsBare: boolean;
  /** The cell after each key that was set. */
  readonly #values = new Map<string, string>();
  /**
   * A `set` row that suggests that keys contain spaces. The user is asked about it, unless a get or a delete uses the first word of some set as its whole key.
   */
  #unclear: Row | undefined;
  #hasBareSet = false;
  #areValues = false;
  #hasDropped = false;

  constructor(path: string, sample: readonly Row[], operations: Operations, isSpaced: boolean) {
    const selectRows = (code: number): Row[] =>
      sample.filter(({ cells }) => {
        const meaning = operations.lookUp(cells[0]);
        return meaning?.code === code && !meaning.stride;
      });
    const gets = selectRows(GET);
    const sets = selectRows(SET);
    this.#path = path;
    this.#isSpaced = isSpaced;
    this.#areSetsBare = sets.length > 0 && !sets.some(isLong);
    if (gets.length > 0) this.#judge(gets);
  }

  #judge(gets: readonly Row[]): void {
    const areAlike = !this.#isSpaced || gets.every((row) => isLong(row) && isNumbered(row));
    this.#areColumns = !this.#areSetsBare && gets.some(isLong) && areAlike;
    if (this.#areColumns && this.#expanded) this.#ask(this.#expanded);
  }

  #ask({ cells, line }: Row): never {
    const word = cells[0]?.trim().toLowerCase();
    const choices = [
      'If it is a value, give --key-column 2.',
      this.#isSpaced && 'If it is part of the key, give --key-column 2-.',
      `If it is another key, give --op-map ${word}=mget or ${word}=mdelete.`,
    ];
    throw problemAt(
      this.#path,
      line,
      `what is ${quoted(cells[2] ?? '')}, after the key? ${choices.filter(Boolean).join(' ')}`,
    );
  }

  /** Whether the row's extra cells are more keys. */
  areKeys(row: Row, code: number): boolean {
    const key = row.cells[1] ?? '';
    const extra = row.cells[2];
    if (code === GET && this.#areColumns === undefined) this.#judge([row]);
    if (!extra || extra === 'noreply') {
      if (code === SET) this.#hasBareSet = true;
      else this.#areValues ||= this.#values.has(key);
      return false;
    }
    const isSize = (): boolean =>
      this.#areColumns === undefined && !this.#areSetsBare && looksNumeric(extra) && !looksNumeric(key);
    if (this.#areColumns || code === SET || isSize()) {
      this.#hasDropped = true;
      if (!this.#areColumns) this.#remember(row, key, extra);
      return false;
    }
    if (this.#values.get(key) === extra || (code !== DELETE && (!this.#areSetsBare || this.#hasDropped)))
      this.#ask(row);
    this.#expanded ??= row;
    return true;
  }

  #remember(row: Row, key: string, extra: string): void {
    if (this.#values.size === MAX_REMEMBERED) return;
    const isRepeated = (this.#values.get(key) ?? extra) !== extra;
    if (
      this.#isSpaced &&
      !this.#unclear &&
      (isRepeated || this.#hasBareSet) &&
      !looksNumeric(key) &&
      !looksNumeric(extra)
    )
      this.#unclear = row;
    this.#values.set(key, extra);
  }

  /** Call this after the last row. It throws if the meaning of the extra cells is still unclear. */
  notes(): string[] {
    if (this.#unclear && !this.#areValues) this.#ask(this.#unclear);
    return this.#hasDropped ? ['the cells after a key were taken for its value, and ignored'] : [];
  }
}
