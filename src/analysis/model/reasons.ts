// Why one table beat another: the part of their times in which they differ most, and the counts behind it.

import { at, range, unique } from '../../common/collections.ts';
import { bytesPerEntry } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { compareAllPairs } from '../statistics/comparisons.ts';
import { type Collision, findCollision } from './collisions.ts';
import { countMispredicts } from './control-checks.ts';
import { explainCases } from './explanations.ts';
import { type ControlFault, type Explanation, PARTS, type Part } from './parts.ts';
import { countedCase, findTwin } from './twins.ts';

/** The share of the measured gap that the parts must account for before they may give a reason. */
const MIN_EXPLAINED = 0.4;
/** A cause takes controls from this many rounds, and must show in this share of them. */
const MIN_ROUNDS = 3;
const MIN_AGREEING = 0.75;

/** From scripts/trials/cause-trials.ts, on tables beyond the last-level cache. */
const MIN_LOST_OVERLAP_SHARE = 0.6;
/** A table that has this many times the lines, misses or bytes of another waits longer for that reason alone. */
const MORE_MEMORY = 1.1;
/** Where no reason is known, a count is still given if it is this many times the other's. */
const TELLING_COUNT = 1.5;
/** A kernel and its twin whose times are closer than this ratio have nothing but their language to set them apart. */
const TWINS_AGREE = 1.2;

/** An explanation, with the case that has its counts. */
type Side = Explanation & { counted: MeasuredCase };

const COUNTS = {
  instructions: ({ item }) => item.simulated?.instructions,
  probes: ({ item }) => item.probes?.mean,
  mispredicts: (side) => (side.hasUncountedBranches ? undefined : countMispredicts(side)),
  lines: ({ counted }) => counted.lines?.mean,
  l2Misses: ({ counted }) => counted.simulated?.l2Misses,
  l1Misses: ({ counted }) => counted.simulated?.l1Misses,
  bytes: ({ counted }) => bytesPerEntry(counted),
} satisfies Record<string, (side: Side) => number | null | undefined>;
export type CountName = keyof typeof COUNTS;

/** For each part, the counts that can account for it, in order. */
const EVIDENCE: Record<Part, CountName[]> = {
  work: ['instructions', 'probes'],
  branches: ['mispredicts'],
  memory: ['lines', 'l2Misses', 'l1Misses', 'bytes'],
};

type Both<Value = number> = [winner: Value, loser: Value];

export interface Count {
  name: CountName;
  values: Both;
}

/** Why controls that were timed give no reason. */
export type Doubt =
  /** A control of this case fails a check, its parts do not add up to its time, or its hash collides. */
  | { kind: ControlFault['kind'] | 'misfit' | 'collides'; item: MeasuredCase }
  | { kind: 'few-rounds'; rounds: number }
  /** No part differs steadily, and by enough to account for the gap. */
  | { kind: 'no-part' }
  /** This kernel or twin takes the time of one of the two tables, and gets another reason. */
  | { kind: 'twin'; item: MeasuredCase };

export type Cause =
  /** The loser's hash collides. `ofWinner` is set where the winner's does too. */
  | ({ kind: 'collision'; ofWinner?: Collision } & Collision)
  | {
      kind: 'part';
      part: Part;
      by: Explanation['by'];
      ns: Both;
      /** True where a failed control makes the winner's time only an upper bound, or the loser's a lower one. */
      isBound: Both<boolean>;
      /** True when the part is the loser's work, and it has no counts to show that its predictable control was learnt. */
      isUnchecked: boolean;
      count?: Count;
      /** True when the waits for memory differ most, but only as a consequence of this part. */
      isIndirect: boolean;
      /** Their times in L1, where the part is memory but no count rules out that the loser's longer wait follows from its time there. */
      inL1?: Both;
    }
  | { kind: 'doubt'; doubt: Doubt; count?: Count }
  /** No controls were timed, and the model cannot stand in. `whyUnavailable` is what kept them from running. */
  | { kind: 'unknown'; whyUnavailable?: string };

/** The first of these counts in which the winner has less than `limit` times the loser's. */
function findCount(names: readonly CountName[], [fast, slow]: Both<Side>, limit: (name: CountName) => number) {
  return names.flatMap((name): Count[] => {
    const own = COUNTS[name](fast);
    const others = COUNTS[name](slow);
    return typeof own === 'number' && others && own < limit(name) * others ? [{ name, values: [own, others] }] : [];
  })[0];
}

