// The two cases of a group that lie furthest apart in a count.
import type { CaseResult } from '../../results/schema.ts';
import { byMerit } from './subject.ts';

/** The cases with the least and the most of a figure, among those that have it, and how many times apart they are. */
export function extremes(cases: readonly CaseResult[], figure: 'bytes' | 'longestPauseNs') {
  const known = byMerit(cases, (item) => [item[figure] ?? 0]).filter((item) => item[figure]);
  const max = known[0];
  const min = known.at(-1);
  return max && min && { min, max, times: (max[figure] ?? 0) / (min[figure] ?? 1) };
}

/** The two of these cases whose longest pauses are furthest apart, if one is over ten times the other. */
export function unequalPauses(cases: readonly CaseResult[]): { min: CaseResult; max: CaseResult } | undefined {
  const pauses = extremes(cases, 'longestPauseNs');
  return pauses && pauses.times > 10 ? pauses : undefined;
}
