// The gate's verdicts as text.

import { groupBy } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { describeRatio } from '../../results/cases.ts';
import type { Change, GateSummary } from '../../results/schema.ts';
import { VERDICTS } from '../../results/schema.ts';
import { columns, paragraphs, titled } from './text.ts';

const MOST_LISTED = 40;

export function verdictsText(changes: readonly Change[], comparison: GateSummary): string {
  const shown =
    changes.length <= MOST_LISTED
      ? changes
      : changes.filter(({ verdict }) => verdict === 'slower' || verdict === 'faster');
  const undecided = groupBy(
    changes.filter(({ verdict }) => verdict === 'inconclusive' || verdict === 'incomparable'),
    (change) => `${change.verdict}: ${change.reason}`,
  );
  const note = ({ verdict, reason }: Change): string =>
    verdict === 'inconclusive' || verdict === 'incomparable' ? '' : (reason ?? '');
  const counts = VERDICTS.map(
    (verdict) => `${changes.filter((change) => change.verdict === verdict).length} ${verdict}`,
  );
  return paragraphs(
    shown.length > 0 &&
      columns([
        ['case', 'new / base', 'verdict', ''],
        ...shown.map((change) => [change.id, describeRatio(change), change.verdict, note(change)]),
      ]),
    titled('Added', comparison.added),
    titled('Missing', comparison.missing),
    titled('Newly failing', comparison.newlyFailing),
    [...comparison.notes, ...[...undecided].map(([why, same]) => `${plural(same.length, 'case')} ${why}.`)],
    [`${counts.join(', ')}.`],
  );
}
