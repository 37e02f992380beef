// Workloads on one table that keeps its keys.
import { at } from '../common/collections.ts';
import type { Random } from '../common/random.ts';
import type { KeyRun, TableInstance } from '../tables/instance.ts';
import {
  auditEntries,
  batchOf,
  build,
  layOut,
  numbered,
  type PreparedWorkload,
  queryCount,
  runsOf,
  type Size,
  sumOfAll,
  verify,
  type Workload,
  type WorkloadInput,
} from './workload.ts';

const common = {
  shared: 'also' as const,
  keys: (size: Size): number => size.entries + queryCount(size),
  work: ({ entries }: Size): number => entries,
};

function drawQueries(input: WorkloadInput, next: () => number): Uint32Array {
  const indexes = new Uint32Array(queryCount(input));
  for (let i = 0; i < indexes.length; i++) indexes[i] = next();
  return indexes;
}

function drawStored(input: WorkloadInput): Uint32Array {
  return input.random.fill(new Uint32Array(queryCount(input)), 0, input.entries);
}

/** Key i is stored with the value i, so a batch's checksum follows from its key numbers. */
function checksums(input: WorkloadInput, indexes: Uint32Array, reads = 10): (batch: number) => number {
  const { entries } = input;
  const size = batchSize(input);
  const sums = new Uint32Array(indexes.length / size).map((_, batch) => {
    let sum = 0;
    for (let ten = batch * size; ten < (batch + 1) * size; ten += 10) {
      for (let i = ten; i < ten + reads; i++) {
        const index = indexes[i] as number;
        if (index < entries) sum = (sum + index + 1) | 0;
      }
    }
    return sum;
  });
  return (batch) => at(sums, batch % sums.length);
}

/** Threads share the whole list each time, so that each one's part is long beside the barrier. */
function batchSize(input: WorkloadInput): number {
  return input.concurrent ? queryCount(input) : batchOf(input);
}

function lookups(
  input: WorkloadInput,
  indexes: Uint32Array,
  call: (table: TableInstance, queries: KeyRun) => number,
): PreparedWorkload & { stored: KeyRun } {
  const stored = runsOf(layOut(input, numbered(input.entries)), input.entries)(0);
  const queries = runsOf(layOut(input, indexes), batchSize(input));
  return {
    stored,
    operations: batchSize(input),
    sizeAfter: input.entries,
    setUp(table) {
      build(table, input.slots, stored);
      auditEntries(table, stored);
    },
    run: (table, batch) => call(table, queries(batch)),
    expected: checksums(input, indexes),
    ...(call === chainOf && { rehearse: (table, batch) => table.find(queries(batch)) }),
  };
}

/** Sums are modulo 2^32, where all of a large table's updates together come to 0. Those of its parts do not. */
const AUDITED_PARTS = 61;

/** Updates add to a value's high bits and reads see its low ones, so any interleaving of threads has the same sums. */
function sharedUpdates(input: WorkloadInput, indexes: Uint32Array, reads: number): PreparedWorkload {
  const prepared = lookups(input, indexes, (table, queries) => table.update?.(queries, reads) ?? Number.NaN);
  const { stored } = prepared;
  const width = Math.ceil(input.entries / AUDITED_PARTS);
  const updates = new Uint32Array(Math.ceil(input.entries / width));
  for (let i = 0; i < indexes.length; i++) {
    const part = Math.floor((indexes[i] as number) / width);
    if (i % 10 >= reads) updates[part] = (updates[part] as number) + 1;
  }
  return {
    ...prepared,
    expected: checksums(input, indexes, reads),
    audit(table, batch) {
      for (const [part, count] of updates.entries()) {
        const [from, to] = [part * width, Math.min((part + 1) * width, input.entries)];
        verify(
          'the sum of the updated values',
          table.find({ ...stored, from, count: to - from }),
          sumOfAll(to) - sumOfAll(from) + Math.imul(Math.imul(batch + 1, count), input.slots),
        );
      }
    },
  };
}

