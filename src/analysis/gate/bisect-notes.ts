// The commands that find the commit behind a regression against stored runs.
import { groupBy } from '../../common/collections.ts';
import { bisectCommand, commitOfTable } from '../../results/revisions.ts';
import type { Result } from '../../results/schema.ts';
import { indexStoredRuns } from './compare.ts';
import { byGravity, regressions } from './outcome.ts';
import type { Rules } from './rules.ts';

/** A note for each of the user's tables that got worse, on its worst case. `result` has its verdicts. */
export function bisectNotes(bases: readonly Result[], result: Result, rules: Rules): string[] {
  const { changes = [], comparison } = result;
  const worse = byGravity(comparison ? regressions({ changes, comparison }) : []).flatMap(
    ({ id, verdict, metric, isDrift }) => {
      const item = result.cases.find((each) => each.id === id);
      return item && verdict === 'slower' ? { item, metric, isDrift } : [];
    },
  );
  return [...groupBy(worse, ({ item }) => item.table)].flatMap(([table, [{ item, metric, isDrift }]]) => {
    // A drift began after the oldest run that the case is compared with, and a step after the latest.
    const lastGood = indexStoredRuns(bases, result, rules)(item).earlier.at(isDrift ? 0 : -1);
    const command =
      lastGood && bisectCommand(result, item, commitOfTable(lastGood.result, table), commitOfTable(result, table));
    if (!command) return [];
    return `To find the commit: ${command}${metric === 'time' ? '' : ` --gate-on ${metric}`}`;
  });
}
