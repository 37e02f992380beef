// Decodes a key file into pieces of text, each of which ends at the end of a line.
import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../../common/errors.ts';
import { markedEncoding } from '../../common/node/files.ts';
import { formatBytes, KiB, MiB } from '../../common/units.ts';
import type { Bytes } from './bytes.ts';

export const LONGEST_LINE = MiB;
/** A first line longer than this is yielded before its end is found, since the whole file may be one line. */
const LONG_FIRST_LINE = 128 * KiB;

/** The reader sets `isWithinLines` when the file's items are not one to a line, as in a JSON array. A piece may then end in the middle of a line. */
export interface Cutting {
  isWithinLines: boolean;
  /** Is given the last line if it has no end, and the whole lines before it that were not yet yielded. Returns true to leave it out. */
  isCutOff?(last: string, before: string): boolean;
}

export function problemAt(path: string, line: number, message: string): InputError {
  return new InputError(`${path}, line ${line}: ${message}`);
}

/** `text` holds whole lines, each ending in "\n", unless `Cutting` allows otherwise. `line` is the number of the first. */
export interface Piece {
  text: string;
  line: number;
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/**
 * Returns a decoder for text that was read as Latin-1, one character for each byte. The file may be UTF-8 or
 * Windows-1252, but not a mixture. `declared` says that it has UTF-8's byte-order mark.
 */
function unmarkedDecoder(path: string, notes: string[], declared: boolean): (piece: Piece) => string {
  let unicodeLine = declared ? 1 : 0;
  let legacyLine = 0;
  return ({ text, line }) => {
    const bytes = Buffer.from(text, 'latin1');
    if (isAscii(bytes)) return text;
    if (isUtf8(bytes) && unicodeLine && !legacyLine) return bytes.toString();
    const wasLegacy = legacyLine > 0;
    for (const [offset, each] of text.split('\n').entries()) {
      const part = Buffer.from(each, 'latin1');
      if (!isUtf8(part)) legacyLine ||= line + offset;
      else if (!isAscii(part)) unicodeLine ||= line + offset;
    }
    if (!legacyLine) return bytes.toString();
    if (unicodeLine)
      throw problemAt(
        path,
        legacyLine,
        `this is not UTF-8, though line ${unicodeLine} is. Save the whole file as UTF-8.`,
      );
    if (!wasLegacy) notes.push(`read as Windows-1252, since line ${legacyLine} is not UTF-8`);
    return iconv.decode(bytes, 'windows-1252');
  };
}

export function* decodePieces(path: string, source: Bytes, notes: string[], cutting: Cutting): Generator<Piece> {
  const encoding = markedEncoding(source.head);
  const stream = encoding && encoding !== 'utf-8' ? iconv.getDecoder(encoding) : undefined;
  const decode = stream ? undefined : unmarkedDecoder(path, notes, encoding === 'utf-8');
  let markBytes = encoding === 'utf-8' ? 3 : 0;
  let line = 1;
  let rest = '';

  function finish(raw: string): Piece {
    const lines = raw.replaceAll(/\r\n?/g, '\n');
    const zero = lines.indexOf('\0');
    if (zero >= 0)
      throw problemAt(
        path,
        line + countLines(lines.slice(0, zero)),
        'a zero byte shows that this is not a text file. Save the keys as text or CSV.',
      );
    const piece = { text: decode?.({ text: lines, line }) ?? lines, line };
    line += countLines(lines);
    return piece;
  }

  const tooLong = (limit: number): Error =>
    problemAt(path, line, `the line is longer than ${formatBytes(limit)}. Put one key on each line.`);
  let isFirst = true;
  for (const bytes of source.chunks()) {
    rest += stream ? stream.write(bytes) : bytes.toString('latin1', markBytes);
    markBytes = 0;
    // A "\r" at the very end is held back, since its "\n" may come in the next chunk.
    const end = rest.lastIndexOf('\n') + 1 || rest.lastIndexOf('\r', rest.length - 2) + 1;
    const mayCut = cutting.isWithinLines || (isFirst && rest.length > LONG_FIRST_LINE);
    const cut = end || (mayCut ? Math.max(...[',', ';', ' ', '\t', '|'].map((mark) => rest.lastIndexOf(mark))) + 1 : 0);
    // The format is detected from the first piece, so that piece is made long enough to hold several lines.
    if (cut > 0 && (!isFirst || rest.length > LONG_FIRST_LINE)) {
      yield finish(rest.slice(0, cut));
      if (!end && !cutting.isWithinLines) throw tooLong(LONG_FIRST_LINE);
      rest = rest.slice(cut);
      isFirst = false;
    }
    if (rest.length > LONGEST_LINE) throw tooLong(LONGEST_LINE);
  }
  // Old DOS programs end a file with Ctrl-Z.
  rest = (rest + (stream?.end() ?? '')).replace('\x1a', '');
  const whole = rest.slice(0, Math.max(rest.lastIndexOf('\n'), rest.lastIndexOf('\r')) + 1);
  if (
    rest.slice(whole.length).trim() &&
    !cutting.isWithinLines &&
    cutting.isCutOff?.(rest.slice(whole.length), whole)
  ) {
    notes.push(`line ${line + countLines(whole)} is cut off, and was left out`);
    rest = whole;
  }
  if (rest) yield finish(`${rest}\n`);
}
