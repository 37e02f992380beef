// Workloads that replace keys, at a steady size.

import { at } from '../common/collections.ts';
import type { KeyRun, TableInstance } from '../tables/instance.ts';
import type { WorkloadInput } from './workload.ts';
import {
  batchLength,
  build,
  fetchingAhead,
  layOut,
  numbered,
  queryCount,
  type Size,
  splitIntoRuns,
  storedKeys,
  UNLEARNABLE,
  verify,
  type Workload,
} from './workload.ts';

/** Long enough to replace every entry, so that no key returns while its tombstone is still fresh. */
function streamLength(size: Size): number {
  const { entries, listLength = UNLEARNABLE } = size;
  return 2 * Math.ceil(Math.max(listLength / 2, 2 * entries) / batchLength(size)) * batchLength(size);
}

/** Fills `stream` with a stored key and an absent one, in turn. Returns the keys that are then stored, and after them as many that are not. */
function replaceKeys({ entries, random, source }: WorkloadInput, stream: Uint32Array): Uint32Array {
  const pool = numbered(2 * entries);
  for (let i = 0; i < stream.length; i += 2) {
    const leaving = random.below(entries);
    const spare = entries + random.below(entries);
    const gone = pool[leaving] as number;
    const fresh = source.interchangeable ? entries + i / 2 : (pool[spare] as number);
    pool[leaving] = fresh;
    pool[spare] = gone;
    stream[i] = gone;
    stream[i + 1] = fresh;
  }
  return pool;
}

function ageTable(table: TableInstance, entries: number, changes: KeyRun): void {
  const changed = fetchingAhead(table, entries, changes, (piece) => table.churn(piece));
  verify('the number of changes while ageing the table', changed, changes.count);
}

export const churn: Workload = {
  name: 'churn',
  help: 'delete a random key and insert a new one, in turn, at a steady size; each is an operation',
  needs: 'writes',
  reinserts: true,
  starts: 'whole',
  keys: (size) => size.entries + streamLength(size),
  work: ({ slots, entries }) => entries + 4 * slots,
  prepare(input) {
    const { entries } = input;
    const stream = new Uint32Array(streamLength(input));
    const half = stream.length / 2;
    replaceKeys(input, stream.subarray(0, half));
    // The second half undoes the first, so the stream can go round for ever.
    stream.copyWithin(half, 0, half).subarray(half).reverse();
    const stored = storedKeys(input);
    const block = layOut(input, stream);
    const operations = batchLength(input);
    const changes = splitIntoRuns(block, operations);
    const setUp = (table: TableInstance): void => build(table, input, stored);
    return {
      operations,
      sizeAfter: entries,
      span: 2 * input.slots,
      setUp,
      run: (table, batch) => table.churn(changes(batch)),
      age: (table, batch) => ageTable(table, entries, changes(batch)),
      expected: () => operations,
      stream: {
        length: Math.min(block.count, Math.max(4 * input.slots, operations)),
        step: 2,
        start: setUp,
        run: (table, from, count) => table.churn({ block, from, count }),
      },
    };
  },
};

/** Each entry is replaced about four times. */
const ageing = ({ entries }: Size): number => 8 * entries;

export const aged: Workload = {
  name: 'aged',
  keepsKeys: true,
  help: 'lookups, half of them misses, after long churn has left its tombstones',
  needs: 'writes',
  reinserts: true,
  starts: 'whole',
  keys: (size) => size.entries + ageing(size) + queryCount(size),
  work: (size) => size.entries + ageing(size),
  prepare(input) {
    const { entries, random, source } = input;
    const stream = new Uint32Array(ageing(input));
    const pool = replaceKeys(input, stream);
    // Churn gives each key that it inserts the value 0.
    const values = numbered(entries);
    for (const index of stream) if (index < entries) values[index] = 0;
    const operations = batchLength(input);
    const queries = new Uint32Array(queryCount(input));
    const hits = new Uint32Array(queries.length / operations);
    const sums = hits.map((_, batch) => {
      let sum = 0;
      for (let i = batch * operations; i < (batch + 1) * operations; i++) {
        const isHit = random.word() & 1;
        const poolStart = isHit ? 0 : entries;
        const index =
          isHit || !source.interchangeable
            ? (pool[poolStart + random.below(entries)] as number)
            : 2 ** 30 + random.below(2 ** 30);
        queries[i] = index;
        hits[batch] = at(hits, batch) + isHit;
        if (isHit) sum += (index < entries ? (values[index] as number) : 0) + 1;
      }
      return sum;
    });
    const stored = splitIntoRuns(layOut(input, numbered(entries)), entries)(0);
    const changes = splitIntoRuns(layOut(input, stream), stream.length)(0);
    const lookups = splitIntoRuns(layOut(input, queries), operations);
    return {
      operations,
      sizeAfter: entries,
      setUpOperations: stream.length,
      setUp(table) {
        build(table, input, stored);
        ageTable(table, entries, changes);
      },
      run: (table, batch) => table.find(lookups(batch)),
      expected: (batch, isSet) => at(isSet ? hits : sums, batch % sums.length),
    };
  },
};
