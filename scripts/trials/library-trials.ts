// The library's speed, as ratios of times taken in turn. Usage: npx esbuild scripts/trials/library-trials.ts --bundle
// --platform=node --format=esm --packages=external --outfile=dist/library-trials.js && node dist/library-trials.js
// It is bundled, since jiti would put a proxy between the library's modules.

import { geometricMean, median } from '../../src/analysis/statistics/estimate.ts';
import { at, range, sumOf } from '../../src/common/collections.ts';
import { named } from '../../src/common/names.ts';
import { measureNanoseconds } from '../../src/common/node/clock.ts';
import { compileWithOptimiser } from '../../src/common/node/v8.ts';
import { Random, scramble } from '../../src/common/random.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import { createTable } from '../../src/library/table.ts';
import { kernelBytes, tableShapeOf } from '../../src/plan/cost.ts';
import { Workspace } from '../../src/shared-memory.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { kernelInstance } from '../../src/tables/wasm/kernel.ts';
import { workloadNamed } from '../../src/workloads/registry.ts';
import type { PreparedWorkload } from '../../src/workloads/workload.ts';
import { numbered } from '../../src/workloads/workload.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';

const QUERIES = 2 ** 20;
const TURNS = 15;
const random = new Random(1, 'library');

function measureRatio(own: () => number, other: () => number): number {
  return median(range(TURNS).map(() => own() / other()));
}

function bulkRatios(entries: number, keyType: 'u32' | 'u64'): [get: number, set: number] {
  const workspace = new Workspace();
  const size = { entries, slots: 2 * entries, keyType };
  const prepare = (name: string): PreparedWorkload =>
    workloadNamed(name).prepare({ ...size, workspace, source: patternSource('uniform', keyType, 1), random });
  const tuned = named('table', 'tuned', KERNEL_TABLES);
  const createTimer = (workload: PreparedWorkload): BatchTimer => {
    const instance = kernelInstance(
      { table: tuned, hash: 'mix', keyType, seed: 1, bytes: kernelBytes(tuned, tableShapeOf(size), true) },
      workspace,
    );
    workload.setUp?.(instance);
    return new BatchTimer(instance, workload);
  };
  const hit = createTimer(prepare('hit'));
  const grow = createTimer(prepare('grow'));
  const wide = (words: Uint32Array): Uint32Array =>
    keyType === 'u32' ? words : (BigUint64Array.from(words, (word) => BigInt(word) * 0x100000001n) as never);
  const narrow = numbered(entries).map(scramble);
  const keys = wide(narrow);
  const queries = wide(random.fill(new Uint32Array(QUERIES), 0, entries).map((index) => at(narrow, index)));
  const table = createTable({ keyType: keyType as 'u32' });
  const set = (): number => {
    table.clear();
    return measureNanoseconds(() => table.setMany(keys, keys));
  };
  const setting = measureRatio(set, () => grow.runBatch());
  const batches = range(QUERIES / 2 ** 14).map((batch) => queries.subarray(batch * 2 ** 14, (batch + 1) * 2 ** 14));
  const get = (): number => sumOf(batches, (batch) => measureNanoseconds(() => table.getMany(batch))) / QUERIES;
  return [measureRatio(get, () => sumOf(range(50), () => hit.runBatch()) / (50 * hit.workload.operations)), setting];
}

compileWithOptimiser();
const sizes = [2 ** 11, 2 ** 15, 2 ** 19];
const bulk = (['u32', 'u64'] as const).flatMap((keyType) => sizes.map((entries) => bulkRatios(entries, keyType)));
const report = (name: string, ratios: number[]): void =>
  console.log(`${name}: ${geometricMean(ratios).toFixed(2)} (${ratios.map((ratio) => ratio.toFixed(2)).join(' ')})`);
report(
  "getMany over the benchmark's hit",
  bulk.map(([get]) => get),
);
report(
  "setMany over the benchmark's grow",
  bulk.map(([, set]) => set),
);
