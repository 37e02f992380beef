// What YCSB's `basic` database prints: "READ usertable user42 [ <all fields>]", among properties and statistics.
// Each of its tables is a map.
import { rowsByLine } from '../../files/rows.ts';
import type { TraceFormat } from './format.ts';

const OPERATION = /^([A-Z]+) +(\S+) +(\S+)/;
const TELLING =
  /^(?:READ|INSERT|UPDATE|SCAN|DELETE) +(?:usertable +\S|\S+ +\S+ (?:\d+ )?(?:\[ (?:<all fields>|\w+=|field\d)|< all fields >))/;

export const ycsb: TraceFormat = {
  name: "YCSB's output",
  matches: (lines) => lines.some((line) => TELLING.test(line)),
  rows: (pieces) =>
    rowsByLine(pieces, (text, line, rows) => {
      const [, word = '', table = '', key = ''] = OPERATION.exec(text) ?? [];
      if (/^(?:READ|INSERT|UPDATE|SCAN|DELETE)/.test(word)) rows.push({ cells: [word, table, key], line });
    }),
  columns: { operation: 0, map: 1, key: 2 },
  // A scan reads a range of keys in order, which a hash table cannot do.
  words: { skip: 'scan' },
};
