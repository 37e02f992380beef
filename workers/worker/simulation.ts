// Cache misses and mispredicted branches without hardware counters. Both ways go on from a counting pass.

import { estimateMispredicts } from '../../src/analysis/model/mispredicts.ts';
import { tidy } from '../../src/analysis/statistics/estimate.ts';
import type { CacheShapes } from '../../src/common/cache-shape.ts';
import type { Case } from '../../src/plan/case.ts';
import type { Simulated } from '../../src/results/schema.ts';
import { workloadTraits } from '../../src/results/traits.ts';
import type { ProbeCounts } from '../../src/tables/probe-counts.ts';
import type { Misses } from '../../src/tables/wasm/simulated-caches.ts';
import { BATCH } from '../../src/workloads/workload.ts';
import type { BatchTimer, Meter } from './batch-timer.ts';
import type { Recording } from './recording.ts';

/** Operations simulated, after those that warm the caches. */
const SIMULATED_OPERATIONS = 2 ** 15;
/** A tiny table's batches may each begin with a costly reset. */
const MAX_BATCHES = 128;

/** Building the table has filled the last-level cache, so this many random probes bring the others to their steady state. */
const WARMING_PROBES = 2 ** 17;

/** Warms the table as the sampler does, and then meters some batches. Returns their operations. */
function simulatedBatches(
  timer: BatchTimer,
  { entries, maps = 1, workload }: Case,
  probes: number,
  meter: Meter,
): number {
  const warming = Math.min(
    2 * entries * maps,
    workloadTraits({ workload }).isSkewed ? 4 * WARMING_PROBES : WARMING_PROBES / Math.max(probes, 1),
  );
  const { operations, beforeBatch } = timer.workload;
  for (let done = 0; !beforeBatch && done < warming; done += operations) timer.runBatch();
  // Very long keys, which alone have such short batches, and very long searches need no more than one.
  const batches =
    (!beforeBatch && operations < BATCH) || probes > 8
      ? 1
      : Math.min(Math.ceil(SIMULATED_OPERATIONS / operations), MAX_BATCHES);
  for (let batch = 0; batch < batches; batch++) timer.runBatch(meter);
  return batches * operations;
}

/** Probes have been held to their budget by now. */
function unlimited({ table }: BatchTimer): void {
  table.counts?.clear(Number.MAX_SAFE_INTEGER);
}

export function simulateKernel(
  timer: BatchTimer,
  item: Case,
  probes: ProbeCounts,
  caches: CacheShapes,
): Simulated | undefined {
  const simulation = timer.table.simulate?.(caches, !workloadTraits(item).isScan);
  if (!simulation) return undefined;
  const total: Misses = { l1Misses: 0, l2Misses: 0, lastLevelMisses: 0, jumps: 0 };
  const add = (factor: number): void => {
    for (const [name, count] of Object.entries(simulation.read())) total[name as keyof Misses] += factor * count;
  };
  const meter = {
    start() {
      if (timer.workload.beforeBatch) simulation.sweep();
      add(-1);
    },
    stop: () => add(1),
  };
  unlimited(timer);
  simulation.sweep();
  const operations = simulatedBatches(timer, item, probes.probes / probes.operations, meter);
  const each = (count: number): number => tidy(count / operations);
  return {
    by: 'hashbench',
    l1Misses: each(total.l1Misses),
    l2Misses: each(total.l2Misses),
    lastLevelMisses: each(total.lastLevelMisses),
    jumps: each(total.jumps),
    mispredicts: tidy(estimateMispredicts(probes.histogram)),
    instructions: null,
    cacheBytes: caches.map(({ bytes }) => bytes),
  };
}

/** Records the batches on the real table, and has Valgrind watch them again. */
export function simulateNative(
  timer: BatchTimer,
  item: Case,
  recording: Recording,
  caches: CacheShapes,
): () => Simulated {
  unlimited(timer);
  recording.clearMarks();
  const operations = simulatedBatches(timer, item, 1, recording.meter);
  return () => {
    const [first, second, last] = caches;
    const near = recording.underValgrind(first, second);
    const far = recording.underValgrind(first, last);
    const each = (count: number): number => tidy(count / operations);
    return {
      by: 'valgrind',
      l1Misses: each(near.firstMisses),
      l2Misses: each(near.lastMisses),
      lastLevelMisses: each(far.lastMisses),
      jumps: null,
      mispredicts: each(near.mispredicts),
      instructions: each(near.instructions),
      cacheBytes: caches.map(({ bytes }) => bytes),
    };
  };
}
