// Why one table beat another: the part of their times in which they differ most, and the counts behind it.

import { at } from '../../common/collections.ts';
import { bytesPerEntry } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { type Collision, findCollision } from './collisions.ts';
import { explainCases } from './explanations.ts';
import { type Explanation, PARTS, type Part } from './parts.ts';

/** The share of the measured gap that the model must account for before it may give a reason. */
const MIN_EXPLAINED = 0.4;

/** From scripts/trials/cause-trials.ts, on tables beyond the last-level cache. */
const MIN_LOST_OVERLAP_SHARE = 0.6;
/** A table that touches this many times the lines of another waits longer for that reason alone. */
const MORE_LINES = 1.1;

const COUNTS = {
  instructions: ({ item }) => item.simulated?.instructions,
  probes: ({ item }) => item.probes?.mean,
  mispredicts: ({ inputs }) => inputs?.mispredicts,
  lines: ({ item }) => item.lines?.mean,
  l2Misses: ({ item }) => item.simulated?.l2Misses,
  l1Misses: ({ item }) => item.simulated?.l1Misses,
  bytes: ({ item }) => bytesPerEntry(item),
} satisfies Record<string, (explanation: Explanation) => number | null | undefined>;
export type CountName = keyof typeof COUNTS;

/** For each part, the counts that can account for it, in order. */
const EVIDENCE: Record<Part, CountName[]> = {
  work: ['instructions', 'probes'],
  branches: ['mispredicts'],
  memory: ['lines', 'l2Misses', 'l1Misses', 'bytes'],
};

type Both = [winner: number, loser: number];

export type Cause =
  | ({ kind: 'collision' } & Collision)
  | {
      kind: 'part';
      part: Part;
      by: Explanation['by'];
      ns: Both;
      count?: { name: CountName; values: Both };
      /** True when the waits for memory differ most, but only as a consequence of this part. */
      isIndirect: boolean;
    }
  /** The controls of this case were timed, and their parts do not add up to its time. */
  | { kind: 'misfit'; item: MeasuredCase }
  /** No controls were timed, and the model cannot stand in. `whyUnavailable` is what kept them from running. */
  | { kind: 'unknown'; whyUnavailable?: string };

function isModelEnough(fast: Explanation, slow: Explanation): boolean {
  const gap = slow.item.nsPerOp.median - fast.item.nsPerOp.median;
  return fast.fits && slow.fits && gap > 0 && slow.modelNs - fast.modelNs >= MIN_EXPLAINED * gap;
}

/**
 * A processor overlaps the loads of as many operations as it can look ahead. So a table with more work or more wrong guesses also
 * waits longer for the same lines, roughly in proportion. True when that accounts for most of the difference in waiting.
 */
function isLostOverlap(fast: Explanation, slow: Explanation): boolean {
  if ((slow.item.lines?.mean ?? 0) > MORE_LINES * (fast.item.lines?.mean ?? Number.POSITIVE_INFINITY)) return false;
  const inCache = ({ parts }: Explanation): number => parts.work + parts.branches;
  const factor = Math.max(slow.parts.work / fast.parts.work, inCache(slow) / inCache(fast));
  return (factor - 1) * fast.parts.memory >= MIN_LOST_OVERLAP_SHARE * (slow.parts.memory - fast.parts.memory);
}

export function findCause(result: Result, winner: MeasuredCase, loser: MeasuredCase): Cause {
  const collision = findCollision(result, loser);
  if (collision) return { kind: 'collision', ...collision };
  const explanations = explainCases(result);
  const fast = explanations.get(winner);
  const slow = explanations.get(loser);
  const misfit = [slow, fast].find((each) => each?.by === 'controls' && !each.fits);
  if (misfit) return { kind: 'misfit', item: misfit.item };
  if (!fast || !slow || fast.by !== slow.by || (fast.by === 'model' && !isModelEnough(fast, slow)))
    return { kind: 'unknown', whyUnavailable: winner.controls?.missing ?? loser.controls?.missing };
  const saving = (part: Part): number => slow.parts[part] - fast.parts[part];
  const ranked = PARTS.toSorted((left, right) => saving(right) - saving(left));
  const isIndirect = ranked[0] === 'memory' && isLostOverlap(fast, slow);
  const part = at(ranked, isIndirect ? 1 : 0);
  const ns: Both = [Math.max(fast.parts[part], 0), Math.max(slow.parts[part], 0)];
  // A count is the reason only if it differs nearly as much as the part does. Lines need not: those after the first cost the most,
  // since each is asked for only after a wrong guess has been undone.
  const maxCountRatio = Math.min(0.95, (1.6 * ns[0]) / ns[1] + 0.05);
  const [count] = EVIDENCE[part].flatMap((name) => {
    const own = COUNTS[name](fast);
    const others = COUNTS[name](slow);
    const limit = name === 'lines' ? 1 / MORE_LINES : maxCountRatio;
    return typeof own === 'number' && others && own < limit * others ? { name, values: [own, others] as Both } : [];
  });
  return { kind: 'part', part, by: fast.by, ns, count, isIndirect };
}
