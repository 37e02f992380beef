// Verdicts between the two tables of an `ab` run, whose rounds were measured in pairs.
import { isMeasured, NO_HASH, OWN_HASH, workKey } from '../results/cases.ts';
import type { CaseResult, Result } from '../results/schema.ts';
import { incomparable, type Verdicts } from './compare.ts';
import { judge } from './verdict.ts';

const ignoresHash = (item: CaseResult): boolean => [OWN_HASH, NO_HASH].includes(item.hash);

export function comparePair(
  result: Result,
  [baseName, nextName]: readonly [string, string],
  threshold: number,
): Verdicts {
  const casesOf = (name: string): CaseResult[] => result.cases.filter((item) => item.table === name);
  const pairs = casesOf(nextName).flatMap((next) => {
    const bases = casesOf(baseName).filter(
      (base) => workKey(base) === workKey(next) && (base.hash === next.hash || ignoresHash(base) || ignoresHash(next)),
    );
    return bases.map((base) => ({ id: bases.length > 1 ? base.id : next.id, base, next }));
  });
  const cases = pairs.filter(({ base, next }) => isMeasured(base) && isMeasured(next)).length;
  return {
    changes: pairs.map(({ id, base, next }) => {
      const absent = [next, base].find((item) => !isMeasured(item));
      if (absent) return incomparable(id, `${absent.table} is ${absent.status}: ${absent.reason}`);
      return { id, ...judge(base.rounds, next.rounds, { threshold, cases, isPaired: true }), metric: 'time' };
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
