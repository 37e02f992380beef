// The key-value traces of Meta's CacheLib. A header names the columns, whose order differs between releases.
// A row stands for op_count operations, and its key for one of key_size bytes.
import type { TraceFormat } from './format.ts';

const SEPARATOR = /[,;\t|]/;

export const cacheLib: TraceFormat = {
  name: 'a CacheLib trace',
  matches: (lines) =>
    lines
      .slice(0, 10)
      .some(
        (line) => [/\bop_count\b/i, /\bop\b/i, /\bkey\b/i].every((name) => name.test(line)) && SEPARATOR.test(line),
      ),
  isWhole: (line, _, [first = '']) =>
    line.split(SEPARATOR).length >= first.split(SEPARATOR).length && !SEPARATOR.test(line.at(-1) ?? ''),
  sizes: { value: 'size', key: 'key_size' },
  words: { get: 'get_lease', set: 'set_lease' },
};
