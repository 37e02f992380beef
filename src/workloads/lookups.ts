// Workloads on one table that keeps its keys.
import { at, sumOf } from '../common/collections.ts';
import type { Random } from '../common/random.ts';
import type { KeyRun, TableInstance } from '../tables/instance.ts';
import {
  auditEntries,
  batchLength,
  build,
  layOut,
  numbered,
  once,
  type PreparedWorkload,
  queryCount,
  type Size,
  splitIntoRuns,
  storedKeys,
  sumOfAll,
  verify,
  type Workload,
  type WorkloadInput,
} from './workload.ts';

const common = {
  shared: 'also' as const,
  starts: 'whole' as const,
  keepsKeys: true as const,
  keys: (size: Size): number => size.entries + queryCount(size),
  work: ({ entries }: Size): number => entries,
};

/** A learnt list repeats this many queries. Predictors hold several thousand branches, and a lookup has a few. */
const LEARNT_QUERIES = 256;

function makeQueryList(input: WorkloadInput, fill: (indexes: Uint32Array) => unknown): Uint32Array {
  const indexes = new Uint32Array(queryCount(input));
  const isLearnt = input.control === 'learnt';
  fill(isLearnt ? indexes.subarray(0, LEARNT_QUERIES) : indexes);
  for (let i = LEARNT_QUERIES; isLearnt && i < indexes.length; i *= 2) indexes.copyWithin(i, 0, i);
  return indexes;
}

function drawQueries(input: WorkloadInput, next: () => number): Uint32Array {
  return makeQueryList(input, (indexes) => {
    for (let i = 0; i < indexes.length; i++) indexes[i] = next();
  });
}

const drawStored = (input: WorkloadInput): Uint32Array =>
  makeQueryList(input, (indexes) => input.random.fill(indexes, 0, input.entries));

/** How many absent keys there are to choose from. A control has few, so that whatever a table reads by key stays in the caches. */
function absentKeys({ source, entries, control }: WorkloadInput): number {
  if (!source.interchangeable) return entries;
  return control ? 2 * Math.max(entries, LEARNT_QUERIES) : 2 ** 30;
}

const drawAbsent = (input: WorkloadInput): Uint32Array =>
  makeQueryList(input, (indexes) => input.random.fill(indexes, input.entries, absentKeys(input)));

/** Key i is stored with the value i, so a batch's checksum follows from its key numbers. */
function checksums(input: WorkloadInput, indexes: Uint32Array, reads = 10): PreparedWorkload['expected'] {
  const { entries } = input;
  const size = batchSize(input);
  const hits = new Uint32Array(indexes.length / size);
  const sums = hits.map((_, batch) => {
    let sum = 0;
    let found = 0;
    for (let ten = batch * size; ten < (batch + 1) * size; ten += 10) {
      for (let i = ten; i < ten + reads; i++) {
        const index = indexes[i] as number;
        if (index >= entries) continue;
        sum = (sum + index + 1) | 0;
        found++;
      }
    }
    hits[batch] = found;
    return sum;
  });
  return (batch, isSet) => at(isSet ? hits : sums, batch % sums.length);
}

/** Threads share the whole list each time, so that each one's part is long beside the barrier. */
function batchSize(input: WorkloadInput): number {
  return input.concurrent ? queryCount(input) : batchLength(input);
}

function lookups(
  input: WorkloadInput,
  indexes: Uint32Array,
  call: (table: TableInstance, queries: KeyRun) => number,
): PreparedWorkload & { stored: KeyRun; queries(batch: number): KeyRun } {
  const stored = storedKeys(input);
  const queries = splitIntoRuns(layOut(input, indexes), batchSize(input));
  return {
    stored,
    queries,
    operations: batchSize(input),
    sizeAfter: input.entries,
    setUp(table) {
      build(table, input, stored);
      auditEntries(table, stored);
    },
    run: (table, batch) => call(table, queries(batch)),
    expected: checksums(input, indexes),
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
        const from = part * width;
        const to = Math.min((part + 1) * width, input.entries);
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
const hits = (input: WorkloadInput): ReturnType<typeof lookups> =>
  once(input, 'hits', () => lookups(input, drawStored(input), find));
const reading = { ...common, sharesTable: true, hasControls: true } as const;

export const hit: Workload = {
  ...reading,
  name: 'hit',
  help: 'look up stored keys in random order (throughput)',
  prepare: hits,
};

export const miss: Workload = {
  ...reading,
  name: 'miss',
  help: 'look up absent keys of the same pattern',
  prepare: (input) => lookups(input, drawAbsent(input), find),
};

// Its hits are among those of `hit`, which would find them in the cache, so it has a table of its own.
export const hitOrMiss: Workload = {
  ...common,
  hasControls: true,
  name: 'hit-or-miss',
  help: 'look up stored and absent keys, each with probability one half, so that the outcome cannot be foreseen',
  prepare(input) {
    const { random, entries } = input;
    const absent = absentKeys(input);
    return lookups(
      input,
      drawQueries(input, () => (random.word() & 1 ? random.below(entries) : entries + random.below(absent))),
      find,
    );
  },
};

// It has the list of `hit`. On one table the two go through that list together, so neither repeats the other's batch.
export const chain: Workload = {
  ...reading,
  usesValues: true,
  name: 'chain',
  help: 'hits that each wait for the one before (latency)',
  prepare(input) {
    const prepared = hits(input);
    return { ...prepared, run: (table, batch) => table.chain(prepared.queries(batch)), rehearse: prepared.run };
  },
};

export const zipf: Workload = {
  ...reading,
  name: 'zipf',
  help: "hits with Zipf's law (exponent 1): a few keys take most lookups",
  prepare: (input) => lookups(input, drawQueries(input, zipfKeys(input.entries, input.random)), find),
};

export const deleteMiss: Workload = {
  ...common,
  shared: undefined,
  hasControls: true,
  needs: 'writes',
  name: 'delete-miss',
  help: 'delete keys that are not there',
  prepare(input) {
    const prepared = lookups(input, drawAbsent(input), (table, queries) => table.deleteKeys(queries));
    return { ...prepared, audit: (table) => auditEntries(table, prepared.stored) };
  },
};

export const replace: Workload = {
  ...common,
  shared: undefined,
  hasControls: true,
  usesValues: true,
  needs: 'writes',
  name: 'replace',
  help: 'give stored keys new values, in random order',
  prepare(input) {
    const indexes = drawStored(input);
    const prepared = lookups(input, indexes, (table, queries) => table.insert(queries, queries.from));
    return {
      ...prepared,
      expected: () => 0,
      // A key's value is its last place in the batch.
      audit(table, batch) {
        const queries = prepared.queries(batch);
        const own = indexes.subarray(queries.from, queries.from + queries.count);
        const values = new Map(Array.from(own, (index, place) => [index, queries.from + place]));
        verify(
          'the checksum of the new values',
          table.find(queries),
          sumOf(own, (index) => (values.get(index) ?? 0) + 1),
        );
      },
    };
  },
};

export const mixed: Workload = {
  ...common,
  hasControls: true,
  usesValues: true,
  name: 'mixed',
  help: '90% hits, 10% updates of stored keys',
  needs: 'writes',
  prepare(input) {
    const indexes = drawStored(input);
    if (input.concurrent) return sharedUpdates(input, indexes, 9);
    const size = batchLength(input);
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
