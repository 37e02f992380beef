// What a ratio between two tables leaves out.

import { isBatched, isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { isJavaScript } from './subject.ts';
import { makeWin, type Win } from './wins.ts';

export type Caveat =
  /** Of the two, only `item` takes its keys in batches, or only its time lacks the call from JavaScript. */
  | { kind: 'batches' | 'no-call'; item: MeasuredCase }
  /** The workload lets a table put off costs. `later` compares the two in those of `paidIn` that ran. */
  | { kind: 'deferred'; paidIn: string[]; later: Win[] };

export function findCaveats(result: Result, first: MeasuredCase, second: MeasuredCase): Caveat[] {
  const alone = (kind: 'batches' | 'no-call', has: (item: MeasuredCase) => boolean): Caveat[] => {
    if (has(first) === has(second)) return [];
    return [{ kind, item: has(first) ? first : second }];
  };
  const { paidIn = [] } = workloadTraits(first);
  const later = paidIn.flatMap((workload) => {
    const group = result.cases.filter(isMeasured).filter((item) => workKey(item) === workKey({ ...first, workload }));
    const left = group.find((item) => tableLabel(item) === tableLabel(first));
    const right = group.find((item) => tableLabel(item) === tableLabel(second));
    return left && right ? makeWin(result, left, right) : [];
  });
  return [
    ...alone('batches', (item) => isBatched(result, item)),
    ...alone('no-call', (item) => !isJavaScript(result, item)),
    ...(paidIn.length > 0 ? [{ kind: 'deferred' as const, paidIn, later }] : []),
  ];
}
