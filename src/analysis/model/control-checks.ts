// Checks each control against what it assumes. docs/model.md lists the checks.

import { KiB } from '../../common/units.ts';
import { bytesPerEntry } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { cacheAt } from '../hardware/cache-levels.ts';
import { estimateMispredicts } from './mispredicts.ts';
import { MISPREDICT_FACTOR } from './model.ts';
import type { ControlFault, Explanation } from './parts.ts';

/**
 * The least share of the expected cost of its mispredictions that a predictable control must save. A control that
 * is learnt saves about all of it. On Zen 5, those of the kernel `linear` save half of it on hits and a tenth on misses.
 */
const MIN_SAVED = 2 / 3;
/** The counted mispredictions account for a loss of up to this many times their expected cost. */
const MAX_LOST = 3;
/** This many for each operation may go uncounted in any table, as at the ends of its loops. */
const FEW_MISPREDICTS = 0.1;
/** An error of less than this share of a part is within the noise of its controls. */
const NEGLIGIBLE = 0.25;
/** The bytes of a small control are an estimate, so it must exceed L1 by this factor to count as outside it. */
const BEYOND_L1 = 2;
const TYPICAL_L1_BYTES = 32 * KiB;

type Check = (explanation: Explanation, result: Result) => ControlFault | undefined;

/** Undefined for a table that counts no probes and was not simulated, whose predictable control therefore cannot be checked. */
export function countMispredicts({ item, inputs }: Explanation): number | undefined {
  const histogram = item.probes?.histogram;
  return inputs?.mispredicts ?? (histogram ? estimateMispredicts(histogram) : undefined);
}

/** What one misprediction costs this case on this machine, in ns. It is 0 where the machine's was not measured. */
const costOfMispredict = ({ item }: Explanation, { machine }: Result): number =>
  (machine.mispredictNs ?? 0) * (workloadTraits(item).isSerial ? 1 : MISPREDICT_FACTOR);

/** True when far more time was lost than the count allows. The probes show no branch within a bucket, or within the comparison of two strings. */
export function hasUncountedBranches(explanation: Explanation, result: Result): boolean {
  const { parts } = explanation;
  const mispredicts = countMispredicts(explanation);
  const cost = costOfMispredict(explanation, result);
  if (mispredicts === undefined || !cost) return false;
  return parts.branches > (MAX_LOST * mispredicts + FEW_MISPREDICTS) * cost + NEGLIGIBLE * parts.work;
}

/** The predictable control assumes that no branch is mispredicted, so it must be faster by what the counted mispredictions cost. */
const checkLearnt: Check = (explanation, result) => {
  const { parts } = explanation;
  const expected = (countMispredicts(explanation) ?? 0) * costOfMispredict(explanation, result);
  if (!expected) return undefined;
  const ns = Math.min(expected - parts.branches, parts.work);
  const isFaulty = parts.branches < MIN_SAVED * expected && ns > NEGLIGIBLE * parts.work;
  return isFaulty ? { kind: 'not-learnt', from: 'work', to: 'branches', ns } : undefined;
};

/** The small control assumes that it makes the case's searches, which it cannot if they pass more entries than it has. */
const checkSameWork: Check = ({ item, parts }) => {
  const entries = item.controls?.entries;
  const isShrunk = entries && entries < (item.entries ?? 0);
  const isFaulty = isShrunk && (item.probes?.max ?? 0) > entries && parts.memory > NEGLIGIBLE * parts.work;
  return isFaulty ? { kind: 'less-work', from: 'memory', to: 'work', ns: parts.memory } : undefined;
};

/** The small control assumes that it never waits for memory, so it must fit in L1. */
const checkInL1: Check = ({ item, parts }, { machine }) => {
  const l1 = cacheAt(machine, 1);
  const bytes = (bytesPerEntry(item) ?? 0) * (item.controls?.entries ?? 0);
  const isFaulty = bytes > BEYOND_L1 * (l1?.reportedBytes ?? l1?.measuredBytes ?? TYPICAL_L1_BYTES);
  return isFaulty ? { kind: 'beyond-l1', from: 'work', to: 'memory', ns: parts.work } : undefined;
};

export const checkControls = (explanation: Explanation, result: Result): ControlFault[] =>
  [checkLearnt, checkSameWork, checkInL1].flatMap((check) => check(explanation, result) ?? []);