/** A rank from 1 to `count` with probability proportional to 1/rank, by rejection-inversion. */
export function zipfRanks(count: number, random: Random): () => number {
  const low = Math.log(1.5) - 1;
  const high = Math.log(count + 0.5);
  return () => {
    for (;;) {
      const area = low + random.fraction() * (high - low);
      const point = Math.exp(area);
      const rank = Math.max(Math.round(point), 1);
      if (point >= rank || area >= Math.log(rank + 0.5) - 1 / rank) return rank;
    }
  };
}

/** Key numbers by Zipf's law. The popular keys are not the first inserted, which got the best slots. */
export function zipfKeys(entries: number, random: Random): () => number {
  const byRank = random.shuffle(numbered(entries));
  const rank = zipfRanks(entries, random);
  return () => byRank[rank() - 1] as number;
}

const find = (table: TableInstance, queries: KeyRun): number => table.find(queries);
const chainOf = (table: TableInstance, queries: KeyRun): number => table.chain(queries);

export const hit: Workload = {
  ...common,
  name: 'hit',
  help: 'look up stored keys in random order (throughput)',
  prepare: (input) => lookups(input, drawStored(input), find),
};

export const miss: Workload = {
  ...common,
  name: 'miss',
  help: 'look up absent keys of the same pattern',
  prepare(input) {
    const { random, entries } = input;
    const absent = input.source.interchangeable ? 2 ** 30 : entries;
    return lookups(input, random.fill(new Uint32Array(queryCount(input)), entries, absent), find);
  },
};

export const hitOrMiss: Workload = {
  ...common,
  name: 'hit-or-miss',
  help: 'look up stored and absent keys, each with chance one half, so that the outcome cannot be foreseen',
  prepare(input) {
    const { random, entries } = input;
    const absent = input.source.interchangeable ? 2 ** 30 : entries;
    return lookups(
      input,
      drawQueries(input, () => (random.word() & 1 ? random.below(entries) : entries + random.below(absent))),
      find,
    );
  },
};

export const chain: Workload = {
  ...common,
  name: 'chain',
  help: 'hits that each wait for the one before (latency)',
  prepare: (input) => lookups(input, drawStored(input), chainOf),
};

export const zipf: Workload = {
  ...common,
  name: 'zipf',
  help: "hits with Zipf's law (exponent 1): a few keys take most lookups",
  prepare: (input) => lookups(input, drawQueries(input, zipfKeys(input.entries, input.random)), find),
};

export const mixed: Workload = {
  ...common,
  name: 'mixed',
  help: '90% hits, 10% updates of stored keys',
  needs: 'writes',
  prepare(input) {
    const indexes = drawStored(input);
    if (input.concurrent) return sharedUpdates(input, indexes, 9);
    const size = batchOf(input);
    const batches = indexes.length / size;
    // An update writes its own place in the list, so every lap after the first gives the same sums.
    const values = numbered(input.entries);
    const sums = new Uint32Array(2 * batches).map((_, batch) => {
      let sum = 0;
      for (let from = (batch % batches) * size, i = from; i < from + size; i += 10) {
        for (let read = i; read < i + 9; read++) sum += (values[indexes[read] as number] as number) + 1;
        values[indexes[i + 9] as number] = i / 10;
      }
      return sum;
    });
    return {
      ...lookups(input, indexes, (table, queries) => table.mixed(queries, queries.from / 10)),
      expected: (batch) => at(sums, batch < batches ? batch : batches + (batch % batches)),
    };
  },
};

export const balanced: Workload = {
  ...common,
  name: 'balanced',
  help: '50% hits, 50% updates, on a table shared between --threads',
  shared: 'only',
  prepare: (input) => sharedUpdates(input, drawStored(input), 5),
};

export const contended: Workload = {
  ...balanced,
  name: 'contended',
  help: "as balanced, with Zipf's law: the threads fight over a few keys",
  prepare: (input) => sharedUpdates(input, drawQueries(input, zipfKeys(input.entries, input.random)), 5),
};
