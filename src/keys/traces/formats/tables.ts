// Traces in no particular layout, whose columns are found by name or by content.
import { guessDelimiter, spacedRows } from '../../files/rows.ts';
import { isMostly, type TraceFormat } from './format.ts';

export const delimited: TraceFormat = { name: 'a table' };

export const spaced: TraceFormat = {
  name: 'a table with spaces between its cells',
  // A key or a value may contain a comma, so a file matches if spaces follow its operations, even when it also has commas.
  matches: (lines, { operations }) =>
    isMostly(lines.slice(0, 20), (line) => Boolean(operations.lookUp(/^\s*(\w+) +[^\s,;|]/.exec(line)?.[1]))) ||
    !guessDelimiter(`${lines.join('\n')}\n`),
  rows: spacedRows,
};
