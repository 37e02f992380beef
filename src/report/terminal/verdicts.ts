// The gate's verdicts as text.

import { byGravity, formatChangeCells, gateNotes, hasMoved } from '../../analysis/gate/outcome.ts';
import { groupBy } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { type Change, type GateSummary, VERDICTS } from '../../results/gate-schema.ts';
import type { MeasuredPair } from '../../results/pairs.ts';
import { withLeftOut } from '../wording/left-out.ts';
import { describeMemoryRise } from '../wording/memory.ts';
import { describePairedTimes } from '../wording/paired-times.ts';
import { uncomparedCases } from '../wording/words.ts';
import { headed, paragraphs, titled } from './text.ts';

const MAX_LISTED = 40;

/** The rows also give the two times of `pairs`. */
export function verdictsText(
  changes: readonly Change[],
  comparison: GateSummary,
  pairs: readonly MeasuredPair[] = [],
): string {
  const notable = byGravity(changes).filter(hasMoved);
  const shown = changes.length <= MAX_LISTED ? changes : notable.slice(0, MAX_LISTED);
  // These share a few reasons, which are each given once below the table.
  const isOpen = (change: Change): boolean =>
    (change.verdict === 'inconclusive' && !hasMoved(change)) || change.verdict === 'incomparable';
  const undecided = groupBy(changes.filter(isOpen), (change) => `${change.verdict}: ${change.reason}`);
  const times = describePairedTimes(pairs);
  const rows = shown.map((change) => [
    ...formatChangeCells(change),
    ...times.cellsOf(change.id),
    (!isOpen(change) && change.reason) || '',
  ]);
  const { lost } = comparison;
  const counts = VERDICTS.map(
    (verdict) => `${changes.filter((change) => change.verdict === verdict).length} ${verdict}`,
  );
  const memory = describeMemoryRise(changes);
  return paragraphs(
    memory !== undefined && [memory],
    headed(['case', 'new / base', 'verdict', 'by', ...times.head, ''], rows),
    notable.length > MAX_LISTED && [`And ${notable.length - MAX_LISTED} more that changed; --json lists them.`],
    ...Object.entries(uncomparedCases(comparison)).map(([title, lines]) => titled(title, lines)),
    [
      ...comparison.notes,
      ...gateNotes({ changes, comparison }),
      ...[...undecided].map(([why, same]) => `${plural(same.length, 'case')} ${why}.`),
    ],
    [
      withLeftOut(
        `${memory ? 'Memory rose. ' : ''}${counts.join(', ')}${lost.length > 0 ? `; ${lost.length} lost` : ''}.`,
        [comparison],
      ),
    ],
  );
}
