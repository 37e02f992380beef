// The cases of the kernels' C versions, as the studies of hashes take them.
import { Random } from '../../src/common/random.ts';
import { writeKeys } from '../../src/keys/source.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { traitsOf } from '../../src/results/cases.ts';
import { BUILT_IN_TRAITS } from '../../src/results/traits.ts';
import type { HashSubject } from '../../src/workloads/studies/study.ts';
import { numbered } from '../../src/workloads/workload.ts';
import type { WorkerContext } from './context.ts';
import { openKeySource } from './draw.ts';
import { loadOpener } from './open-table.ts';

export function hashSubjects(cases: readonly RunnableCase[], context: WorkerContext): Promise<HashSubject[]> {
  const { workspace, settings } = context;
  async function subjectOf(planned: RunnableCase): Promise<HashSubject> {
    const { table, hash, keyType, keys, slots, load, entries } = planned.case;
    const scheme = traitsOf({ traits: BUILT_IN_TRAITS }, table)?.twinOf ?? table;
    function layOut(count?: number): ReturnType<HashSubject['layOut']> {
      const random = new Random(settings.seed, 'queries');
      const indexes = count ? numbered(count).map(() => random.below(entries)) : numbered(entries);
      const block = writeKeys(workspace, openKeySource(planned.case, context, settings.seed), indexes);
      return { block, from: 0, count: block.count };
    }
    return { table, hash, keyType, keys, slots, load, scheme, layOut, open: await loadOpener(planned, context) };
  }
  return Promise.all(cases.map(subjectOf));
}
