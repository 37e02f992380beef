// Workloads on one table that keeps its keys.
import { at } from '../collections.ts';
import type { Random } from '../random.ts';
import type { KeyRun, Subject } from '../tables/subject.ts';
import {
  auditEntries,
  BATCH,
  build,
  layOut,
  numbered,
  queryCount,
  runsOf,
  type Script,
  type Size,
  type Stage,
  type Workload,
} from './script.ts';

const costs = {
  keys: ({ slots, entries }: Size): number => entries + queryCount(slots),
  work: ({ entries }: Size): number => entries,
};

function drawQueries(stage: Stage, next: () => number): Uint32Array {
  const indexes = new Uint32Array(queryCount(stage.slots));
  for (let i = 0; i < indexes.length; i++) indexes[i] = next();
  return indexes;
}

function drawStored(stage: Stage): Uint32Array {
  const { random, entries } = stage;
  return drawQueries(stage, () => random.below(entries));
}

/** Key i is stored with the value i, so a batch's checksum follows from its key numbers. */
function checksums(indexes: Uint32Array, entries: number): (batch: number) => number {
  const sums = new Uint32Array(indexes.length / BATCH).map((_, batch) => {
    let sum = 0;
    for (let i = batch * BATCH; i < (batch + 1) * BATCH; i++) {
      const index = indexes[i] as number;
      if (index < entries) sum += index + 1;
    }
    return sum;
  });
  return (batch) => at(sums, batch % sums.length);
}

function script(stage: Stage, indexes: Uint32Array, call: (table: Subject, queries: KeyRun) => number): Script {
  const stored = runsOf(layOut(stage, numbered(stage.entries)), stage.entries)(0);
  const queries = runsOf(layOut(stage, indexes), BATCH);
  return {
    operations: BATCH,
    sizeAfter: stage.entries,
    setUp(table) {
      build(table, stage.slots, stored);
      auditEntries(table, stored);
    },
    run: (table, batch) => call(table, queries(batch)),
    expected: checksums(indexes, stage.entries),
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

const find = (table: Subject, queries: KeyRun): number => table.find(queries);

export const hit: Workload = {
  ...costs,
  name: 'hit',
  help: 'look up stored keys in random order (throughput)',
  prepare: (stage) => script(stage, drawStored(stage), find),
};

export const miss: Workload = {
  ...costs,
  name: 'miss',
  help: 'look up absent keys of the same pattern',
  prepare(stage) {
    const { random, entries } = stage;
    const absent = stage.source.interchangeable ? 2 ** 30 : entries;
    return script(
      stage,
      drawQueries(stage, () => entries + random.below(absent)),
      find,
    );
  },
};

export const chain: Workload = {
  ...costs,
  name: 'chain',
  help: 'hits that each wait for the one before (latency)',
  prepare: (stage) => script(stage, drawStored(stage), (table, queries) => table.chain(queries)),
};

export const zipf: Workload = {
  ...costs,
  name: 'zipf',
  help: "hits with Zipf's law (exponent 1): a few keys take most lookups",
  prepare: (stage) => script(stage, drawQueries(stage, zipfKeys(stage.entries, stage.random)), find),
};

export const mixed: Workload = {
  ...costs,
  name: 'mixed',
  help: '90% hits, 10% updates of stored keys',
  needs: 'writes',
  prepare(stage) {
    const indexes = drawStored(stage);
    const batches = indexes.length / BATCH;
    // An update writes its own place in the list, so every lap after the first gives the same sums.
    const values = numbered(stage.entries);
    const sums = new Uint32Array(2 * batches).map((_, batch) => {
      let sum = 0;
      for (let from = (batch % batches) * BATCH, i = from; i < from + BATCH; i += 10) {
        for (let read = i; read < i + 9; read++) sum += (values[indexes[read] as number] as number) + 1;
        values[indexes[i + 9] as number] = i / 10;
      }
      return sum;
    });
    return {
      ...script(stage, indexes, (table, queries) => table.mixed(queries, queries.from / 10)),
      expected: (batch) => at(sums, batch < batches ? batch : batches + (batch % batches)),
    };
  },
};
