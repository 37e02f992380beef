// Workloads on many tables, where each operation goes to a random one. Entries are numbered through all the tables.

import { at, range, sumOf } from '../common/collections.ts';
import { DELETE, GET, ITERATE, OPERATION_BITS, SET } from '../keys/source.ts';
import type { TableInstance } from '../tables/instance.ts';
import { beforeScan, builtIn, keyCount, shuffleEachSet } from './fills.ts';
import { zipfKeys } from './lookups.ts';
import { layOutSteps, resetMaps, type Steps } from './steps.ts';
import {
  batchLength,
  numbered,
  type PreparedWorkload,
  queryCount,
  type Size,
  sumBetween,
  verify,
  type Workload,
  type WorkloadInput,
  withTimedStart,
} from './workload.ts';

const totalEntries = ({ entries, maps = 1 }: Size): number => entries * maps;
const inAll = (size: Size): Size => ({ ...size, entries: totalEntries(size) });

/** Entries from the total up are absent keys, of the same tables. Regular keys and a file's are the same in each table. */
function stepsOn(input: WorkloadInput, numbers: Uint32Array, operation: number): Steps {
  const { entries, source } = input;
  const total = totalEntries(input);
  const indexes = source.interchangeable
    ? numbers
    : numbers.map((number) => (number % entries) + (number < total ? 0 : entries));
  const steps = numbers.map((number) => (Math.floor((number % total) / entries) << OPERATION_BITS) + operation);
  return layOutSteps(input, indexes, steps);
}

/** Several orders of all the entries, each with other keys where any will do, so that the predictor learns none. */
function shuffleOrders(input: WorkloadInput, count: number): Uint32Array {
  const total = totalEntries(input);
  const numbers = numbered(count).map((number) => (input.source.interchangeable ? number : number % total));
  return shuffleEachSet({ entries: total, random: input.random }, numbers);
}

function emptied(table: TableInstance, input: WorkloadInput, isReserved = !input.grown): void {
  resetMaps(table, input.maps ?? 1, input.slots, isReserved ? input.entries : 0);
}

function lookupsOnMaps(input: WorkloadInput, next: () => number): PreparedWorkload {
  const total = totalEntries(input);
  const order = shuffleOrders(input, total);
  const filling = stepsOn(input, order, SET);
  const values = new Uint32Array(total);
  for (let place = 0; place < total; place++) values[order[place] as number] = place;
  const numbers = new Uint32Array(queryCount(inAll(input))).map(next);
  const queries = stepsOn(input, numbers, GET);
  const operations = batchLength(input);
  const batches = range(numbers.length / operations).map((batch) => {
    const found = numbers.subarray(batch * operations, (batch + 1) * operations).filter((number) => number < total);
    return { hits: found.length, sum: sumOf(found, (number) => (values[number] as number) + 1) };
  });
  return {
    operations,
    sizeAfter: total,
    setUpOperations: total,
    setUp(table) {
      emptied(table, input);
      filling.replay(table, 0, total);
    },
    run: (table, batch) => queries.replay(table, (batch % batches.length) * operations, operations),
    idle: (table) => queries.replay(table, 0, 0),
    expected: (batch, isSet) => at(batches, batch % batches.length)[isSet ? 'hits' : 'sum'],
  };
}

/** A batch is all the entries. It is checked by the size, and by the values of the keys that were set last. */
function wholes(
  input: WorkloadInput,
): PreparedWorkload & { orders: Uint32Array; take(steps: Steps, table: TableInstance, batch: number): number } {
  const total = totalEntries(input);
  const orders = shuffleOrders(input, keyCount(inAll(input)));
  const filling = stepsOn(input, orders, SET);
  const reading = stepsOn(input, orders, GET);
  const startOf = (batch: number): number => (batch * total) % orders.length;
  const take = (steps: Steps, table: TableInstance, batch: number): number =>
    steps.replay(table, startOf(batch), total, startOf(batch));
  return {
    orders,
    take,
    operations: total,
    sizeAfter: total,
    run: (table, batch) => take(filling, table, batch),
    idle: (table) => filling.replay(table, 0, 0),
    expected: () => 0,
    audit: (table, batch) =>
      verify('the checksum of the stored values', take(reading, table, batch), sumBetween(0, total, table.isSet)),
  };
}

function afterFilling(
  input: WorkloadInput,
): ReturnType<typeof wholes> & Required<Pick<PreparedWorkload, 'beforeBatch'>> {
  const filling = wholes(input);
  function fill(table: TableInstance, batch = 0): void {
    emptied(table, input);
    filling.run(table, batch);
  }
  return { ...filling, beforeBatch: fill, restore: fill };
}

const fromEmpty = (input: WorkloadInput, isReserved: boolean): PreparedWorkload => ({
  ...wholes(input),
  beforeBatch: (table) => emptied(table, input, isReserved),
});

const absentKeySampler = (input: WorkloadInput) => (): number =>
  totalEntries(input) + input.random.below(input.source.interchangeable ? 2 ** 30 : totalEntries(input));

const ON_MAPS: Record<string, Workload['prepare']> = {
  hit: (input) => lookupsOnMaps(input, () => input.random.below(totalEntries(input))),
  miss: (input) => lookupsOnMaps(input, absentKeySampler(input)),
  'hit-or-miss': (input) =>
    lookupsOnMaps(input, () =>
      input.random.word() & 1 ? input.random.below(totalEntries(input)) : absentKeySampler(input)(),
    ),
  zipf: (input) => lookupsOnMaps(input, zipfKeys(totalEntries(input), input.random)),
  insert: (input) => (input.freshMemory ? withTimedStart(fromEmpty(input, true)) : fromEmpty(input, true)),
  // The last batch's tables are destroyed, and new ones made, inside the timed call.
  grow: (input) => withTimedStart(fromEmpty(input, false)),
  delete(input) {
    const { orders, take, ...filled } = afterFilling(input);
    shuffleEachSet({ entries: filled.operations, random: input.random }, orders);
    const leaving = stepsOn(input, orders, DELETE);
    return {
      ...filled,
      sizeAfter: 0,
      run: (table, batch) => take(leaving, table, batch),
      expected: () => filled.operations,
      audit: undefined,
    };
  },
  iterate(input) {
    const { maps = 1, entries, random } = input;
    const visits = stepsOn(
      input,
      random.shuffle(numbered(maps)).map((map) => map * entries),
      ITERATE,
    );
    const filled = afterFilling(input);
    return {
      ...filled,
      beforeBatch: beforeScan(filled.beforeBatch),
      audit: (table, batch) => filled.audit?.(table, builtIn(table, batch)),
      run: (table) => visits.replay(table, 0, maps),
      expected: (_, isSet) => sumBetween(0, totalEntries(input), isSet),
    };
  },
};

export const MAP_WORKLOADS = Object.keys(ON_MAPS);

export function onMaps(single: Workload): Workload {
  return {
    ...single,
    sharesTable: undefined,
    hasControls: undefined,
    // Each key has a step beside it, and the audit its own list.
    keys: (size) => 4 * single.keys(inAll(size)),
    work: (size) => 2 * single.work(inAll(size)),
    prepare: ON_MAPS[single.name] ?? single.prepare,
  };
}
