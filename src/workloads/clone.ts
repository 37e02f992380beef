// A snapshot: the whole table is copied by its own means, such as a copy constructor, and the copy is then destroyed.

import { type KeyRun, type TableInstance, Unsupported } from '../tables/instance.ts';
import { beforeScan, builtIn, keyCount, keySets, layOutSets } from './fills.ts';
import { auditEntries, build, UNLEARNABLE, verify, type Workload } from './workload.ts';

const NO_CLONE = 'it has no copy of its own; the workload copy inserts its entries one by one';

export const clone: Workload = {
  name: 'clone',
  help: 'copy a whole table by its own means, and destroy the copy; an operation is one entry',
  starts: 'whole',
  holdsCopy: true,
  keys: keyCount,
  work: ({ entries }) => 5 * entries,
  prepare(input) {
    const { entries } = input;
    const stored = layOutSets(input, keySets(input));
    const fill = (table: TableInstance, batch: number): void => build(table, input, stored(batch));
    // A small table gets other keys in each batch, or the branch predictor would learn its copy.
    const isRebuilt = entries < UNLEARNABLE;
    const keysIn = (table: TableInstance, batch: number): KeyRun => stored(isRebuilt ? builtIn(table, batch) : 0);
    return {
      operations: entries,
      sizeAfter: entries,
      isRepeated: true,
      setUp(table) {
        if (!table.clone) throw new Unsupported(NO_CLONE);
        fill(table, 0);
        const reason = table.whyNoClone?.(stored(0));
        if (reason) throw new Unsupported(reason);
      },
      ...(isRebuilt && { beforeBatch: beforeScan(fill) }),
      run: (table) => table.clone?.(false) ?? Number.NaN,
      expected: () => entries,
      // The copy must have the entries once the original is gone. It is then the table that is weighed.
      audit(table, batch) {
        verify("the copy's size", table.clone?.(true) ?? Number.NaN, entries);
        auditEntries(table, keysIn(table, batch));
      },
    };
  },
};
