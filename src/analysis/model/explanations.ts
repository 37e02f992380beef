// Each case's time in parts: measured where its controls were timed, and otherwise by the model.

import { at } from '../../common/collections.ts';
import { isMeasured } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { findLevelName } from '../hardware/cache-levels.ts';
import { estimate, tidy } from '../statistics/estimate.ts';
import { estimateTableBytes } from '../summary/subject.ts';
import { findCollision } from './collisions.ts';
import { checkControls, hasUncountedBranches } from './control-checks.ts';
import { CASE_ERROR, explainByModel } from './model.ts';
import { buildModelInputs, valueAt } from './model-inputs.ts';
import { type Explanation, eachPart, splitTime } from './parts.ts';
import { countedCase } from './twins.ts';

/** The cache lines that an operation is allowed where they were not counted: a chain of nodes, each with a string. */
const UNCOUNTED_LINES = 8;
/** Beyond L1, a table shares the caches with its list of keys and with the other tables, so it can act this many times larger. */
const CROWDING = 4;

/** The longest that an operation can wait for memory: for each of its lines in turn, at the latency of a table of its size. */
function longestWait(item: MeasuredCase, { machine }: Result): number {
  const { latency, tlb } = machine;
  if (latency.length === 0) return Number.POSITIVE_INFINITY;
  const lines = Math.max(item.lines?.mean ?? UNCOUNTED_LINES, item.simulated?.l1Misses ?? 0);
  const bytes = (findLevelName(machine, estimateTableBytes(item)) === 'L1' ? 1 : CROWDING) * estimateTableBytes(item);
  return lines * Math.max(valueAt(latency, bytes) - valueAt(latency, 0) + valueAt(tlb, bytes), 0);
}

/**
 * Each part is a difference within one round, so the machine's wandering between rounds cancels. The small control may
 * also do other work than the case, so whatever of their difference memory cannot account for stays unexplained.
 */
function measured(item: MeasuredCase, result: Result): Explanation | undefined {
  const { whole = [], small = [], learnt = [] } = item.controls ?? {};
  if (whole.length === 0 || small.length !== whole.length || learnt.length !== whole.length) return undefined;
  const less = (more: number[], fewer: number[]): number[] => more.map((ns, round) => ns - at(fewer, round));
  const time = item.nsPerOp.median;
  const maxWait = longestWait(item, result);
  const rounds = {
    work: learnt,
    branches: less(small, learnt),
    memory: less(whole, small).map((ns) => Math.min(Math.max(ns, -CASE_ERROR * time), maxWait)),
  };
  const estimates = eachPart((part) => estimate(rounds[part]));
  const intervals = eachPart((part) => ({ low: tidy(estimates[part].low), high: tidy(estimates[part].high) }));
  const sum = splitTime(item, (part) => estimates[part].median);
  const beside = splitTime(item, (part) => estimates[part].median, estimate(whole).median);
  // Fewer keys collide less, so the controls of a table whose keys collide are no measure of its work.
  const collides = findCollision(result, item) !== undefined;
  const addsUp = sum.addsUp && !collides;
  const inputs = buildModelInputs(countedCase(result, item), result);
  const split: Explanation = {
    ...sum,
    by: 'controls',
    inputs,
    intervals,
    rounds: whole.length,
    byRound: rounds,
    addsUp,
    addsUpBesideControls: beside.addsUp && !collides,
  };
  const faults = checkControls(split, result);
  const fits = addsUp && faults.length === 0;
  return { ...split, faults, fits, hasUncountedBranches: hasUncountedBranches(split, result) };
}

const known = new WeakMap<Result['cases'], Map<MeasuredCase, Explanation>>();

export function explainCases(result: Result): Map<MeasuredCase, Explanation> {
  const kept = known.get(result.cases);
  if (kept) return kept;
  const cases = result.cases.filter(isMeasured);
  const byControls = cases.flatMap((item) => measured(item, result) ?? []);
  const all = [...(byControls.length < cases.length ? explainByModel(result) : []), ...byControls];
  const made = new Map(all.map((explanation) => [explanation.item, explanation]));
  known.set(result.cases, made);
  return made;
}
