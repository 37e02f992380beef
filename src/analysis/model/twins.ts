// A kernel and its twin in C run the same algorithm on the same layout, so what is counted of one holds for the other.

import { isMeasured, traitsOf, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';

/** The twin of a kernel's case, or the kernel of a twin's, if it did the same work in this run. */
export function findTwin(result: Result, item: MeasuredCase): MeasuredCase | undefined {
  const kernel = traitsOf(result, item.table)?.twinOf;
  return result.cases
    .filter(({ table }) => (kernel ? table === kernel : traitsOf(result, table)?.twinOf === item.table))
    .filter(isMeasured)
    .find((other) => other.hash === item.hash && workKey(other) === workKey(item));
}

/** The case whose counts stand for this one's. A twin counts only its probes, so it has its kernel's where that ran. */
export function countedCase(result: Result, item: MeasuredCase): MeasuredCase {
  const kernel = traitsOf(result, item.table)?.twinOf ? findTwin(result, item) : undefined;
  return kernel?.lines ? kernel : item;
}
