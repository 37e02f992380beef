// Opens a case's table in a worker, whatever its kind.

import { describeThrown } from '../../src/common/errors.ts';
import { named } from '../../src/common/names.ts';
import type { KeyType } from '../../src/keys/key-type.ts';
import { fillHeapHoles } from '../../src/machine/heap.ts';
import { dropPages, forbidHugePages, trimHeap, whyMallocPagesUnavailable } from '../../src/machine/pages.ts';
import type { Case, RunnableCase, TableSource } from '../../src/plan/case.ts';
import type { TableInspection } from '../../src/plan/planned-table.ts';
import { sharedInstance } from '../../src/tables/concurrent/shared-table.ts';
import type { KeyRun, TableInstance } from '../../src/tables/instance.ts';
import { SMALLEST_SLOTS } from '../../src/tables/instance.ts';
import type { TableDefinition } from '../../src/tables/javascript/definition.ts';
import { withLoadedFiles } from '../../src/tables/javascript/loaded-files.ts';
import type { CallRecorder } from '../../src/tables/native/instance.ts';
import { loadLibrary, nativeInstance } from '../../src/tables/native/instance.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { ARENA_AT, kernelInstance, REGION_OVERHEAD } from '../../src/tables/wasm/kernel.ts';
import type { WorkerContext } from './context.ts';

/** Opens the timed or the counting build, with the hash functions of a draw's seed. */
export type Opener = (counting: boolean, seed: number, record?: CallRecorder) => TableInstance;

/** Loads the table's file or starts its threads. `checkpoint` is called often while a large kernel is built. */
export async function loadOpener(
  planned: RunnableCase,
  context: WorkerContext,
  checkpoint: () => void = () => {},
): Promise<Opener> {
  const { source } = planned;
  // Only a native table gets another type, and its library knows which.
  const item = planned.case as Case & { keyType: KeyType };
  const { workspace, settings } = context;
  switch (source.kind) {
    case 'kernel': {
      const table = named('table', source.name, KERNEL_TABLES);
      return (counting, seed) => {
        const start = workspace.top;
        const choice = { ...item, table, counting, seed, module: source.module, bytes: planned.tableBytes };
        const instance = kernelInstance(choice, workspace);
        const end = start + planned.tableBytes;
        const { fetch } = instance;
        return Object.assign(instance, {
          fetch:
            fetch &&
            ((keys: KeyRun) => {
              checkpoint();
              fetch(keys);
            }),
          release: () => dropPages(workspace.memory, start + ARENA_AT, end),
          // A table that is built once, in reserved room, lies at the start of its region.
          sweep: item.grown
            ? undefined
            : (max: number) =>
                workspace.sweep(start, Math.min(start + REGION_OVERHEAD + (instance.footprint().bytes ?? 0), end), max),
        });
      };
    }
    case 'shared': {
      const team = await context.team(item.threads);
      return (_, seed) => sharedInstance({ ...item, table: source.name, module: source.module, seed }, workspace, team);
    }
    case 'native':
      if (settings.pages === 'small') forbidHugePages();
      else if (!item.pages) context.leaveOut('huge pages of native tables', whyMallocPagesUnavailable());
      return (counting, seed, record) => {
        if (!counting) fillHeapHoles();
        const library = (counting && source.counting) || source.library;
        const instance = nativeInstance(
          { library, counting: library === source.counting, seed, record, hugePages: settings.pages === 'huge' },
          workspace,
        );
        const { release } = instance;
        instance.release = () => {
          release?.();
          trimHeap();
        };
        return instance;
      };
    case 'javascript': {
      const [{ loadJavascriptTable, javascriptInstance }, { loadDefinition }] = await Promise.all([
        import('../../src/tables/javascript/instance.ts'),
        import('../../src/plan/load-definition.ts'),
      ]);
      const load = async (path: string) =>
        loadJavascriptTable((await loadDefinition({ ...source, path })) as TableDefinition, item.keyType);
      const key = JSON.stringify([item.keyType, item.table, source]);
      const untimed = context.untimedTables.get(key) ?? (await load(source.counting ?? source.path));
      context.untimedTables.set(key, untimed);
      // V8 compiles code for the objects that it has met, so the timed copy meets only this case's tables, as in a program.
      const timed = await load(source.path);
      return (counting) =>
        javascriptInstance(counting ? untimed : timed, item.keyType, workspace, counting && Boolean(source.counting));
    }
  }
}

export function isSet(open: Opener, seed: number): boolean {
  const table = open(true, seed);
  try {
    table.reset(SMALLEST_SLOTS, 0);
    return Boolean(table.isSet);
  } finally {
    table.close?.();
  }
}

/** What to do about a library that the system's loader refused with this message. */
function suggestRemedy(message: string): string {
  if (/failed to map segment/.test(message)) return 'Its folder may be mounted noexec; copy it to another';
  if (/CXXABI_|GLIBCXX_/.test(message)) return 'It needs a newer C++ library; name the compiler that built it in CXX';
  return 'It must be a shared library for this machine that implements hashbench.h';
}

export const inspect = (source: TableSource): Promise<TableInspection> =>
  source.kind === 'javascript' && source.isAtRevision ? withLoadedFiles(() => tryLoading(source)) : tryLoading(source);

/** A table may load more files when it is first made. If it throws, its cases will say so. */
function tryCreating(definition: TableDefinition): void {
  try {
    definition.create({ slots: SMALLEST_SLOTS, entries: 0, keyType: definition.keyTypes?.[0] ?? 'u32' });
  } catch {}
}

async function tryLoading(source: TableSource): Promise<TableInspection> {
  const [{ isLoadError }, { definitionProblem, loadDefinition }] = await Promise.all([
    import('../../src/common/node/import-file.ts'),
    import('../../src/plan/load-definition.ts'),
  ]);
  try {
    if (source.kind === 'native') return { keyTypes: [loadLibrary(source.library).keyType] };
    const definition = source.kind === 'javascript' ? await loadDefinition(source) : undefined;
    const problem = definitionProblem(definition);
    if (problem) return { problem };
    if (source.kind === 'javascript' && source.isAtRevision) tryCreating(definition as TableDefinition);
    const { name, keyTypes, workloads } = definition as TableDefinition;
    return { name, keyTypes, workloads };
  } catch (thrown) {
    const cause = describeThrown(thrown).split('\nRequire stack')[0]?.trim();
    if (source.kind === 'native') return { problem: `${cause}. ${suggestRemedy(cause ?? '')}.` };
    return isLoadError(thrown) ? { problem: cause } : { failure: `it threw: ${cause}` };
  }
}
