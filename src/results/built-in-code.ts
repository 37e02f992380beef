// Whether two runs timed the same code of one of hashbench's own tables. An upgrade of hashbench may make such a
// table faster, and that is a change neither of the machine nor of the user's code.
import { unique } from '../common/collections.ts';
import { traitsOf } from './cases.ts';
import type { CaseResult, Result } from './schema.ts';

export type RunCode = Pick<Result, 'run' | 'machine' | 'tables' | 'kernels' | 'traits'>;
type Built = Pick<CaseResult, 'table' | 'keyType' | 'concurrent' | 'valueBytes'>;

export const BUILT_IN_CHANGE = "hashbench changed this built-in table's code";

/** The name of a kernel's module for this case, among a result's `kernels`. */
export function kernelName(item: Built): string {
  const name = `${item.table}.${item.keyType}`;
  if (item.concurrent) return `${name}.shared`;
  return item.valueBytes ? `${name}.wide` : name;
}

/** A peer such as boost is left out, since its code comes with the system. */
function findOwnCompiled(result: RunCode, table: string): RunCode['tables'][number] | undefined {
  const record = result.tables.find(({ name, argument }) => name === table && argument === table);
  return ['twin', 'ceiling'].includes(traitsOf(result, table)?.role ?? '') ? record : undefined;
}

/** The digest of the code of a case's table, if that table is hashbench's own and the result has it. */
export function builtInDigest(result: RunCode, item: Built): string | undefined {
  const digest = result.kernels[kernelName(item)] ?? findOwnCompiled(result, item.table)?.digest;
  // The releases that recorded no digest for the library's table are older than all that do.
  return digest ?? (traitsOf(result, item.table)?.role === 'library' ? '' : undefined);
}

const changedKernels = (before: RunCode, after: RunCode): string[] =>
  Object.entries(after.kernels).flatMap(([name, digest]) => ((before.kernels[name] ?? digest) === digest ? [] : name));

/**
 * A compiled table's digest covers the system's headers too. So another digest shows a change of hashbench's only if
 * the system stayed the same, or if hashbench is known to differ.
 */
function isCompiledChange(before: RunCode, after: RunCode, table: string): boolean {
  const old = findOwnCompiled(before, table);
  const now = findOwnCompiled(after, table);
  if (!old?.digest || !now?.digest || old.digest === now.digest) return false;
  const isSameSystem =
    old.compiler === now.compiler &&
    String(old.flags) === String(now.flags) &&
    (['cpu', 'cpuModel', 'os'] as const).every((fact) => before.machine[fact] === after.machine[fact]);
  return isSameSystem || before.run.version !== after.run.version || changedKernels(before, after).length > 0;
}

/** True if hashbench changed the code of this case's table between the two runs. */
export function isBuiltInChange(before: RunCode, after: RunCode, item: Built): boolean {
  if (findOwnCompiled(after, item.table)) return isCompiledChange(before, after, item.table);
  const old = builtInDigest(before, item);
  const now = builtInDigest(after, item);
  return old !== undefined && now !== undefined && old !== now;
}

/** The tables whose code hashbench changed between the two runs. */
export function changedBuiltInTables(before: RunCode, after: RunCode): string[] {
  return unique([
    ...changedKernels(before, after).map((name) => name.replace(/\..*/, '')),
    ...after.tables.flatMap(({ name }) => (isCompiledChange(before, after, name) ? name : [])),
  ]);
}
