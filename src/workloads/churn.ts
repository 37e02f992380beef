import { BATCH, build, layOut, numbered, runsOf, type Size, UNLEARNABLE, type Workload } from './workload.ts';

/** Long enough to replace every entry, so that no key returns while its tombstone is still fresh. */
function streamLength({ entries, listLength = UNLEARNABLE }: Size): number {
  return 2 * Math.ceil(Math.max(listLength / 2, 2 * entries) / BATCH) * BATCH;
}

export const churn: Workload = {
  name: 'churn',
  help: 'delete a random key and insert a new one, in turn, at a steady size; each is an operation',
  needs: 'writes',
  keys: (size) => size.entries + streamLength(size),
  work: ({ slots, entries }) => entries + 4 * slots,
  prepare(input) {
    const { entries, random } = input;
    const stream = new Uint32Array(streamLength(input));
    const pool = numbered(2 * entries);
    const half = stream.length / 2;
    for (let i = 0; i < half; i += 2) {
      const leaving = random.below(entries);
      const spare = entries + random.below(entries);
      const gone = pool[leaving] as number;
      const fresh = input.source.interchangeable ? entries + i / 2 : (pool[spare] as number);
      pool[leaving] = fresh;
      pool[spare] = gone;
      stream[i] = gone;
      stream[i + 1] = fresh;
    }
    // The second half undoes the first, so the stream can go round for ever.
    stream.copyWithin(half, 0, half).subarray(half).reverse();
    const stored = runsOf(layOut(input, numbered(entries)), entries)(0);
    const changes = runsOf(layOut(input, stream), BATCH);
    return {
      operations: BATCH,
      sizeAfter: entries,
      span: 2 * input.slots,
      setUp: (table) => build(table, input.slots, stored),
      run: (table, batch) => table.churn(changes(batch)),
      expected: () => BATCH,
    };
  },
};
