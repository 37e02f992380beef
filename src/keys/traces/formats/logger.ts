// What hashbench_log.hpp and logMap write: CSV with the header op,key,map, and one line for each operation.
// An integer key is bare and a string key is in quotes, so "007" and "" stay as they are. Any other key is "?" and a name for it.
// Lines that start with "# " are about the trace:
//
//   # c++, # javascript   who wrote it
//   # start, # end        a writer that holds lines back has started, or has written them all
//   # keys: u64           the program's integers have 64 bits, however small they are
//   # left out: N WHAT    so many more calls have no line; N may be negative
//   # note: TEXT          for the user
import { type Row, rowsByLine, splitAt } from '../../files/rows.ts';
import { type Clues, countLeftOut, type TraceFormat } from './format.ts';

const HEADER = 'op,key,map';
const WIDE_KEYS = '# keys: u64';
const WRITER = /^# (c\+\+|javascript)(?: |$)/;
const LINE = /^[a-z]+,(?:-?\d+|"(?:[^"]|"")*")?,\d+$/;
const MAX_NOTES = 10;

function readRemark(text: string, clues: Clues): void {
  const [, count, what] = /^# left out: (-?\d+) (.+)/.exec(text) ?? [];
  const [, note] = /^# note: (.{1,300})/.exec(text) ?? [];
  if (what) countLeftOut(clues, what, Number(count));
  else if (note && !clues.notes.includes(note) && clues.notes.length < MAX_NOTES) clues.notes.push(note);
  else if (text === WIDE_KEYS) clues.keyType ??= 'u64';
  else clues.unfinished += Number(text === '# start') - Number(text === '# end');
}

function addRow(text: string, line: number, rows: Row[], clues: Clues): void {
  const open = text.indexOf(',');
  const close = text.lastIndexOf(',');
  const mark = open === close ? '' : text[open + 1];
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
    return Boolean(clues.language) || others.every((line) => LINE.test(line) || line === WIDE_KEYS);
  },
  // The loggers end every line, and a person may not.
  isWhole: (line, { language }) => !language && (LINE.test(line) || line === WIDE_KEYS),
  rows: (pieces, clues) => rowsByLine(pieces, (text, line, rows) => addRow(text, line, rows, clues)),
  notation: 'decimal',
  words: { first: 'first', reserve: 'reserve', load: 'load' },
};
