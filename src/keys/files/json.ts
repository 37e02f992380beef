// A JSON array as rows, read piece by piece. JSON.parse would round integers above 2^53, and needs the whole file.

import { quoted, type Row } from './rows.ts';
import { countLines, LONGEST_LINE, type Piece, problemAt } from './text.ts';

/** Matches a string, a punctuation mark or a bare word. Strings in single quotes, as Python prints them, are accepted too. */
const TOKEN = /\s*("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[[\]{}:,]|[^\s[\]{}:,"']+)/y;
const BARE = /^(?:[-+]?\d[\w.+-]*|null|true|false)$/;

/** Returns true if the text starts a JSON array. A first line such as `[1] a note` or `[1,2]` with more lines after it starts a plain list of keys instead. */
export function isJsonArray(start: string): boolean {
  return (
    /^\s*\[\s*(?:["'[\]{]|(?:null|true|false|NaN|-?Infinity)\s*,|-?\d[\d.eE+-]*\s*[,\]]|-?\d+\s*$|$)/.test(start) &&
    !/^\s*\[[^\n]*\](?:[^\n,\]"'}]*\n\s*[^\s\]])/.test(start)
  );
}

function* tokenize(path: string, pieces: Iterable<Piece>): Generator<{ text: string; line: number }[]> {
  let rest = '';
  let line = 1;
  for (const piece of pieces) {
    const text = rest + piece.text;
    const tokens: { text: string; line: number }[] = [];
    let at = 0;
    TOKEN.lastIndex = 0;
    for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
      if (match[0].length > (match[1]?.length ?? 0)) line += countLines(match[0]);
      tokens.push({ text: match[1] ?? '', line });
      at = TOKEN.lastIndex;
    }
    // A piece may end inside a string.
    rest = text.slice(at);
    const blank = /^\s*/.exec(rest)?.[0] ?? '';
    if (rest.includes('\n', blank.length) || rest.length > LONGEST_LINE)
      throw problemAt(path, line + countLines(blank), 'a JSON string opens here and does not close. Repair the file.');
    yield tokens;
  }
}

function parseJsonValue(path: string, text: string, line: number): string {
  const isString = text[0] === '"' || text[0] === "'";
  if (!isString && BARE.test(text)) return text === 'null' ? '' : text;
  if (isString && !text.includes('\\')) return text.slice(1, -1);
  try {
    return JSON.parse(
      text[0] === "'"
        ? `"${text.slice(1, -1).replaceAll(/\\.|"/g, (part) => ({ "\\'": "'", '"': '\\"' })[part] ?? part)}"`
        : text,
    );
  } catch {
    throw problemAt(path, line, `${quoted(text)} is not a JSON value. Repair the file, or put one key on each line.`);
  }
}

/** Gives a row for each item of the array: one cell for a plain value, and several for an array or an object. The first object's names are the header. */
export function* jsonRows(path: string, pieces: Iterable<Piece>): Generator<Row[]> {
  const open: string[] = [];
  let cells: string[] = [];
  let names: string[] = [];
  let header: string[] | undefined;
  let previous = '';
  let last = 1;
  let hasClosed = false;
  for (const tokens of tokenize(path, pieces)) {
    const rows: Row[] = [];
    for (const { text, line } of tokens) {
      if (hasClosed)
        throw problemAt(path, line, 'the JSON array has ended, and more follows. Keep one array in the file.');
      const isName = open.at(-1) === '{' && previous !== ':';
      if (text === '[' || text === '{') {
        open.push(text);
        if (open.length === 2) {
          cells = [];
          names = [];
        }
        if (open.length === 3) cells.push('');
      } else if (text === ']' || text === '}') {
        const closed = open.pop();
        if (closed !== (text === ']' ? '[' : '{'))
          throw problemAt(path, line, `this "${text}" closes nothing. Repair the JSON.`);
        hasClosed = open.length === 0;
        if (open.length === 1 && closed === '{') {
          if (!header) rows.push({ cells: names, line, isHeader: true });
          header ??= names;
          rows.push({ cells: header.map((name) => cells[names.indexOf(name)] ?? ''), line, isExact: true });
        } else if (open.length === 1) rows.push({ cells, line, isExact: true });
      } else if (text !== ',' && text !== ':') {
        const value = parseJsonValue(path, text, line);
        if (open.length === 1) rows.push({ cells: [value], line, isExact: true });
        else if (open.length === 2) (isName ? names : cells).push(value);
      }
      previous = text;
      last = line;
    }
    yield rows;
  }
  if (!hasClosed)
    throw problemAt(path, last, 'the JSON array does not close, so the file may be cut short. Copy it again.');
}
