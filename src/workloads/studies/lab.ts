// Gives the experiments the real kernels and hash functions. Tests substitute broken ones, to check that an experiment can fail.

import { named } from '../../common/names.ts';
import { deriveSeed } from '../../common/random.ts';
import { patternSource } from '../../keys/patterns.ts';
import { type KeyBlock, writeKeys } from '../../keys/source.ts';
import type { Workspace } from '../../shared-memory.ts';
import { type Family, openFamily } from '../../tables/family.ts';
import type { KeyRun, TableInstance } from '../../tables/instance.ts';
import type { ProbeCounts } from '../../tables/probe-counts.ts';
import { KERNEL_TABLES } from '../../tables/registry.ts';
import { type KernelInstance, kernelInstance, REGION_OVERHEAD } from '../../tables/wasm/kernel.ts';
import { openTools, type Tools } from '../../tables/wasm/tools.ts';
import { numbered } from '../workload.ts';

export interface Lab {
  workspace: Workspace;
  tools: Tools;
  /** The seed of the numbered trial. */
  seed(trial: number): number;
  family(hash: string): Family;
  /** Opens a table of u32 keys in the build that counts probes, with enough memory for `slots` slots at any load. */
  table(name: string, hash: string, slots: number): KernelInstance;
  /** `keys` writes the first `count` keys of a pattern into the workspace, and `block` writes the keys that it is given. */
  keys(pattern: string, count: number): KeyRun;
  block(keys: readonly number[]): KeyBlock;
}

export function openLab(workspace: Workspace, seed: number): Lab {
  return {
    workspace,
    tools: openTools(workspace.memory),
    seed: (trial) => deriveSeed(seed, trial),
    family: (hash) => openFamily(hash, 'u32', workspace),
    table(name, hash, slots) {
      const table = named('table', name, KERNEL_TABLES);
      const bytes =
        64 * Math.ceil((REGION_OVERHEAD + table.maxBytes({ slots, entries: slots, slotBytes: 8, textBytes: 0 })) / 64);
      return kernelInstance({ table, hash, keyType: 'u32', counting: true, seed, bytes }, workspace);
    },
    keys: (pattern, count) => ({
      block: writeKeys(workspace, patternSource(pattern, 'u32', seed), numbered(count)),
      from: 0,
      count,
    }),
    block(keys) {
      const address = workspace.reserve(4 * keys.length);
      workspace.words(address, keys.length).set(keys);
      return { address, count: keys.length };
    },
  };
}

/** Runs `work` and returns the probes that the table counted. The table throws a TableRefusal if they exceed `budget`. */
export function countProbesIn(
  table: TableInstance,
  work: () => unknown,
  budget = Number.MAX_SAFE_INTEGER,
): ProbeCounts {
  if (!table.counts) throw new Error('The kernel does not count.');
  table.counts.clear(budget);
  work();
  return table.counts.read();
}

export function meanProbes(table: TableInstance, work: () => unknown): number {
  const { probes, operations } = countProbesIn(table, work);
  return probes / operations;
}
