// A work list: take the table's first entry until none is left. A table that scans for it from its first slot takes quadratic time.

import { FIRST } from '../keys/source.ts';
import { Unsupported } from '../tables/instance.ts';
import { keyCount, keySets, layOutSets } from './fills.ts';
import { layOutOperands, layOutSteps } from './steps.ts';
import { build, numbered, verify, type Workload } from './workload.ts';

/** Draining so many entries by scanning takes about ten seconds. */
const MAX_ENTRIES = 2 ** 17;
/** A batch that may scan more slots than this is too long to count probes in. */
export const LONG_SCAN = 2 ** 26;

export const drain: Workload = {
  name: 'drain',
  help: 'empty a full table by removing its first entry again and again, as a work list does',
  needs: 'writes',
  starts: 'whole',
  keys: (size) => keyCount(size) + 3 * size.entries,
  work: ({ entries, slots }) => (entries > MAX_ENTRIES ? 0 : entries * (2 + slots / 64)),
  prepare(input) {
    const { entries, slots } = input;
    const stored = layOutSets(input, keySets(input));
    const steps = layOutSteps(input, new Uint32Array(entries), new Uint32Array(entries).fill(FIRST));
    const useOperands = layOutOperands(input, numbered(entries).reverse(), true);
    return {
      operations: entries,
      sizeAfter: 0,
      ...(entries * slots > LONG_SCAN && { once: true }),
      beforeBatch(table, batch) {
        if (entries > MAX_ENTRIES)
          throw new Unsupported('drain takes at most 2^17 entries, since its time may be quadratic');
        build(table, input, stored(batch));
        useOperands(table);
      },
      run: (table) => steps.replay(table, 0, entries),
      restore: (table) => build(table, input, stored(0)),
      idle: (table) => steps.replay(table, 0, 0),
      expected: () => entries,
      // Every key must be new again. This also leaves the table full, to be weighed.
      audit: (table, batch) => verify('the number of new keys after draining', table.insert(stored(batch), 0), entries),
    };
  },
};
