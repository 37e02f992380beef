// Shows that kernels work in this process: they grow and are read, and their answers are checked.
import { Random } from '../../src/common/random.ts';
import { MiB } from '../../src/common/units.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import type { Workspace } from '../../src/shared-memory.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { kernelInstance } from '../../src/tables/wasm/kernel.ts';
import { grow } from '../../src/workloads/fills.ts';
import { BatchTimer } from './batch-timer.ts';

export function tryKernels(workspace: Workspace): void {
  const source = patternSource('uniform', 'u32', 1);
  const workload = grow.prepare({
    slots: 256,
    entries: 100,
    listLength: 100,
    workspace,
    source,
    random: new Random(1, 0),
  });
  // The plainest kernel, and the one that uses SIMD.
  for (const table of KERNEL_TABLES.filter(({ sizesItself }, index) => index === 0 || sizesItself)) {
    const choice = { table, hash: 'mix', keyType: 'u32', seed: 1, bytes: MiB } as const;
    const timer = new BatchTimer(kernelInstance(choice, workspace), workload);
    timer.runBatch();
    timer.audit();
  }
}
