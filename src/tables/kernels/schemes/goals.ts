// What a search returns. The goal is a constant wherever a search is inlined, so one search serves all three at no cost.
import { ABSENT, valueIn } from '../state';

export enum Goal {
  /** The key's entry, or ABSENT. */
  Entry,
  /** The key's entry, or the empty slot that ends the search. */
  Slot,
  /** A running sum, with the key's value plus one added if it is found. A miss then reads and adds nothing. */
  Sum,
}

/** @inline */
export function found(goal: Goal, entry: usize, sum: u32): usize {
  return goal === Goal.Sum ? sum + u32(valueIn(entry)) + 1 : entry;
}

/** @inline */
export function notFound(goal: Goal, emptySlot: usize, sum: u32): usize {
  if (goal === Goal.Sum) return sum;
  return goal === Goal.Slot ? emptySlot : ABSENT;
}
