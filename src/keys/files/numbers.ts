// Parses integers as people write them, and recognises those that a spreadsheet has reformatted.

/** `uuid` is 32 hexadecimal digits, however they are grouped. */
export type Notation = 'decimal' | 'hex' | 'uuid' | 'text';

const INTEGER = /^(?:\+?\d+|0x[\da-f]+)$/i;
const BARE_HEX = /^[\da-f]{1,16}$/i;

const DAMAGE: [RegExp, string][] = [
  [
    /^[-+]?\d+(?:[.,]\d+)?e[-+]?\d+$/i,
    'is in scientific notation, so its digits may be lost. Export the column as text',
  ],
  [/^[-\u2212]\d+$/, 'is negative, and keys are unsigned. Add an offset'],
  [
    /^\d{1,3}(?:[,.' \u00a0\u202f\u2019]\d{3})+$/,
    'has separators that could mark thousands or decimals. Write the digits alone',
  ],
  [/^-?\d+[.,]\d+$/, 'is not a whole number. Write the digits alone'],
];

/** A number without the quotes, the trailing separators or the ="..." that programs put round it. */
export function unwrap(cell: string): string {
  return cell
    .replace(/[,;\s]+$/, '')
    .replace(/^=?"(.*)"$|^'(.*?)'?$/, '$1$2')
    .trim();
}

export function looksNumeric(cell: string): boolean {
  const bare = unwrap(cell);
  return INTEGER.test(bare) || DAMAGE.some(([pattern]) => pattern.test(bare));
}

/** A UUID without its groups, and without what programs write round one: braces, `urn:uuid:`, `UUID('...')` or `0x`. */
const uuidDigits = (cell: string): string =>
  unwrap(cell)
    .replace(/^(?:urn:)?(?:uuid|guid)(?=[:(]):?|^(?:0x|\\x)/i, '')
    .replaceAll(/^[({["']+|[)}\]"']+$|[-:_ ]/g, '');

export const isUuid = (cell: string): boolean => /^[\da-f]{32}$/i.test(uuidDigits(cell));

export function fitsNotation(cell: string, notation: Notation): boolean {
  // A damaged UUID fits too, so that it is refused and not skipped as a title.
  if (notation === 'uuid') return /^\W?[\da-f]{6}.*[\da-f]{6}|[\da-f]{16}/i.test(uuidDigits(cell));
  return notation === 'text' || looksNumeric(cell) || (notation === 'hex' && BARE_HEX.test(unwrap(cell)));
}

/** Returns true for text such as an IP address or a version number, whose dots cannot be a decimal point or thousands separators. */
function isDottedText(cell: string): boolean {
  const parts = unwrap(cell).split('.');
  if (parts.length < 3 || !parts.every((part) => /^\d+$/.test(part))) return false;
  return (
    parts.slice(1).some((part) => part.length !== 3) ||
    (parts.length === 4 && parts.every((part) => Number(part) < 256 && !/^0\d/.test(part)))
  );
}

/** Returns the notation that most of the sample's cells use. Words such as "face" are not enough to make it hexadecimal. */
export function detectNotation(sample: readonly string[]): Notation {
  const share = (test: (cell: string) => boolean, cells = sample): number => cells.filter(test).length / cells.length;
  const isBareHex = (cell: string): boolean => BARE_HEX.test(unwrap(cell));
  const start = sample.slice(0, 5).findIndex((cell) => isBareHex(cell) || looksNumeric(cell));
  const body = sample.slice(Math.max(start, 0));
  const mixed = body.filter(
    (cell) => isBareHex(cell) && /\d/.test(cell) && /[a-f]/i.test(cell) && !/^\d+e\d+$/i.test(cell),
  );
  if (share(isBareHex, body) > 0.9 && mixed.length >= Math.max(0.1 * body.length, Math.min(2, body.length)))
    return 'hex';
  const isWhole = (cell: string): boolean => INTEGER.test(unwrap(cell));
  if (sample.some(isDottedText) && share(isWhole, body) <= 0.5) return 'text';
  return share(looksNumeric, body) > 0.5 && share(looksNumeric) > 0.3 ? 'decimal' : 'text';
}

/** As `detectNotation`, for u128 keys. They are never text. */
export function detectWideNotation(sample: readonly string[]): Notation {
  const notation = detectNotation(sample);
  return notation === 'text' || 2 * sample.filter(isUuid).length > sample.length ? 'uuid' : notation;
}

/** Puts the four words of a 128-bit key in `words`, from the lowest, or returns what is wrong with it. */
export function parseWide(cell: string, notation: Notation, words: Uint32Array): string | undefined {
  const bare = unwrap(cell);
  const isNumber = notation === 'uuid' ? /^0x[\da-f]+$/i.test(bare) : notation === 'decimal' && INTEGER.test(bare);
  let digits = uuidDigits(bare);
  if (isNumber) digits = (bare.length > 100 ? bare : BigInt(bare).toString(16)).padStart(32, '0');
  else if (notation !== 'uuid') return parseInteger(cell, notation, words.fill(0, 2, 4));
  if (isNumber && digits.length > 32) return 'does not fit in 128 bits. Remove it';
  if (!/^[\da-f]{32}$/i.test(digits))
    return `is not a UUID, which has 32 hexadecimal digits${/^[\da-f]+$/i.test(digits) ? ` and not ${digits.length}` : ''}. Repair or remove it`;
  for (let place = 0; place < 4; place++)
    words[3 - place] = Number.parseInt(digits.slice(8 * place, 8 * place + 8), 16);
  return undefined;
}

/** As `parseInteger`, for decimals with a minus sign. The words get the two's complement, in 64 bits. */
export function parseNegative(cell: string, words: Uint32Array): string | undefined {
  const problem = parseInteger(cell.slice(1), 'decimal', words);
  if (problem) return problem;
  const low = words[0] as number;
  const high = words[1] as number;
  if (high > 2 ** 31 || (high === 2 ** 31 && low > 0)) return 'does not fit in 64 bits. Remove it';
  words[0] = -low;
  words[1] = low === 0 ? -high : ~high;
  return undefined;
}

/** Puts the low and high words of an integer in `words`, or returns what is wrong with it. */
export function parseInteger(cell: string, notation: Notation, words: Uint32Array): string | undefined {
  if (notation === 'decimal' && cell.length <= 20) {
    // The usual case is parsed into two 32-bit halves, which doubles hold exactly. That is several times faster than BigInt.
    let low = 0;
    let high = 0;
    let at = 0;
    for (; at < cell.length; at++) {
      const digit = cell.charCodeAt(at) - 48;
      if (digit < 0 || digit > 9) break;
      low = 10 * low + digit;
      if (low < 2 ** 32 && high === 0) continue;
      const carry = Math.floor(low / 2 ** 32);
      low -= carry * 2 ** 32;
      high = 10 * high + carry;
    }
    words[0] = low;
    words[1] = high;
    if (at > 0 && at === cell.length && high < 2 ** 32) return undefined;
  }
  const bare = unwrap(cell).replace(/^(\d+)\.0{1,2}$/, (whole, digits) => (digits.length < 16 ? digits : whole));
  const written = notation === 'hex' && BARE_HEX.test(bare) ? `0x${bare}` : bare;
  if (!INTEGER.test(written))
    return (
      DAMAGE.find(([pattern]) => pattern.test(bare))?.[1] ?? 'is not a number, though the keys around it are. Remove it'
    );
  const value = written.length > 100 ? 2n ** 64n : BigInt(written);
  if (value >= 2n ** 64n) return 'does not fit in 64 bits. Remove it';
  words[0] = Number(value & 0xffffffffn);
  words[1] = Number(value >> 32n);
  return undefined;
}
