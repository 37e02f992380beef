import { basename, resolve } from 'node:path';
import { unique } from '../common/collections.ts';
import { unknownName } from '../common/names.ts';
import { tableLabel } from './cases.ts';
import type { CaseResult, Result } from './schema.ts';

/** The table that --reference means: by its name, its name and hash ("linear + tabulation"), or its file. */
export function findReference(
  cases: readonly Pick<CaseResult, 'table' | 'hash'>[],
  tables: Result['tables'],
  written: string,
): string {
  const known = unique([...cases.map((item) => item.table), ...cases.map(tableLabel)]);
  if (known.includes(written)) return written;
  const byFile =
    tables.find(({ argument }) => argument === resolve(written)) ??
    tables.find(({ argument }) => basename(argument) === basename(written));
  if (byFile) return byFile.name;
  throw unknownName('reference table', written, known);
}

/** The result with the reference and the threshold that a reader asked for, in place of the run's own. */
export function applyViewOptions(result: Result, asked: { reference?: string; threshold?: number }): Result {
  const { run, cases, tables } = result;
  const reference = asked.reference === undefined ? run.reference : findReference(cases, tables, asked.reference);
  return { ...result, run: { ...run, reference, threshold: asked.threshold ?? run.threshold } };
}
