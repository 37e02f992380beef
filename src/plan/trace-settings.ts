// The settings that a logged program gives its replay where no flag does, and what the replay then lacks.
import { sumOf } from '../common/collections.ts';
import { MAX_VALUE_BYTES } from '../common/values.ts';
import { type AnyKeyType, defaultValueBytes } from '../keys/key-type.ts';
import { libc } from '../machine/libc.ts';
import type { LeftOut, ValueSize } from '../results/key-file-schema.ts';
import type { NamedKeyFile } from './key-files.ts';
import type { PlannedTable } from './planned-table.ts';

const WORD_BYTES = 8;

/** The size that stands for values of these bytes. Beside a string or a 64-bit key, padding makes any small value a word. */
function roundedBytes(bytes: number, keyType: AnyKeyType): number {
  const isSmall = bytes <= (keyType === 'u32' ? 4 : WORD_BYTES);
  return isSmall ? defaultValueBytes(keyType) : WORD_BYTES * Math.ceil(bytes / WORD_BYTES);
}

/** The sizes come from the smallest. */
function medianBytes(sizes: readonly ValueSize[]): number {
  let left = sumOf(sizes, ({ count }) => count) / 2;
  for (const { bytes, count } of sizes) {
    left -= count;
    if (left < 0) return bytes;
  }
  return 0;
}

/**
 * A table is built for one size of value, and a program's maps may have several. This is the median size of the values that the program stored. It is undefined, for the default, where the tables that were `named`
 * could not be compared with that size. A value of one word is not worth losing any of them for.
 */
export function loggedValueBytes(
  { summary, keyType }: NamedKeyFile,
  named?: readonly PlannedTable[],
): number | undefined {
  if (!summary?.values) return undefined;
  const bytes = Math.min(roundedBytes(medianBytes(summary.values), keyType), MAX_VALUE_BYTES);
  // The default tables are kernels, or for large values their C versions.
  if (!named) return bytes > WORD_BYTES ? bytes : undefined;
  const able = named.filter((table) => table.holdsValues?.(bytes, keyType)).length;
  return able === named.length || (bytes > WORD_BYTES && able >= 2) ? bytes : undefined;
}

/**
 * Whether a replay starts in fresh memory, as its program did. Page faults were three quarters of the time of a growing flat map
 * of 1 KiB values, and two thirds of a node map's. The traces of earlier loggers are replayed as they always were.
 */
export function paysForPages({ summary, hasLives }: NamedKeyFile, named: readonly PlannedTable[] = []): boolean {
  const isOfProgram = summary?.language === 'c++' && hasLives === true;
  return isOfProgram && named.every(({ kind }) => kind !== 'javascript') && typeof libc() !== 'string';
}

/** All that a replay of this trace lacks, with values of `valueBytes`. */
export function listLeftOut({ summary, keyType }: NamedKeyFile, valueBytes = defaultValueBytes(keyType)): LeftOut[] {
  const others = (summary?.values ?? []).filter(
    ({ bytes }) => roundedBytes(bytes, keyType) !== roundedBytes(valueBytes, keyType),
  );
  return [
    ...others.map(({ bytes, count }) => ({
      what: bytes > 0 ? `${bytes.toLocaleString('en-US')}-byte values` : 'keys without values',
      count,
    })),
    ...(summary?.leftOut ?? []),
  ];
}
