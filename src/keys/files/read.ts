import { plural } from '../../common/units.ts';
import { Collector, type KeyFile } from './collector.ts';
import type { Hints } from './columns.ts';
import { withRows } from './formats.ts';
import { isPandasHeader } from './key-columns.ts';
import { findLayout } from './layout.ts';
import { isUuid } from './numbers.ts';
import { guessDelimiter, type Row, spacedRows } from './rows.ts';
import { hasSpacedColumns, listNotes } from './suspect-keys.ts';
import { type Piece, problemAt } from './text.ts';

/** Reads a file with one key on each line, or one column of a table, in a single pass. */
export function readKeyFile(path: string, hints: Hints): Promise<KeyFile> {
  const notes: string[] = [];
  const isText = hints.keyType === 'string';
  const isTable = hints.keyColumn !== undefined;
  const isSpaced = (start: string): boolean =>
    /^(?:\S+ +[\d.]+\n+)+$/.test(start) ||
    (!/\.[ct]sv\b/i.test(path) && hasSpacedColumns(start.split('\n', 200).filter((line) => line.trim())));
  // If --key-column is given and the file has no delimiter, its columns may be separated by spaces. Asking for column 2 or later implies that they are.
  const ownRows = (start: string, pieces: Iterable<Piece>): Generator<Row[]> | undefined =>
    isTable && !guessDelimiter(start) && (/^[2-9]$|,/.test(hints.keyColumn ?? '') || isSpaced(start))
      ? spacedRows(pieces)
      : undefined;
  return withRows(path, { isTable, isText, ownRows, notes }, (rows) => {
    const { name, format, sample } = rows;
    const layout = findLayout(name, sample, { ...hints, isTable: format === 'table' });
    const collector = new Collector(rows, layout, hints.keyType);
    for (const batch of rows.batches) {
      for (const row of batch) collector.take(row);
      collector.settle(batch);
    }
    if (collector.keys.count === 0)
      throw problemAt(name, layout.firstLine || 1, 'the column is empty. Choose another with --key-column.');
    const heading = sample.filter((row) => row.line < layout.firstLine).length;
    const remedy = hints.keyHeader === undefined ? ' (--no-key-header takes a header for a key)' : '';
    if (heading > 0)
      notes.push(`${plural(heading, 'row')} of heading skipped${remedy}; the keys start on line ${layout.firstLine}`);
    if (layout.firstLine < (layout.firstFullLine ?? 0))
      notes.push(`line ${layout.firstLine} may be a title, and was read as a key; remove it if it is none`);
    if (sample[0] && isPandasHeader(sample[0]) && heading === 0 && hints.keyHeader === undefined)
      notes.push(`line ${sample[0].line} may be pandas' header, and was read as a key; --key-header skips it`);
    if (collector.empty > 0) notes.push(`${plural(collector.empty, 'row')} without a key skipped`);
    if (collector.isText && heading === 0 && hints.keyHeader === undefined && format !== 'values' && layout.width === 1)
      notes.push(...listNotes(sample));
    const uuids = sample.filter(({ cells }) => isUuid(cells[layout.column] ?? ''));
    if (!hints.keyType && collector.isText && 2 * uuids.length > sample.length)
      notes.push('the keys look like UUIDs, and were read as text; --key-type u128 reads each as 16 bytes');
    return collector.file(rows.digest(), notes);
  });
}
