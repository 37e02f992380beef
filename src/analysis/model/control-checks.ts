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

/** The predictable control assumes that no branch is mispredicted, so it must be faster by what the counted mispredictions cost. */
const checkLearnt: Check = (explanation, { machine }) => {
  const { item, parts } = explanation;
  const mispredicts = countMispredicts(explanation);
  if (!mispredicts || !machine.mispredictNs) return undefined;
  const expected = mispredicts * machine.mispredictNs * (workloadTraits(item).isSerial ? 1 : MISPREDICT_FACTOR);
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
