// From the turns of tables that did the same work to their times in a draw.
import { median } from '../../src/analysis/statistics/estimate.ts';
import { medianPolish } from '../../src/analysis/statistics/median-polish.ts';
import { at, sumOf } from '../../src/common/collections.ts';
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

/** One table's turns, one for each lap. Without `isWatched`, the system could not show the time that it took away. */
export interface Turns {
  turns: readonly Turn[];
  isWatched: boolean;
}

const isDisturbed = ({ lostNs, wallNs }: Turn): boolean => lostNs > DISTURBED * wallNs;

/** A stall lies either in the timed calls or beside them, and cannot lie in them if it is the longer. */
function withoutLost({ ns, lostNs, wallNs }: Turn): number {
  if (lostNs <= STALLED * wallNs) return ns * (1 - lostNs / wallNs);
  return ns > lostNs ? ns - lostNs : ns;
}

/**
 * The total time over the operations, so that a rare cost counts. A disturbed turn is set aside, and counts as a usual one. A
 * long turn is the likeliest to be disturbed, so one that is still costly without the time lost stays in, and so do all
 * turns when none is clean.
 */
function meanOfTurns({ turns }: Turns): number {
  const clean = turns.filter((turn) => !isDisturbed(turn));
  const typical = clean.length > 0 ? median(clean.map(({ ns, operations }) => ns / operations)) : undefined;
  function ownNs(turn: Turn): number {
    const { ns, lostNs, operations } = turn;
    if (!isDisturbed(turn)) return ns;
    const isTypical = typical !== undefined && ns - lostNs < COSTLY * typical * operations;
    return isTypical ? typical * operations : withoutLost(turn);
  }
  return sumOf(turns, ownNs) / sumOf(turns, ({ operations }) => operations);
}

/** The time of an operation in each lap. A disturbed turn has none, unless no turn is clean. */
function timesByLap({ turns }: Turns): number[] {
  if (turns.every(isDisturbed)) return turns.map((turn) => withoutLost(turn) / turn.operations);
  return turns.map((turn) => (isDisturbed(turn) ? Number.NaN : turn.ns / turn.operations));
}

/**
 * The median of laps also keeps out the stalls that a guest cannot see, but it would hide a table's rare cost. It is used
 * only where none of the tables can have one: a mean beside a median would make an unfair ratio.
 */
export function summariseTurns(tables: readonly Turns[], mayHaveRareCosts: boolean): Timing[] {
  const times = mayHaveRareCosts ? tables.map(meanOfTurns) : medianPolish(tables.map(timesByLap));
  return tables.map(({ turns, isWatched }, index) => ({
    nsPerOp: at(times, index),
    samples: turns.length,
    disturbed: isWatched ? turns.filter(isDisturbed).length : null,
  }));
}
