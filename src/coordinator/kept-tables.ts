import { readFileSync } from 'node:fs';
import type { CaseInRun } from '../analysis/gate/baseline.ts';
import type { TableSource } from '../plan/case.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { buildName, kernelName } from '../results/environment.ts';
import type { Result } from '../results/schema.ts';
import { findKept, keepFile, sha256Hex } from '../tables/cache.ts';
import { keptModule } from '../tables/javascript/module-files.ts';
import { keptLayouts } from '../tables/native/compiler/layouts.ts';
import { linksSharedLibrary } from '../tables/native/linked-files.ts';
import { moduleBytes } from '../tables/wasm/instantiate.ts';
import { PREHASHED } from '../tables/wasm/kernel.ts';

/** Copies the plan's tables to the cache, and gives the digests of its kernels. */
export function keepTables(plan: Plan): Result['kernels'] {
  plan.keepTables();
  const kernels: Result['kernels'] = {};
  for (const { case: item, source } of plan.cases.filter(isRunnable)) {
    if (source.kind === 'kernel' || source.kind === 'shared')
      kernels[kernelName(item)] ??= keepFile(moduleBytes(kernelName({ ...item, table: source.name })), 'wasm');
    // The code of this built-in table is the library's JavaScript and the kernel `tuned`.
    else if (item.table === 'js-tuned' && source.kind === 'javascript') {
      const module = item.keyType === 'string' ? PREHASHED.module : `tuned.${item.keyType}`;
      kernels[kernelName(item)] ??= sha256Hex(Buffer.concat([readFileSync(source.path), moduleBytes(module)]));
    }
  }
  return kernels;
}

/** Returns the table that an earlier case timed, if it is still in the cache. `current` is the same case's table in the current run. */
export function keptSource(earlier: CaseInRun, current: TableSource): TableSource | undefined {
  const { result, item } = earlier;
  if (current.kind === 'kernel' || current.kind === 'shared') {
    const module = findKept(result.kernels[kernelName(item)], 'wasm');
    return module === undefined ? undefined : { ...current, module };
  }
  const record = result.tables.find(({ name }) => name === item.table);
  if (!record || linksSharedLibrary(record.flags ?? [])) return undefined;
  const path = keptModule(record.digest);
  if (path) return { kind: 'javascript', path, pick: record.inConfig ? record.name : undefined };
  const build = record.compiler ? record.builds[buildName(item)] : record.digest;
  const library = findKept(build, 'so');
  if (!build || !library) return undefined;
  const layouts = keptLayouts(build);
  // One layout against four could differ by its luck alone.
  return layouts || (record.layouts ?? 1) === 1 ? { kind: 'native', library, layouts } : undefined;
}
