// Verdicts between the two tables of an `ab` run, whose rounds were measured in pairs.

import { isMeasured, NO_HASH, OWN_HASH, workKey } from '../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../results/schema.ts';
import { incomparable, type Verdicts } from './compare.ts';
import { sharedRounds } from './comparisons.ts';
import { judge } from './verdict.ts';

const ignoresHash = (item: CaseResult): boolean => [OWN_HASH, NO_HASH].includes(item.hash);

type Pair = readonly [base: string, next: string];

/** Each case of the new table, with the base's case that did the same work. */
export function pairedCases(
  result: Result,
  [baseName, nextName]: Pair,
): { id: string; base: CaseResult; next: CaseResult }[] {
  const casesOf = (name: string): CaseResult[] => result.cases.filter((item) => item.table === name);
  return casesOf(nextName).flatMap((next) => {
    const bases = casesOf(baseName).filter(
      (base) => workKey(base) === workKey(next) && (base.hash === next.hash || ignoresHash(base) || ignoresHash(next)),
    );
    return bases.map((base) => ({ id: bases.length > 1 ? base.id : next.id, base, next }));
  });
}

export function comparePair(result: Result, pair: Pair, threshold: number): Verdicts {
  const [baseName, nextName] = pair;
  const pairs = pairedCases(result, pair);
  const cases = pairs.filter(({ base, next }) => isMeasured(base) && isMeasured(next)).length;
  return {
    changes: pairs.map(({ id, base, next }) => {
      const absent = [next, base].find((item) => !isMeasured(item));
      if (absent) return incomparable(id, `${absent.table} is ${absent.status}: ${absent.reason}`);
      const times = sharedRounds(base as MeasuredCase, next as MeasuredCase);
      if (times.base.length === 0) return incomparable(id, 'the two shared no round');
      return { id, ...judge(times.base, times.next, { threshold, cases, isPaired: true }), metric: 'time' };
    }),
    comparison: {
      threshold,
      added: [],
      missing: [],
      newlyFailing: pairs
        .filter(({ base, next }) => next.status === 'failed' && base.status !== 'failed')
        .map(({ next }) => next.id),
      notes: [`Each ratio is ${nextName} over ${baseName}.`],
    },
  };
}
