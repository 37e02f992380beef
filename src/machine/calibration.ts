import { median } from '../analysis/statistics/estimate.ts';
import { range } from '../common/collections.ts';
import { measureNanoseconds } from '../common/node/clock.ts';
import { KiB, MiB } from '../common/units.ts';
import type { Workspace } from '../shared-memory.ts';
import { openMachineKernel } from './probe-module.ts';

const OPERATIONS = 2 ** 15;
const SAMPLES = 5;

/** Measures the machine's current speed, as the nanoseconds per operation of four fixed loops. The gate uses them to compare runs. */
export function calibrate(workspace: Workspace): Record<string, number> {
  const kernel = openMachineKernel(workspace.memory);
  const words = workspace.reserve(8 * MiB);
  workspace.bytes(words, 8 * MiB).fill(1);
  const gather = (bytes: number) => (from: number) => kernel.gather(words, bytes / 4 - 1, from, OPERATIONS);
  const kernels = {
    shared: gather(8 * MiB),
    private: gather(256 * KiB),
    arithmetic: gather(4 * KiB),
    branches: (from: number) => kernel.wander(from, OPERATIONS),
  };
  return Object.fromEntries(
    Object.entries(kernels).map(([name, run]) => {
      const times = range(2 * SAMPLES).map((sample) => measureNanoseconds(() => run(sample * OPERATIONS)));
      return [name, median(times.slice(SAMPLES)) / OPERATIONS];
    }),
  );
}
