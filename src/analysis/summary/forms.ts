// A scheme may have several forms, as cuckoo hashing has. It is ranked by the best of them.

import { groupBy } from '../../common/collections.ts';
import { isMeasured, tableLabel, traitsOf } from '../../results/cases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { compareAllPairs } from '../statistics/comparisons.ts';
import { isReference } from './ranking.ts';

/** The label of a case's scheme, which for most tables is their own. */
export const schemeLabel = (result: Result, item: CaseResult): string =>
  tableLabel({ ...item, table: traitsOf(result, item.table)?.formOf ?? item.table });

/** Each scheme's cases, by its label. Forms stay apart where they are all that is compared, or one is the reference. */
export function groupForms<Item extends CaseResult>(result: Result, cases: readonly Item[]): Map<string, Item[]> {
  const schemes = groupBy(cases, (item) => schemeLabel(result, item));
  const isJoined = (label: string, forms: readonly Item[]): boolean =>
    schemes.size > 1 &&
    forms.some((item) => tableLabel(item) === label) &&
    !forms.some((item) => isReference(item, result.run.reference));
  return new Map(
    [...schemes].flatMap(([label, forms]) =>
      isJoined(label, forms) ? [[label, forms]] : [...groupBy(forms, tableLabel)],
    ),
  );
}

const timeOf = (item: CaseResult): number => (isMeasured(item) ? item.nsPerOp.median : Number.MAX_VALUE);

/** The case with the lowest time, or the first if none was timed. */
export const lowestTime = <Item extends CaseResult>(cases: readonly Item[]): Item | undefined =>
  cases.toSorted((left, right) => timeOf(left) - timeOf(right))[0];

/** Of one scheme's cases in a group, the best. Another form must beat the plain one by more than the threshold, so that noise names none. */
export function bestForm<Item extends CaseResult>(result: Result, forms: readonly Item[]): Item | undefined {
  const lowest = lowestTime(forms);
  const plain = forms.find((item) => !traitsOf(result, item.table)?.formOf);
  if (!lowest || !plain) return lowest;
  return timeOf(plain) / timeOf(lowest) > 1 + compareAllPairs(result).threshold ? lowest : plain;
}

/** Of cases that did the same work, each scheme's best, in their order. */
export function bestForms<Item extends CaseResult>(result: Result, group: readonly Item[]): Item[] {
  const best = new Set([...groupForms(result, group).values()].map((forms) => bestForm(result, forms)));
  return group.filter((item) => best.has(item));
}
