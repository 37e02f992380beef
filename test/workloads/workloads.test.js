import { describe, expect, test } from 'vitest';
import { groupBy, range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { PATTERNS, patternSource } from '../../src/keys/patterns.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { zipfRanks } from '../../src/workloads/lookups.ts';
import { WORKLOADS } from '../../src/workloads/registry.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { countingPass } from '../../workers/worker/counting-pass.ts';
import { kernelFor, prepareWorkload, workspace } from '../support/tables.js';

const PLAIN = WORKLOADS.filter(
  ({ name, shared, holdsCopy }) => !holdsCopy && shared !== 'only' && name !== 'trace' && !name.startsWith('udb3'),
);
const SIZE = { slots: 1024, entries: 460 };
/** A list that outlasts a few batches. A run's is far longer, and slow to lay out. */
const SHORT = { listLength: 2 ** 15 };

function runBatches(table, prepared, batches = 3) {
  const timer = new BatchTimer(table, prepared);
  prepared.setUp?.(table);
  for (const _ of range(batches)) timer.runBatch();
  timer.audit();
}

describe.each(PLAIN)('$name', ({ name: workload, needs }) => {
  test.each(['u32', 'u64', 'string'])('every kernel gives the right answers with %s keys', (keyType) => {
    const prepared = prepareWorkload({ ...SIZE, ...SHORT, workload, keyType, keys: 'dense' });
    for (const { name, kind, keyTypes } of KERNEL_TABLES) {
      if (!keyTypes.includes(keyType) || (kind === 'static' && needs)) continue;
      expect(() => runBatches(kernelFor(name, { ...SIZE, workload, keyType }), prepared), name).not.toThrow();
    }
  });

  test.each(workload === 'drain' ? [SIZE] : [SIZE, { slots: 2 ** 18, entries: 70_000 }])(
    'tables that share it, each at its own batch, pass their audits with $entries entries',
    (size) => {
      const prepared = prepareWorkload({ ...size, workload });
      const timers = ['linear', 'tuned'].map(
        (name) => new BatchTimer(kernelFor(name, { ...size, workload }), prepared),
      );
      for (const { table } of timers) prepared.setUp?.(table);
      for (const index of [0, 1, 0, 0, 1]) timers[index].runBatch();
      for (const timer of timers) expect(() => timer.audit()).not.toThrow();
    },
  );

  test('a table that is wrong by one is caught', () => {
    const prepared = prepareWorkload({ ...SIZE, ...SHORT, workload });
    const table = kernelFor('linear', { ...SIZE, workload });
    expect(() => runBatches(table, { ...prepared, run: (...given) => prepared.run(...given) + 1 })).toThrow(
      /wrong answer/,
    );
  });
});

// At this size the fixed allowance for small tables hides no shortfall.
test.each(KERNEL_TABLES)('$name fits in the memory that a plan gives it, at any load', (table) => {
  const slots = 2 ** 18;
  for (const keyType of table.keyTypes) {
    for (const entries of [0.01, 0.45, 0.9, 1.9].map((load) => Math.floor(load * slots))) {
      if (table.whyInfeasible?.({ slots, entries }) || (table.name === 'direct' && entries > slots)) continue;
      const prepared = prepareWorkload({ slots, entries, listLength: 1, keyType, keys: 'dense', workload: 'insert' });
      const instance = kernelFor(table.name, { slots, entries, keyType });
      prepared.beforeBatch(instance, 0);
      expect(prepared.run(instance, 0), `${keyType}, ${entries}`).toBe(entries);
      instance.seal?.();
    }
  }
});

test.each(['mixed', 'churn'])('%s stays right when its list comes round again', (workload) => {
  const prepared = prepareWorkload({ ...SIZE, workload });
  expect(() => runBatches(kernelFor('linear', SIZE), prepared, 170)).not.toThrow();
});

test.each(['hit', 'miss', 'chain', 'zipf', 'insert', 'delete'])(
  '%s on a small table repeats no batch within 2^20 operations',
  (workload) => {
    const prepared = prepareWorkload({ ...SIZE, workload });
    const seen = new Set();
    const note = ({ block, from }) => seen.add(String(workspace.words(block.address + 4 * from, 8)));
    const batches = Math.ceil(2 ** 20 / prepared.operations);
    for (const batch of range(batches))
      prepared.run({ find: note, chain: note, insert: note, deleteKeys: note }, batch);
    expect(seen.size).toBe(batches);
  },
);

test.each([
  ['tuned', 'udb3-count', 2454382, 0x1c9a3ad],
  ['tuned', 'udb3-toggle', 1249650, 0x55d3f9],
  ['linear', 'udb3-toggle', 1249650, 0x55d3f9],
  ['cuckoo', 'udb3-count', 2454382, 0x1c9a3ad],
  ['linear-hashing-deferred', 'udb3-toggle', 1249650, 0x55d3f9],
])('%s gives the published answer to %s', (name, workload, entries, checksum) => {
  const choice = { workload, slots: 2 ** 22, entries, inputs: 10e6 };
  const prepared = prepareWorkload(choice);
  const table = kernelFor(name, choice);
  prepared.beforeBatch(table, 0);
  expect(prepared.run(table, 0)).toBe(checksum);
  expect(table.size()).toBe(entries);
});

test.each(PATTERNS.flatMap(({ name }) => ['u32', 'u64', 'string'].map((keyType) => [name, keyType])))(
  '%s %s keys are distinct',
  (name, keyType) => {
    const source = patternSource(name, keyType, 1);
    const bytes = Buffer.alloc(64);
    const keyOf = (index) =>
      source.write
        ? bytes.toString('latin1', 0, source.write(index, bytes, 0))
        : `${source.low(index) >>> 0} ${keyType === 'u64' && source.high(index)}`;
    expect(new Set(range(60_000).map((index) => keyOf(index < 30_000 ? index : 2 ** 22 + index))).size).toBe(60_000);
  },
);

test("ranks follow Zipf's law", () => {
  const counts = groupBy(range(100_000).map(zipfRanks(4, new Random(1, 'zipf'))), Number);
  for (const rank of [1, 2, 3, 4]) expect(counts.get(rank).length / 100_000).toBeCloseTo(0.48 / rank, 2);
});

test.each([10, 19, 22])('the audit of a shared table of 2^%i slots sees lost updates', (exponent) => {
  const size = { slots: 2 ** exponent, entries: 500 };
  const prepared = prepareWorkload({ ...size, workload: 'balanced', concurrent: true });
  const table = kernelFor('linear', size);
  prepared.setUp(table);
  expect(() => prepared.audit(table, 0)).toThrow(/the sum of the updated values/);
});

test('copy shows up a table that keeps its hash', () => {
  const size = { slots: 2 ** 16, entries: 20_000, workload: 'copy' };
  const probes = (changes) => {
    const timer = new BatchTimer(
      { ...kernelFor('linear', { ...size, counting: true }), ...changes },
      prepareWorkload(size),
    );
    const { probes: counts } = countingPass(timer, size.entries, 1);
    return counts.probes / counts.operations;
  };
  expect(probes({ renumber() {} })).toBeGreaterThan(20 * probes({}));
});

test("copy's audit sees a lost entry", () => {
  const size = { ...SIZE, workload: 'copy' };
  const prepared = prepareWorkload(size);
  const table = kernelFor('linear', size);
  prepared.beforeBatch(table, 0);
  prepared.run({ insert: (keys, first) => table.insert({ ...keys, count: keys.count - 1 }, first) }, 0);
  expect(() => prepared.audit(table, 0)).toThrow(/the checksum of the stored values/);
});

// Large tables have loops of their own.
test.each(['hit', 'miss', 'hit-or-miss', 'mixed', 'insert', 'delete', 'churn'])(
  'a large tuned table is right on %s',
  (workload) => {
    for (const keyType of ['u32', 'u64']) {
      const size = { slots: 2 ** 21, entries: 900_000, workload, keyType };
      const prepared = prepareWorkload(size);
      expect(() => runBatches(kernelFor('tuned', size), prepared, 2), keyType).not.toThrow();
    }
  },
);
