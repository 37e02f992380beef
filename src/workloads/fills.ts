// Workloads whose batch is a whole table. A small table gets other keys each batch, or, where the
// keys are what is being studied, the same keys in another order.
import type { KeyRun } from '../tables/subject.ts';
import {
  auditEntries,
  BATCH,
  build,
  layOut,
  numbered,
  runsOf,
  type Script,
  type Size,
  type Stage,
  sumOfAll,
  UNLEARNABLE,
  verify,
  type Workload,
} from './script.ts';

function keyCount({ entries }: Size): number {
  return Math.ceil(UNLEARNABLE / entries) * entries;
}

function shuffleEachSet(stage: Stage, indexes: Uint32Array): Uint32Array {
  for (let from = 0; from < indexes.length; from += stage.entries)
    stage.random.shuffle(indexes.subarray(from, from + stage.entries));
  return indexes;
}

function keySets(stage: Stage): Uint32Array {
  const indexes = numbered(keyCount(stage));
  return stage.source.interchangeable
    ? indexes
    : shuffleEachSet(
        stage,
        indexes.map((index) => index % stage.entries),
      );
}

function setsOf(stage: Stage, indexes: Uint32Array): (batch: number) => KeyRun {
  return runsOf(layOut(stage, indexes), stage.entries);
}

function filling(stage: Stage, reserved: number): Script {
  const keys = setsOf(stage, keySets(stage));
  return {
    operations: stage.entries,
    sizeAfter: stage.entries,
    stage: (table) => table.reset(stage.slots, reserved),
    run: (table, batch) => table.insert(keys(batch), 0),
    expected: () => stage.entries,
    audit: (table, batch) => auditEntries(table, keys(batch)),
  };
}

export const insert: Workload = {
  name: 'insert',
  help: 'fill an empty table that has room reserved',
  shared: 'also',
  needs: 'writes',
  keys: keyCount,
  work: ({ entries }) => 2 * entries,
  prepare: (stage) => filling(stage, stage.entries),
};

export const grow: Workload = {
  name: 'grow',
  help: 'fill a table that starts at its smallest and sizes itself',
  needs: 'growth',
  keys: keyCount,
  work: ({ entries }) => 4 * entries,
  prepare: (stage) => filling(stage, 0),
};

export const erase: Workload = {
  name: 'delete',
  help: 'empty a full table, in random order',
  shared: 'also',
  needs: 'writes',
  keys: (size) => 2 * keyCount(size),
  work: ({ entries }) => 5 * entries,
  prepare(stage) {
    const indexes = keySets(stage);
    const stored = setsOf(stage, indexes);
    const leaving = setsOf(stage, shuffleEachSet(stage, indexes));
    return {
      operations: stage.entries,
      sizeAfter: 0,
      stage: (table, batch) => build(table, stage.slots, stored(batch)),
      run: (table, batch) => table.erase(leaving(batch)),
      expected: () => stage.entries,
      audit: (table, batch) =>
        verify(
          'the checksum of deleted keys',
          table.find({ ...leaving(batch), count: Math.min(stage.entries, BATCH) }),
          0,
        ),
    };
  },
};

export const iterate: Workload = {
  name: 'iterate',
  help: 'visit every entry; an operation is one entry',
  keys: keyCount,
  work: ({ entries }) => 2 * entries,
  prepare(stage) {
    const stored = setsOf(stage, keySets(stage));
    const checksum = sumOfAll(stage.entries);
    const fill: Script['stage'] = (table, batch) => build(table, stage.slots, stored(batch));
    return {
      operations: stage.entries,
      sizeAfter: stage.entries,
      ...(stage.entries < UNLEARNABLE ? { stage: fill } : { setUp: (table) => fill(table, 0) }),
      run: (table) => table.iterate(),
      expected: () => checksum,
    };
  },
};