const inCache = ({ parts }: Side): number => parts.work + parts.branches;
const areLinesCounted = (...sides: Side[]): boolean => sides.every((side) => COUNTS.lines(side));

/**
 * A processor overlaps the loads of as many operations as it can look ahead. So a table with more work or more wrong guesses also
 * waits longer for the same lines. True when the counts leave no other cause. Otherwise the table must be the slower one in L1
 * too, and a wait that grows in proportion to its work must account for most of the difference.
 */
function isLostOverlap(fast: Side, slow: Side): boolean {
  if (findCount(['lines'], [fast, slow], () => 1 / MORE_MEMORY)) return false;
  // Where each operation waits for the last, only its own loads overlap, and only a wrong guess holds them back.
  if (workloadTraits(slow.item).isSerial && slow.parts.branches <= MORE_MEMORY * fast.parts.branches) return false;
  const factor = Math.max(slow.parts.work / fast.parts.work, inCache(slow) / inCache(fast));
  if (areLinesCounted(fast, slow) && !findCount(EVIDENCE.memory, [fast, slow], () => 1 / MORE_MEMORY))
    return factor > MORE_MEMORY;
  if (inCache(slow) <= inCache(fast)) return false;
  return (factor - 1) * fast.parts.memory >= MIN_LOST_OVERLAP_SHARE * (slow.parts.memory - fast.parts.memory);
}

/** Without counts of cache lines, a table that is slower in L1 too may wait longer for that reason alone. */
const mayBeLostOverlap = (fast: Side, slow: Side): boolean =>
  !areLinesCounted(fast, slow) && !workloadTraits(slow.item).isSerial && inCache(slow) > MORE_MEMORY * inCache(fast);

function leadingPart(fast: Side, slow: Side): { part: Part; isIndirect: boolean } {
  const saving = (part: Part): number => slow.parts[part] - fast.parts[part];
  const ranked = PARTS.toSorted((left, right) => saving(right) - saving(left));
  const isIndirect = ranked[0] === 'memory' && isLostOverlap(fast, slow);
  return { part: at(ranked, isIndirect ? 1 : 0), isIndirect };
}

/** A split as it would be if all the time that this fault puts in doubt were in the other part. */
function corrected(side: Side, { from, to, ns }: ControlFault): Side {
  return { ...side, parts: { ...side.parts, [from]: side.parts[from] - ns, [to]: side.parts[to] + ns } };
}

/** A failed control that could have made this part the reason, or its gap too wide. One that can only have narrowed the gap does no harm. */
function findHarmfulFault(fast: Side, slow: Side, part: Part): Doubt | undefined {
  const ofSlow = slow.faults.find(
    (fault) => fault.from === part || leadingPart(fast, corrected(slow, fault)).part !== part,
  );
  if (ofSlow) return { kind: ofSlow.kind, item: slow.item };
  const ofFast = fast.faults.find(
    (fault) => fault.to === part || leadingPart(corrected(fast, fault), slow).part !== part,
  );
  return ofFast && { kind: ofFast.kind, item: fast.item };
}

function explainsGap(fast: Side, slow: Side): boolean {
  const gap = slow.item.nsPerOp.median - fast.item.nsPerOp.median;
  return gap > 0 && slow.modelNs - fast.modelNs >= MIN_EXPLAINED * gap;
}

/** What speaks against this part as the reason, where controls measured it. */
function findDoubt(fast: Side, slow: Side, part: Part): Doubt | undefined {
  const misfit = [slow, fast].find((side) => !side.addsUp && !side.addsUpBesideControls);
  if (misfit) return { kind: 'misfit', item: misfit.item };
  const rounds = Math.min(fast.rounds ?? 0, slow.rounds ?? 0);
  if (rounds < MIN_ROUNDS) return { kind: 'few-rounds', rounds };
  const inRound = (side: Side, round: number): number => side.byRound?.[part][round] ?? 0;
  const agreeing = range(rounds).filter((round) => inRound(slow, round) > inRound(fast, round));
  const isSteady = agreeing.length >= MIN_AGREEING * rounds && slow.parts[part] > fast.parts[part];
  return findHarmfulFault(fast, slow, part) ?? (isSteady && explainsGap(fast, slow) ? undefined : { kind: 'no-part' });
}

