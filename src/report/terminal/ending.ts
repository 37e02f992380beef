// Everything that `run`, `ab` and `show` print of a result.

import { precisionNote } from '../../analysis/summary/run-ending.ts';
import { failures } from '../../results/cases.ts';
import { measuredPairs } from '../../results/pairs.ts';
import { shellWord } from '../../results/reproduce.ts';
import { commitNotes } from '../../results/revisions.ts';
import type { Result } from '../../results/schema.ts';
import { summaryText } from './summary.ts';
import { paragraphs, titled } from './text.ts';
import { verdictsText } from './verdicts.ts';

const MAX_FAILURES = 8;

/** The failures and the report's path, or nothing. */
export function closingText(result: Result, report: string | undefined, isDetailed: boolean): string {
  const failed = failures(result);
  const shown = isDetailed ? failed : failed.slice(0, MAX_FAILURES);
  if (failed.length === 0 && report === undefined) return '';
  return paragraphs(
    titled('Failed', [
      ...shown,
      ...(failed.length > shown.length ? [`and ${failed.length - shown.length} more; --details lists them`] : []),
    ]),
    report !== undefined && [`Report: ${report}`],
  );
}

/** `paths` are those of the result and its report, where they exist. */
export function endingText(result: Result, paths: { result?: string; report?: string }, isDetailed: boolean): string {
  const { changes, comparison, run } = result;
  const verdicts = changes && comparison && verdictsText(changes, comparison, measuredPairs(result));
  const more = paths.result && `npx hashbench show ${shellWord(paths.result)} --details`;
  const summary = run.pair && verdicts && !isDetailed ? '' : summaryText(result, { isDetailed, more });
  const notes = [commitNotes(result), (!summary && precisionNote(result)) || []].flat();
  return [summary, verdicts, notes.length > 0 && paragraphs(notes), closingText(result, paths.report, isDetailed)]
    .filter(Boolean)
    .join('\n');
}
