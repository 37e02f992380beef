// Decides which cases of an `ab` run are compared with each other. The HTML report uses this too.
import { type Dimensions, isMeasured, NO_HASH, OWN_HASH, workKey } from './cases.ts';
import type { CaseResult, MeasuredCase, Result } from './schema.ts';

type PairableCase = Dimensions & Pick<CaseResult, 'id' | 'table' | 'hash'>;

const ignoresHash = (item: PairableCase): boolean => [OWN_HASH, NO_HASH].includes(item.hash);

export type TablePair = readonly [base: string, next: string];

/** Each case of the new table, with the base's case that did the same work. */
export function pairedCases<Item extends PairableCase>(
  result: { cases: readonly Item[] },
  [baseName, nextName]: TablePair,
): { id: string; base: Item; next: Item }[] {
  const casesOf = (name: string): Item[] => result.cases.filter((item) => item.table === name);
  return casesOf(nextName).flatMap((next) => {
    const bases = casesOf(baseName).filter(
      (base) => workKey(base) === workKey(next) && (base.hash === next.hash || ignoresHash(base) || ignoresHash(next)),
    );
    return bases.map((base) => ({ id: bases.length > 1 ? base.id : next.id, base, next }));
  });
}

export interface MeasuredPair {
  id: string;
  base: MeasuredCase;
  next: MeasuredCase;
}

/** The pairs in which both tables were timed. A run that is not of `ab` has none. */
export function measuredPairs(result: Result): MeasuredPair[] {
  const pairs = result.run.pair ? pairedCases(result, result.run.pair) : [];
  return pairs.flatMap(({ id, base, next }) => (isMeasured(base) && isMeasured(next) ? { id, base, next } : []));
}

/** The ids of the new table's cases that failed where the base's did not. A run that stopped at a failure may lack the base's case. */
export function listNewFailures({ cases }: { cases: readonly CaseResult[] }, pair: TablePair): string[] {
  const pairs = pairedCases({ cases }, pair);
  const isExcused = (item: CaseResult): boolean => {
    const own = pairs.filter(({ next }) => next === item);
    return own.length > 0 && own.every(({ base }) => base.status === 'failed');
  };
  return cases.flatMap((item) =>
    item.table === pair[1] && item.status === 'failed' && !isExcused(item) ? item.id : [],
  );
}
