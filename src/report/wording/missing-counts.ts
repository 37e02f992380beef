// How to get the counts that a user's own table lacks.

import { isJavaScript, isOwnTable } from '../../analysis/summary/subject.ts';
import { groupBy } from '../../common/collections.ts';
import { isMeasured } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { list } from './words.ts';

const REMEDIES = {
  probesAndLines: (names) =>
    `To count the probes and cache lines of ${names}, call HB_PROBE_AT(address, bytes) for each slot examined.`,
  lines: (names) => `To count the cache lines of ${names}, call HB_PROBE_AT(address, bytes) in place of HB_PROBE().`,
  scriptProbes: (names) =>
    `To count the probes of ${names}, import { probe } from 'hashbench' and call probe() for each slot examined.`,
  scriptLines: (names) => `The cache lines of ${names} cannot be counted in JavaScript.`,
  simulate: (names) =>
    `The cache lines of ${names} can be counted only from C or C++ source, but --simulate gives the cache misses.`,
} satisfies Record<string, (names: string) => string>;

function remedyFor(
  result: Result,
  cases: readonly [MeasuredCase, ...MeasuredCase[]],
): keyof typeof REMEDIES | undefined {
  const hasProbes = cases.some((item) => item.probes);
  if (hasProbes && cases.some((item) => item.lines?.mean)) return undefined;
  if (isJavaScript(result, cases[0])) return hasProbes ? 'scriptLines' : 'scriptProbes';
  const { compiler } = result.tables.find(({ name }) => name === cases[0].table) ?? {};
  if (!compiler || compiler.includes('rustc')) return 'simulate';
  return hasProbes ? 'lines' : 'probesAndLines';
}

export function describeMissingCounts(result: Result): string[] {
  const counted = result.cases
    .filter(isMeasured)
    .filter((item) => isOwnTable(result, item) && !item.isUncounted && !item.inputs && !item.concurrent);
  const lacking = [...groupBy(counted, (item) => item.table)].flatMap(([table, cases]) => {
    const remedy = remedyFor(result, cases);
    return remedy ? { table, remedy } : [];
  });
  return [...groupBy(lacking, ({ remedy }) => remedy)].map(([remedy, same]) =>
    REMEDIES[remedy](list(same.map(({ table }) => table))),
  );
}
