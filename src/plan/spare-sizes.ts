// The sizes between those of a sweep. They are planned with the rest, and timed only where two tables turn out to cross.
import type { ProfileName } from '../config/profiles.ts';
import type { CheckedSuite, Lists, Options } from './options.ts';
import { hasDefaultSuites } from './suites.ts';

/** The default suites and the gate's runs have the same cases every time, and shards must agree on theirs beforehand. */
export function isRefined(options: Options, suites: CheckedSuite[], profile: ProfileName): boolean {
  if (options.shard) return false;
  const isFixed = profile === 'smoke' || options.baseline !== undefined || hasDefaultSuites({ suites, profile });
  return options.refine ?? !isFixed;
}

/** Each size is doubled until it reaches the next, so that a table keeps its load. */
function listSizesBetween(sizes: readonly number[]): number[] {
  const rising = sizes.toSorted((left, right) => left - right);
  return rising.flatMap((from, index) => {
    const between: number[] = [];
    for (let size = 2 * from; size < (rising[index + 1] ?? 0); size *= 2) between.push(size);
    return between;
  });
}

/** The same lists with the sizes between theirs in place of their own, if there are any. */
export function withSizesBetween<Some extends Lists>(lists: Some): Some | undefined {
  const axis = lists.entries ? 'entries' : 'slots';
  const between = listSizesBetween(lists[axis] ?? []);
  return between.length > 0 ? { ...lists, [axis]: between } : undefined;
}
