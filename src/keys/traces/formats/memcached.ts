// What `memcached -vv` prints. A request is "<24 get foo bar", with the connection's number.
// The other lines are replies, and the server's own messages.
//
// Its threads write to one stream. A text request is written at once, though perhaps in the middle of another's line. A binary
// one is written a character at a time, so it is read only if it is whole, and its key has the length that its header gave.
import { type Row, rowsByLine } from '../../files/rows.ts';
import { type Clues, countLeftOut, type TraceFormat } from './format.ts';

/** Server messages that start with "<24" as requests do. */
const MESSAGE = /^(?:server listening|send buffer|new .*connection|connection closed)/;
const BINARY_HEADER = /^<(\d+) +0x80 0x\w\w 0x(\w\w) 0x(\w\w)$/;
const BINARY = /^(?:<(\d+):? )?(GET|TOUCH|SET|ADD|REPLACE|Deleting|incr) (\S+)(?: Value len is \d+| \d+, \d+, \d+)?$/;
const UNREADABLE = 'requests that name no key or are mixed with other lines (memcached -t 1 avoids that)';

/** Returns those of a text request's arguments that are keys. */
function selectKeys(command: string, words: string[]): string[] {
  if (/^gets?$/.test(command)) return words;
  // The first argument of gat is a time to live.
  if (/^gats?$/.test(command)) return words.slice(1);
  return [words[0] ?? ''];
}

/** `lengths` has the length of the key in each connection's last binary request, or NaN where its header could not be read. */
function addRows(text: string, line: number, rows: Row[], clues: Clues, lengths: Map<string, number>): void {
  const parts = text.split(/(?=<\d+:? )/);
  for (const [place, part] of parts.entries()) {
    const [, connection = '', request = ''] = /^<(\d+):? ([a-z].*)/is.exec(part) ?? [];
    const [, sender, high, low] = BINARY_HEADER.exec(part) ?? [];
    const isLast = place === parts.length - 1;
    if (sender) lengths.set(sender, Number.parseInt(`${high}${low}`, 16));
    else if (request.startsWith('Read binary protocol')) {
      lengths.set(connection, Number.NaN);
      countLeftOut(clues, UNREADABLE);
    } else if (MESSAGE.test(request)) lengths.delete(connection);
    else if (!request || lengths.has(connection)) {
      const [, own, word, key = ''] = (isLast && BINARY.exec(part)) || [];
      const expected = own ? [lengths.get(own)] : [...lengths.values()];
      if (!word || (expected.length > 0 && !expected.includes(Buffer.byteLength(key)))) continue;
      rows.push({ cells: [word, key], line });
      if (expected.length > 0) countLeftOut(clues, UNREADABLE, -1);
    } else {
      const [word = '', ...words] = request.trim().split(/ +/);
      const keys = selectKeys(word, words);
      if (!isLast || keys.length === 0 || !/^[a-z_]+$/i.test(word)) countLeftOut(clues, UNREADABLE);
      else for (const key of keys) rows.push({ cells: [word, key], line });
    }
  }
}

export const memcached: TraceFormat = {
  name: "memcached's verbose log",
  matches: (lines) =>
    lines.some((line) =>
      /^<\d+ (?:(?:gets?|set|add|delete|mg|ms|GET|SET) \S|Read binary|server listening|new .*connection)|^slab class +\d+:/.test(
        line,
      ),
    ),
  isWhole: (line) => !line.includes('<'),
  rows(pieces, clues) {
    const lengths = new Map<string, number>();
    return rowsByLine(pieces, (text, line, rows) => addRows(text, line, rows, clues, lengths));
  },
  skipsUnknown: true,
  columns: { operation: 0, key: 1 },
  fields: 'the requests as operations, and their keys',
  notation: 'text',
  words: {
    get: 'gat gats touch mg me',
    set: 'cas append prepend incr decr ms ma',
    delete: 'md deleting',
    clear: 'flush_all',
  },
};