function causeOfPair(result: Result, winner: MeasuredCase, loser: MeasuredCase): Cause {
  const collision = findCollision(result, loser);
  const ofWinner = findCollision(result, winner);
  if (collision) return { kind: 'collision', ...collision, ofWinner };
  if (ofWinner) return { kind: 'doubt', doubt: { kind: 'collides', item: winner } };
  const [fast, slow] = [winner, loser].map((item) => {
    const explanation = explainCases(result).get(item);
    return explanation && { ...explanation, counted: countedCase(result, item) };
  });
  const misfit = [slow, fast].find((each) => each?.by === 'controls' && !each.addsUp);
  const isModelEnough = fast?.fits && slow?.fits && explainsGap(fast, slow);
  if (!fast || !slow || fast.by !== slow.by || (fast.by === 'model' && !isModelEnough)) {
    if (misfit) return { kind: 'doubt', doubt: { kind: 'misfit', item: misfit.item } };
    return { kind: 'unknown', whyUnavailable: winner.controls?.missing ?? loser.controls?.missing };
  }
  const { part, isIndirect } = leadingPart(fast, slow);
  const doubt = fast.by === 'controls' && findDoubt(fast, slow, part);
  if (doubt) return { kind: 'doubt', doubt, count: findCount(['probes'], [fast, slow], () => 1 / TELLING_COUNT) };
  // The controls' rounds are only some of the case's, so a part can come out a little above the whole.
  const timeIn = ({ parts, item }: Side): number => Math.min(Math.max(parts[part], 0), item.nsPerOp.median);
  const ns: Both = [timeIn(fast), timeIn(slow)];
  // A count is the reason only if it differs nearly as much as the part does. Lines need not: those after the first cost the most,
  // since each is asked for only after a wrong guess has been undone.
  const maxCountRatio = Math.min(part === 'memory' ? 1 / MORE_MEMORY : 0.95, (1.6 * ns[0]) / ns[1] + 0.05);
  const count = findCount(EVIDENCE[part], [fast, slow], (name) => (name === 'lines' ? 1 / MORE_MEMORY : maxCountRatio));
  const isBound: Both<boolean> = [
    fast.faults.some(({ from }) => from === part),
    slow.faults.some(({ to }) => to === part),
  ];
  const isUnchecked = part === 'work' && countMispredicts(slow) === undefined;
  const isOpen = part === 'memory' && fast.by === 'controls' && mayBeLostOverlap(fast, slow);
  const inL1: Both | undefined = isOpen ? [inCache(fast), inCache(slow)] : undefined;
  return { kind: 'part', part, by: fast.by, ns, isBound, isUnchecked, count, isIndirect, inL1 };
}

/** A case, and its kernel or twin if that takes about the same time and is not the other table of the pair. */
function withTwin(result: Result, item: MeasuredCase, other: MeasuredCase): MeasuredCase[] {
  const twin = findTwin(result, item);
  if (!twin || twin === other) return [item];
  const { ratio } = compareAllPairs(result).ratio(item, twin);
  return Math.max(ratio, 1 / ratio) < TWINS_AGREE ? [item, twin] : [item];
}

/** A kernel and its twin get the same reason. Where their controls give different ones, neither gets any. */
export function findCause(result: Result, winner: MeasuredCase, loser: MeasuredCase): Cause {
  const own = causeOfPair(result, winner, loser);
  if (own.kind !== 'part') return own;
  const others = withTwin(result, winner, loser).flatMap((fast) =>
    withTwin(result, loser, winner)
      .filter((slow) => compareAllPairs(result).ratio(fast, slow).verdict === 'faster')
      .map((slow) => ({ pair: [fast, slow], cause: causeOfPair(result, fast, slow) })),
  );
  const differing = others.find(
    ({ cause }) => cause.kind === 'doubt' || (cause.kind === 'part' && cause.part !== own.part),
  );
  if (!differing) return own;
  const twin = at(unique([winner, loser, ...differing.pair]), 2);
  return { kind: 'doubt', doubt: { kind: 'twin', item: twin } };
}
