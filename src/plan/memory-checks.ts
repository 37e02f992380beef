// Chooses the cases whose tables the gate weighs over a sweep of sizes, and those that it checks for leaks.
import { splitIntoGroups } from '../common/collections.ts';
import { workKey } from '../results/cases.ts';
import { workloadOf } from '../workloads/registry.ts';
import type { Case } from './case.ts';
import { isRunnable, type Plan } from './plan.ts';

/** A larger table is not checked for leaks, since replacing its entries many times over takes too long. */
const MAX_LEAK_ENTRIES = 2 ** 16;

/** The ids of the cases. */
export interface MemoryChecks {
  sweep: string[];
  leak: string[];
}

export function startsSmall(item: Case): boolean {
  const { needs, starts } = workloadOf(item);
  return Boolean(item.grown) || (needs === 'growth' && starts === 'empty');
}

/** The same for the cases of one table that differ only in their size, and in their workload if that is replaced. */
const withoutSize = (item: Case, workload = item.workload): string =>
  `${item.table}/${item.hash}/${workKey({ ...item, workload, slots: 1, load: 1, byEntries: false })}`;

/** A sweep ends at the largest case of its kind. A leak shows best in the smallest, whose entries are replaced most often. */
export function chooseMemoryChecks(plan: Plan): MemoryChecks {
  const { pair, options, suites, matches, profile } = plan;
  const isGate = pair || options.baseline !== undefined || suites.some(({ name }) => /^gate(?:-wide)?$/.test(name));
  const unchanged = new Set(matches.flatMap(({ base, next, isSameCode }) => (isSameCode ? [base, next] : [])));
  // Weighing a JavaScript table takes many garbage collections, which a smoke run spares unless it gates on bytes.
  const isSpared = profile === 'smoke' && !options.gateOn?.includes('bytes');
  const items = (isGate ? plan.cases.filter(isRunnable) : [])
    .filter((planned) => !unchanged.has(planned) && !(isSpared && planned.source.kind === 'javascript'))
    .map((planned) => planned.case)
    .filter(({ inputs, workload, concurrent }) => !inputs && workload !== 'trace' && !concurrent);
  const firstOfEach = (some: Case[], kindOf: (item: Case) => string): string[] =>
    splitIntoGroups(some, kindOf).map(([first]) => first.id);
  const single = items.filter(({ maps }) => !maps);
  const small = items.filter(({ entries, maps = 1 }) => entries * maps <= MAX_LEAK_ENTRIES);
  return {
    sweep: firstOfEach(
      single.toSorted((left, right) => right.entries - left.entries),
      (item) => withoutSize(item, String(startsSmall(item))),
    ),
    leak: firstOfEach(
      small.toSorted((left, right) => left.entries - right.entries),
      (item) => withoutSize(item),
    ),
  };
}
