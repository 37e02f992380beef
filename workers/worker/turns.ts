// From a table's turns to its time in a round: the total over the operations, so that a rare cost counts.
import { median } from '../../src/analysis/statistics/estimate.ts';
import { sumOf } from '../../src/common/collections.ts';
import type { Timing } from '../protocol/messages.ts';

/** A turn is disturbed when the thread did not run for this share of it. Reading the clocks loses far less. */
const DISTURBED = 0.02;
/** A disturbed turn holds a cost of the table's own when it is this many times the usual one, even without the time lost. */
const COSTLY = 2;
/** A turn that lost more than this share of its time lost it in one stall. A smaller loss may be spread all over it. */
const STALLED = 0.75;

export interface Turn {
  operations: number;
  /** The time in the table's timed calls. */
  ns: number;
  /** The whole turn, with its preparing and checking, and how much of that the system took away. */
  wallNs: number;
  lostNs: number;
}

const isDisturbed = ({ lostNs, wallNs }: Turn): boolean => lostNs > DISTURBED * wallNs;

/** A stall lies either in the timed calls or beside them, and cannot lie in them if it is the longer. */
function withoutLost({ ns, lostNs, wallNs }: Turn): number {
  if (lostNs <= STALLED * wallNs) return ns * (1 - lostNs / wallNs);
  return ns > lostNs ? ns - lostNs : ns;
}

/**
 * A disturbed turn is set aside, and counts as a usual one. A long turn is the likeliest to be disturbed, so one
 * that is still costly without the time lost stays in, and so do all turns when none is clean.
 */
export function timingOf(turns: readonly Turn[], isWatched: boolean): Timing {
  const clean = turns.filter((turn) => !isDisturbed(turn));
  const usual = clean.length > 0 ? median(clean.map(({ ns, operations }) => ns / operations)) : undefined;
  function ownNs(turn: Turn): number {
    const { ns, lostNs, operations } = turn;
    if (!isDisturbed(turn)) return ns;
    const isUsual = usual !== undefined && ns - lostNs < COSTLY * usual * operations;
    return isUsual ? usual * operations : withoutLost(turn);
  }
  return {
    nsPerOp: sumOf(turns, ownNs) / sumOf(turns, ({ operations }) => operations),
    samples: turns.length,
    disturbed: isWatched ? turns.length - clean.length : null,
  };
}
