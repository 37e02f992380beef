// The judge for counts that are the same in every run of the same code, and so need no statistical test.

import { at, lastOf } from '../../common/collections.ts';
import { KiB } from '../../common/units.ts';
import type { Judge } from './judge.ts';

/**
 * A table is "weighed" when its bytes are estimated, as from the growth of the JavaScript heap, and not counted exactly. A change in such
 * a figure must exceed both `share` of it and `bytes`. A rise of up to `minRise` is not taken for part of a slow drift.
 */
const WEIGHING = { share: 0.25, bytes: 256 * KiB, minRise: 0.01 };

export interface ExactCount {
  /** Oldest first. The last is the baseline run's. */
  earlier: readonly number[];
  value: number;
  isWeighed: boolean;
}

/**
 * Returns the earlier value to compare with, which is usually the baseline run's. To catch a count that rises a little in each run, it returns
 * the lowest value since the last jump above `limit`, if the total rise exceeds `limit`. That jump was reported when it happened.
 */
function chooseReference({ earlier, value, isWeighed }: ExactCount, limit: number): number {
  const last = lastOf(earlier);
  if (value <= last * (isWeighed ? 1 + WEIGHING.minRise : 1) || value > last * limit) return last;
  const jump = earlier.findLastIndex((count, run) => run === 0 || count > at(earlier, run - 1) * limit);
  const lowest = Math.min(...earlier.slice(jump));
  return value > lowest * limit ? lowest : last;
}

export const exact: Judge<ExactCount> = {
  basis: 'exact',
  judge: (cases) =>
    cases.map((count) => {
      const { earlier, value, isWeighed, threshold } = count;
      const limit = 1 + Math.max(threshold, isWeighed ? WEIGHING.share : 0);
      const before = chooseReference(count, limit);
      const figures = { ratio: value / before, low: null, high: null };
      const reason = before === earlier.at(-1) ? null : 'over several runs';
      if (value <= before * limit && before <= value * limit) return { ...figures, verdict: 'same', reason };
      if (isWeighed && Math.abs(value - before) <= WEIGHING.bytes)
        return { ...figures, verdict: 'inconclusive', reason: 'weighed, and too few to be sure of' };
      return { ...figures, verdict: value > before ? 'slower' : 'faster', reason };
    }),
};
