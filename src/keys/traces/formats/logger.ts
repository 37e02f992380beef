// What hashbench_log.hpp and logMap write: CSV with the header op,key,map, and one line for each operation.
// An integer key is bare and a string key is in quotes, so "007" and "" stay as they are. Any other key is "?" and a name for it.
// In the key's place, reserve has its entries, shrink the slots that it keeps, and copy the map that it copies.
// After a drop, the map's name stands for a new map. Lines that start with "# " are about the trace:
//
//   # c++, # javascript   who wrote it
//   # start, # end        a writer that holds lines back has started, or has written them all
//   # lives               the logger tells of the lives of maps, as those of earlier releases did not
//   # values: BYTES MAP   the size of that map's values, which is 0 in a set
//   # keys: u64           the program's integers have 64 bits, however small they are
//   # left out: N WHAT    so many more calls have no line; N may be negative
//   # note: TEXT          for the user
import { type Row, rowsByLine, splitAt } from '../../files/rows.ts';
import { type Clues, countLeftOut, type TraceFormat } from './format.ts';

const HEADER = 'op,key,map';
const WIDE_KEYS = '# keys: u64';
const WRITER = /^# (c\+\+|javascript)(?: |$)/;
const LINE = /^[a-z]+,(?:-?\d+|"(?:[^"]|"")*")?,\d+$/;
const REMARK = /^# (?:keys: u64$|lives$|values: \d|left out: -?\d)/;
const KEYED = /^(?:get|set|upsert|delete),/;
const MAX_NOTES = 10;

const isOwnLine = (line: string): boolean => LINE.test(line) || REMARK.test(line);

function readRemark(text: string, clues: Clues): void {
  const [, count, what] = /^# left out: (-?\d+) (.+)/.exec(text) ?? [];
  const [, note] = /^# note: (.{1,300})/.exec(text) ?? [];
  const [, bytes, map] = /^# values: (\d{1,12}) (\S+)/.exec(text) ?? [];
  if (what) countLeftOut(clues, what, Number(count));
  else if (note && !clues.notes.includes(note) && clues.notes.length < MAX_NOTES) clues.notes.push(note);
  else if (map) clues.valueBytes.set(map, Number(bytes));
  else if (text === '# lives') clues.hasLives = true;
  else if (text === WIDE_KEYS) clues.keyType ??= 'u64';
  else clues.unfinished += Number(text === '# start') - Number(text === '# end');
}

function addRow(text: string, line: number, rows: Row[], clues: Clues): void {
  const open = text.indexOf(',');
  const close = text.lastIndexOf(',');
  const mark = open === close ? '' : text[open + 1];
  if (mark !== '"' && KEYED.test(text)) clues.otherKeys++;
  if (text[0] === '#') readRemark(text, clues);
  else if (mark === '?')
    rows.push({
      cells: [text.slice(0, open), text.slice(open + 1, close), text.slice(close + 1)],
      line,
      isOpaque: true,
    });
  else if (mark !== '"') rows.push({ cells: splitAt(text, ','), line });
  else {
    clues.keyType = 'string';
    const key = text.slice(open + 2, close - 1);
    rows.push({
      cells: [text.slice(0, open), key.includes('"') ? key.replaceAll('""', '"') : key, text.slice(close + 1)],
      line,
      isExact: true,
    });
  }
}

export const logger: TraceFormat = {
  name: "a logger's trace",
  matches([first, ...others], clues) {
    if (first !== HEADER) return false;
    clues.language = WRITER.exec(others[0] ?? '')?.[1];
    return Boolean(clues.language) || others.every(isOwnLine);
  },
  // The loggers end every line, and a person may not.
  isWhole: (line, { language }) => !language && isOwnLine(line),
  rows: (pieces, clues) => rowsByLine(pieces, (text, line, rows) => addRow(text, line, rows, clues)),
  notation: 'decimal',
  words: { first: 'first', reserve: 'reserve', load: 'load', drop: 'drop', copy: 'copy', shrink: 'shrink' },
};
