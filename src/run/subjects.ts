// Opens a case's table in a worker, whatever its kind.
import { describeThrown } from '../errors.ts';
import { named } from '../names.ts';
import type { RunnableCase, TableSource } from '../plan/case.ts';
import type { TableDefinition } from '../plan/config.ts';
import type { Inspection } from '../plan/contender.ts';
import { kernelSubject } from '../tables/kernel.ts';
import { loadLibrary, nativeSubject } from '../tables/native.ts';
import { KERNEL_TABLES } from '../tables/registry.ts';
import type { Subject } from '../tables/subject.ts';
import { sharedSubject } from './shared-table.ts';
import type { Workbench } from './workbench.ts';

/** Gives a way to open the table, timed or counting. What must wait for a file or a thread waits here. */
export async function openerOf(planned: RunnableCase, bench: Workbench): Promise<(counting: boolean) => Subject> {
  const { source, case: item } = planned;
  const { workspace, settings } = bench;
  const { seed } = settings;
  switch (source.kind) {
    case 'kernel': {
      const table = named('table', source.name, KERNEL_TABLES);
      return (counting) => kernelSubject({ ...item, table, counting, seed, bytes: planned.tableBytes }, workspace);
    }
    case 'shared': {
      const crew = await bench.crew(item.threads);
      return () => sharedSubject({ ...item, table: source.name, seed }, workspace, crew);
    }
    case 'native':
      return (counting) => {
        const library = (counting && source.counting) || source.library;
        return nativeSubject(
          { library, counting: library === source.counting, seed, hugePages: settings.pages === 'huge' },
          workspace,
        );
      };
    case 'module': {
      const [{ loadModule, moduleSubject }, { loadDefinition }] = await Promise.all([
        import('../tables/module.ts'),
        import('../plan/definition.ts'),
      ]);
      const key = `${item.keyType}/${item.table}`;
      const loaded =
        bench.modules.get(key) ?? (await loadModule((await loadDefinition(source)) as TableDefinition, item.keyType));
      bench.modules.set(key, loaded);
      return () => moduleSubject(loaded, item.keyType, workspace);
    }
  }
}

export async function inspect(source: TableSource): Promise<Inspection> {
  const [{ isLoadError }, { definitionProblem, loadDefinition }] = await Promise.all([
    import('../import-file.ts'),
    import('../plan/definition.ts'),
  ]);
  try {
    if (source.kind === 'native') return { keyTypes: [loadLibrary(source.library).keyType] };
    const definition = source.kind === 'module' ? await loadDefinition(source) : undefined;
    const problem = definitionProblem(definition);
    if (problem) return { problem };
    const { name, keyTypes, workloads } = definition as TableDefinition;
    return { name, keyTypes, workloads };
  } catch (thrown) {
    const cause = describeThrown(thrown).split('\nRequire stack')[0]?.trim();
    if (source.kind === 'native')
      return { problem: `${cause}. It must be a shared library for this machine that implements hashbench.h.` };
    return isLoadError(thrown) ? { problem: cause } : { failure: `it threw: ${cause}` };
  }
}
