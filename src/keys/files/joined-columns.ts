// Several columns of integers as one key. The first column is in the lowest bits, as a struct's first member is.
import { sumOf } from '../../common/collections.ts';
import { type AnyKeyType, keyBytes } from '../key-type.ts';
import { KeySet } from './key-set.ts';
import { parseInteger, parseNegative, unwrap } from './numbers.ts';
import { quoted } from './rows.ts';

const TYPES = ['u32', 'u64', 'u128'] as const;
/** The first or last cell of a tuple such as (3, -4). A cell with both brackets may be an accountant's negative number. */
const TUPLE_END = /^[([]([^)\]]*)$|^([^([]*)[)\]]$/;
const bitsIn = (keyType: AnyKeyType): number => 8 * keyBytes(keyType);

interface BitField {
  column: number;
  /** The bits of its largest number, without a sign. */
  bits: number;
  isSigned: boolean;
}

const fieldBits = ({ bits, isSigned }: BitField): number => bits + Number(isSigned);

export class JoinedColumns {
  readonly #fields: BitField[];
  readonly #asked: AnyKeyType | undefined;
  readonly #number = new Uint32Array(2);

  constructor(columns: readonly number[], asked: AnyKeyType | undefined) {
    this.#fields = columns.map((column) => ({ column, bits: 0, isSigned: false }));
    this.#asked = asked;
  }

  /** Puts two words for each column in `key`, or returns what is wrong with the row. */
  read(cells: readonly string[], key: Uint32Array): string | undefined {
    const number = this.#number;
    for (const [place, field] of this.#fields.entries()) {
      const written = cells[field.column]?.trim() ?? '';
      const cell = /^-?\d+$/.test(written)
        ? written
        : unwrap(written).replace(TUPLE_END, '$1$2').replace('\u2212', '-');
      if (/^-?$/.test(cell)) return `column ${field.column + 1} is empty. Fill it, or remove the row.`;
      const isNegative = /^-0*[1-9]/.test(cell);
      const problem = cell[0] === '-' ? parseNegative(cell, number) : parseInteger(cell, 'decimal', number);
      if (problem)
        return `${quoted(written)} in column ${field.column + 1} ${problem}, or join the columns as text with --key-type string.`;
      key.set(number, 2 * place);
      const low = (number[0] as number) ^ -isNegative;
      const high = (number[1] as number) ^ -isNegative;
      field.bits = Math.max(field.bits, high ? 64 - Math.clz32(high) : 32 - Math.clz32(low));
      field.isSigned ||= isNegative;
      if (fieldBits(field) > 64)
        return `column ${field.column + 1} has negative numbers and numbers from 2^63, which no 64-bit integer holds. Use --key-type string.`;
    }
    const needed = sumOf(this.#fields, fieldBits);
    const availableBits = bitsIn(this.#asked ?? 'u128');
    if (needed <= availableBits) return undefined;
    const larger = TYPES.find((type) => bitsIn(type) >= needed) ?? 'string';
    return `the columns need ${needed} bits by here, which do not fit in ${availableBits}. Use --key-type ${larger}.`;
  }

  /** Packs what was read into the smallest type that holds it. The columns get equal shares of it where they fit in those. */
  packed(read: KeySet): { keyType: AnyKeyType; keys: KeySet; note: string } {
    const needed = this.#fields.map(fieldBits);
    const keyType = this.#asked ?? TYPES.find((type) => bitsIn(type) >= sumOf(needed, Number)) ?? 'u128';
    const share = Math.min(Math.floor(bitsIn(keyType) / needed.length), 64);
    const widths = needed.map((width) => (Math.max(...needed) <= share ? share : width));
    const keys = new KeySet();
    const key = new BigUint64Array(2);
    const words = new Uint32Array(key.buffer);
    const numbers = new BigUint64Array(read.words.buffer, 0, read.count * widths.length);
    for (let index = 0; index < read.count; index++) {
      const whole = widths.reduceRight(
        (above, width, place) =>
          (above << BigInt(width)) | BigInt.asUintN(width, numbers[index * widths.length + place] as bigint),
        0n,
      );
      key[0] = whole;
      key[1] = whole >> 64n;
      keys.offer(words, keyType === 'u128' ? 4 : 2);
    }
    keys.settle();
    const parts = this.#fields.map(({ column }, place) => `${widths[place]} bits for column ${column + 1}`);
    return { keyType, keys, note: `joined from the lowest bit, with ${parts.join(', ')}` };
  }
}
