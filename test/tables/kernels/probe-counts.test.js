import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { KERNEL_TABLES } from '../../../src/tables/registry.ts';
import { BatchTimer } from '../../../workers/worker/batch-timer.ts';
import { countingPass } from '../../../workers/worker/counting-pass.ts';
import { kernelFor, prepareWorkload, stageKeys, workspace } from '../../support/tables.js';

function probes(name, choice) {
  const workload = prepareWorkload(choice);
  const { probes: counts } = countingPass(
    new BatchTimer(kernelFor(name, { ...choice, counting: true }), workload),
    choice.entries,
    2 ** 18,
  );
  return counts.probes / counts.operations;
}

test.each([
  ['linear', 0.5, 1.5, 2.5],
  ['linear', 0.9, 5.5, 50.5],
  ['quadratic', 0.9, 2.88, 12.14],
  ['double', 0.95, 3.15, 20],
  ['chaining', 0.9, 1.45, 1.9],
])("a run's probes for %s at load %d are the reference values", (name, load, hit, miss) => {
  const size = { slots: 2 ** 20, entries: Math.floor(load * 2 ** 20) };
  expect(Math.abs(probes(name, size) / hit - 1)).toBeLessThan(0.03);
  expect(Math.abs(probes(name, { ...size, workload: 'miss' }) / miss - 1)).toBeLessThan(miss > 50 ? 0.1 : 0.03);
});

test.each([
  ['cuckoo', 'miss'],
  ['cuckoo-branchless', 'miss'],
  ['cuckoo-branchless', 'hit'],
])('%s reads both slots in every %s', (name, workload) => {
  expect(probes(name, { slots: 2 ** 12, entries: 1800, workload })).toBe(2);
});

test('probes and distinct lines, on a run of known place', () => {
  workspace.rewind();
  const table = kernelFor('linear', { hash: 'identity', slots: 64, entries: 10, counting: true });
  table.reset(64, 10);
  table.insert(stageKeys(range(10).map((lap) => 64 * lap + 7)), 0);
  table.counts.clear(100, true);
  // Slots 7 to 16, at eight slots a line.
  table.find(stageKeys([64 * 9 + 7]));
  expect(table.counts.read()).toMatchObject({ operations: 1, probes: 10, max: 10, lines: 3 });
});

test.each(KERNEL_TABLES.filter(({ kind }) => kind === 'general').map(({ name }) => name))(
  '%s grows in constant amortised probes',
  (name) => {
    // Where a doubling falls moves the mean, so the worst of several sizes stands for each scale.
    const worst = (scale) =>
      Math.max(
        ...[10, 12, 14, 17].map((step) =>
          probes(name, { workload: 'grow', listLength: 1, slots: 2 ** 16, entries: step * scale }),
        ),
      );
    expect(worst(5000) / worst(500)).toBeLessThan(1.25);
  },
);

test.each(['quadratic', 'double'])('tombstones do not pile up in %s', (name) => {
  // Entries and tombstones together stay within load 0.875, where a miss costs 8 to 10 probes. Unpurged, it costs 1,024.
  expect(probes(name, { workload: 'churn', slots: 1024, entries: 768 })).toBeLessThan(10);
});
