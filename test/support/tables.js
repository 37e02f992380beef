import { Random } from '../../src/common/random.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import { kernelBytes, tableShapeOf } from '../../src/plan/cost.ts';
import { Workspace } from '../../src/shared-memory.ts';
import { kernelTable } from '../../src/tables/registry.ts';
import { kernelInstance } from '../../src/tables/wasm/kernel.ts';
import { workloadNamed } from '../../src/workloads/registry.ts';

export const workspace = new Workspace();

export function prepareWorkload({ workload = 'hit', keys = 'uniform', keyType = 'u32', ...size }) {
  workspace.rewind();
  return workloadNamed(workload).prepare({
    ...size,
    workspace,
    source: patternSource(keys, keyType, 1),
    random: new Random(1, 'queries'),
  });
}

/** In exactly the memory that a plan would give it. */
export function kernelFor(
  name,
  { hash = 'mix', keyType = 'u32', counting = false, workload = 'hit', seed = 1, ...size },
) {
  const table = kernelTable(name);
  const bytes = kernelBytes(
    table,
    tableShapeOf({ ...size, keyType }, keyType === 'string' ? 34 : 0),
    workloadNamed(workload).needs === 'growth',
  );
  return kernelInstance({ table, hash, keyType, counting, seed, bytes }, workspace);
}

export function stageKeys(keys) {
  const address = workspace.reserve(4 * keys.length);
  workspace.words(address, keys.length).set(keys);
  return { block: { address, count: keys.length }, from: 0, count: keys.length };
}
