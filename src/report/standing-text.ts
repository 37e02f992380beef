// The words of a standing, for the terminal and the page alike.

import type { Ratio } from '../analysis/statistics/comparisons.ts';
import type { Ranking } from '../analysis/summary/ranking.ts';
import type { Cell } from '../analysis/summary/standing.ts';
import { holdsAskedLoad } from '../analysis/summary/subject.ts';
import { unique } from '../common/collections.ts';
import { formatRatio } from '../common/units.ts';
import { type WorkPart, workParts } from '../results/cases.ts';
import type { Change } from '../results/gate-schema.ts';
import { describeLoadRange } from './wording/words.ts';

const MARKS: Partial<Record<Change['verdict'], [before: string, after: string]>> = {
  same: ['=', ''],
  inconclusive: ['', '?'],
};

/** "1.34x" when decided, "=1.02x" when the same, and "1.08x?" when inconclusive. */
export function markedRatio({ ratio, verdict }: Ratio, times: string): string {
  const [before, after] = MARKS[verdict] ?? ['', ''];
  return `${before}${formatRatio(ratio)}${times}${after}`;
}

export function cellText(cell: Cell): string {
  if (cell.kind === 'ratio') return markedRatio(cell.ratio, 'x');
  if (cell.kind === 'untimed') return cell.item.status;
  return { base: '1', 'no-base': 'no ratio', 'not-run': '-' }[cell.kind];
}

/** What all the columns share, and a row of headings for each part of the work that differs between them. */
export function buildHeadings(rankings: readonly Ranking[]): { shared: string; rows: string[][] } {
  const describe = ({ work, ranked }: Ranking, isShort: boolean): Record<WorkPart, string> => ({
    ...workParts(work, { isShort }),
    ...(!ranked.every(holdsAskedLoad) && { slots: '', load: describeLoadRange(ranked) }),
  });
  const all = rankings.map((ranking) => describe(ranking, false));
  const short = rankings.map((ranking) => describe(ranking, true));
  const partsOf = (part: WorkPart): string[] => all.map((parts) => parts[part]);
  const parts = unique(all.flatMap((each) => Object.keys(each) as WorkPart[]));
  const varying = parts.filter((part) => part === 'workload' || unique(partsOf(part)).length > 1);
  // The entries and the load give the slots.
  const rows = varying.filter((part) => part !== 'slots').map((part) => short.map((each) => each[part]));
  const shared = parts.flatMap((part) => (varying.includes(part) ? [] : partsOf(part)[0] || []));
  return { shared: shared.join(', '), rows };
}
