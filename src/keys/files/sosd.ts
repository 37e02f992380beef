// The binary files of SOSD, the benchmark of sorted search: a little-endian 64-bit count, then the keys.

import { InputError } from '../../common/errors.ts';
import { plural } from '../../common/units.ts';
import type { Bytes } from './bytes.ts';
import type { Row } from './rows.ts';

/** Returns the bytes per key of an SOSD file, or undefined if the file is not one. Throws if its length does not match its count. */
export function sosdWidth(path: string, { head, size }: Bytes, maxKeys: number): 4 | 8 | undefined {
  // The top half of the count is four zero bytes, which no text file has there, even in UTF-32.
  if (head.length < 12 || head.readUInt32LE(4) !== 0) return undefined;
  const count = head.readUInt32LE(0);
  const width = ([4, 8] as const).find((bytes) => size === 8 + count * bytes);
  if (!width)
    throw new InputError(
      `${path} is binary. If it is an SOSD file, it is damaged or cut short: it promises ${plural(count, 'key')} of 4 or 8 bytes, and has ${plural(size - 8, 'byte')}. Fetch it again, or save the keys as text.`,
    );
  if (count > maxKeys)
    throw new InputError(
      `${path} has ${plural(count, 'key')}, and the limit is ${plural(maxKeys, 'key')}. Use a sample of them.`,
    );
  return width;
}

/** Each key's position in the file serves as its line number in messages. */
export function* sosdRows(bytes: Bytes, width: 4 | 8): Generator<Row[]> {
  let line = 0;
  for (const chunk of bytes.chunks()) {
    const rows: Row[] = [];
    for (let at = line === 0 ? 8 : 0; at < chunk.length; at += width)
      rows.push({ cells: [String(width === 4 ? chunk.readUInt32LE(at) : chunk.readBigUInt64LE(at))], line: ++line });
    yield rows;
  }
}
