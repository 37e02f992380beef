// Workloads whose batch is a whole table. A small table gets other keys each batch, or, where the
// keys are what is being studied, the same keys in another order.

import type { KeyRun, TableInstance } from '../tables/instance.ts';
import { Unsupported } from '../tables/instance.ts';
import {
  auditEntries,
  BATCH,
  build,
  layOut,
  numbered,
  type PreparedWorkload,
  type Size,
  splitIntoRuns,
  sumBetween,
  UNLEARNABLE,
  verify,
  type Workload,
  type WorkloadInput,
  withTimedStart,
} from './workload.ts';

export function keyCount({ entries, listLength = UNLEARNABLE, control }: Size): number {
  return control === 'learnt' ? entries : Math.ceil(listLength / entries) * entries;
}

export function shuffleEachSet(input: Pick<WorkloadInput, 'entries' | 'random'>, indexes: Uint32Array): Uint32Array {
  for (let from = 0; from < indexes.length; from += input.entries)
    input.random.shuffle(indexes.subarray(from, from + input.entries));
  return indexes;
}

export function keySets(input: WorkloadInput): Uint32Array {
  const indexes = numbered(keyCount(input));
  return input.source.interchangeable
    ? indexes
    : shuffleEachSet(
        input,
        indexes.map((index) => index % input.entries),
      );
}

export function layOutSets(input: WorkloadInput, indexes: Uint32Array): (batch: number) => KeyRun {
  return splitIntoRuns(layOut(input, indexes), input.entries);
}

function filling(input: WorkloadInput, reserved: number): PreparedWorkload {
  const keys = layOutSets(input, keySets(input));
  const { block } = keys(0);
  return {
    operations: input.entries,
    sizeAfter: input.entries,
    beforeBatch: (table) => table.reset(input.slots, reserved),
    run: (table, batch) => table.insert(keys(batch), 0),
    expected: () => input.entries,
    audit: (table, batch) => auditEntries(table, keys(batch)),
    ...(reserved > 0 && {
      begin(table) {
        table.reset(input.slots, reserved);
        table.insert({ block, from: 0, count: Math.min(BATCH, input.entries) }, 0);
      },
    }),
    ...(reserved === 0 && {
      stream: {
        length: input.entries,
        step: 1,
        start: (table) => table.reset(input.slots, 0),
        run: (table, from, count) => table.insert({ block, from, count }, from),
      },
    }),
  };
}

export const insert: Workload = {
  name: 'insert',
  starts: 'empty',
  hasControls: true,
  help: 'fill an empty table that has room reserved',
  shared: 'also',
  needs: 'writes',
  keys: keyCount,
  work: ({ entries }) => 2 * entries,
  prepare: (input) =>
    input.freshMemory ? withTimedStart(filling(input, input.entries)) : filling(input, input.entries),
};

export const grow: Workload = {
  name: 'grow',
  starts: 'empty',
  hasControls: true,
  help: 'fill a table that starts at its smallest and sizes itself',
  needs: 'growth',
  keys: keyCount,
  work: ({ entries }) => 4 * entries,
  prepare: (input) => filling(input, 0),
};

export const deleteAll: Workload = {
  name: 'delete',
  starts: 'whole',
  hasControls: true,
  help: 'empty a full table, in random order',
  shared: 'also',
  needs: 'writes',
  keys: (size) => 2 * keyCount(size),
  work: ({ entries }) => 5 * entries,
  prepare(input) {
    const indexes = keySets(input);
    const stored = layOutSets(input, indexes);
    const leaving = layOutSets(input, shuffleEachSet(input, indexes));
    return {
      operations: input.entries,
      sizeAfter: 0,
      beforeBatch: (table, batch) => build(table, input, stored(batch)),
      restore: (table) => build(table, input, stored(0)),
      run: (table, batch) => table.deleteKeys(leaving(batch)),
      expected: () => input.entries,
      audit: (table, batch) =>
        verify(
          'the checksum of deleted keys',
          table.find({ ...leaving(batch), count: Math.min(input.entries, BATCH) }),
          0,
        ),
    };
  },
};

/** The batch that built the table which this one scans. A collected table is built once, or its scan would pay for the garbage of building. */
export const builtIn = (table: TableInstance, batch: number): number => (table.isCollected ? 0 : batch);

export function beforeScan(fill: (table: TableInstance, batch: number) => void): PreparedWorkload['beforeBatch'] {
  return (table, batch) => {
    if (builtIn(table, batch) === batch) fill(table, batch);
  };
}

export const iterate: Workload = {
  name: 'iterate',
  keepsKeys: true,
  starts: 'whole',
  help: 'visit every entry; an operation is one entry',
  keys: keyCount,
  work: ({ entries }) => 2 * entries,
  prepare(input) {
    const stored = layOutSets(input, keySets(input));
    const fill = (table: TableInstance, batch: number): void => build(table, input, stored(batch));
    return {
      operations: input.entries,
      sizeAfter: input.entries,
      ...(input.entries < UNLEARNABLE ? { beforeBatch: beforeScan(fill) } : { setUp: (table) => fill(table, 0) }),
      run: (table) => table.iterate(),
      expected: (_, isSet) => sumBetween(0, input.entries, isSet),
    };
  },
};

export const clear: Workload = {
  name: 'clear',
  help: 'clear a full table and fill it again; an operation is one entry',
  needs: 'growth',
  starts: 'whole',
  keys: keyCount,
  work: ({ entries }) => 3 * entries,
  prepare(input) {
    const keys = layOutSets(input, keySets(input));
    return {
      operations: input.entries,
      sizeAfter: input.entries,
      setUp: (table) => build(table, input, keys(0)),
      run(table, batch) {
        if (!table.clear) throw new Unsupported('this build of it cannot be cleared');
        table.clear();
        return table.insert(keys(batch), 0);
      },
      expected: () => input.entries,
      audit: (table, batch) => auditEntries(table, keys(batch)),
    };
  },
};

export const iterateSparse: Workload = {
  name: 'iterate-sparse',
  keepsKeys: true,
  help: 'visit every entry after 99% were deleted; an operation is one entry that is left',
  needs: 'writes',
  starts: 'whole',
  keys: keyCount,
  work: ({ entries }) => 8 * entries,
  prepare(input) {
    const stored = layOutSets(input, keySets(input));
    const left = Math.ceil(input.entries / 100);
    // The entries that stay are from the middle, since the first ones got the best slots.
    const first = (input.entries - left) >> 1;
    return {
      operations: left,
      sizeAfter: left,
      setUpOperations: 2 * input.entries,
      isRepeated: true,
      beforeBatch: beforeScan((table, batch) => {
        const { block, from, count } = stored(batch);
        build(table, input, { block, from, count });
        const deleted =
          table.deleteKeys({ block, from, count: first }) +
          table.deleteKeys({ block, from: from + first + left, count: count - first - left });
        verify('the number of deleted keys', deleted, count - left);
      }),
      run: (table) => table.iterate(),
      expected: (_, isSet) => sumBetween(first, first + left, isSet),
    };
  },
};
