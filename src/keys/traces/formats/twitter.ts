// Twitter's cache traces (github.com/twitter/cache-trace). There is no header, and the columns are:
// time, key, key size, value size, client, operation, time to live.
import { rowsByLine, splitAt } from '../../files/rows.ts';
import { isMostly, type TraceFormat } from './format.ts';

const LINE = /^\d+,.+,\d+,\d+,[^,]+,(?:gets?|set|add|replace|cas|append|prepend|delete|incr|decr),-?\d+$/;
const CELLS = 7;

export const twitter: TraceFormat = {
  name: "a cache trace in Twitter's layout",
  matches: (lines) => /^\d+,/.test(lines[0] ?? '') && isMostly(lines, (line) => LINE.test(line)),
  rows: (pieces) =>
    rowsByLine(pieces, (text, line, rows) => {
      const cells = splitAt(text, ',');
      // A key may have commas in it, and is never quoted.
      if (cells.length > CELLS) cells.splice(1, 0, cells.splice(1, cells.length - CELLS + 1).join());
      rows.push({ cells, line });
    }),
  isWhole: (line) => LINE.test(line),
  sizes: { value: 3 },
  columns: { operation: 5, key: 1 },
  notation: 'text',
  words: { set: 'cas append prepend incr decr' },
};
