// The three parts that a case's time is split into.

import type { MeasuredCase } from '../../results/schema.ts';
import { type ReportedEstimate, reportedEstimate, tidy } from '../statistics/estimate.ts';
import type { Inputs } from './model-inputs.ts';

export const PARTS = ['work', 'branches', 'memory'] as const;
export type Part = (typeof PARTS)[number];

/** A control that is not what it is assumed to be. Up to `ns` of the part `from` then belongs to the part `to`. */
export interface ControlFault {
  kind: 'not-learnt' | 'less-work' | 'beyond-l1';
  from: Part;
  to: Part;
  ns: number;
}

export interface Explanation {
  item: MeasuredCase;
  /** Whether the parts were measured, or worked out from counts. */
  by: 'controls' | 'model';
  /** The counts behind the parts, where the case has any. */
  inputs?: Inputs;
  parts: Record<Part, number>;
  /** The ends of each measured part's estimate, as `show --json` gives them. Text and charts use `reportedPart`. */
  intervals?: Record<Part, { low: number; high: number }>;
  /** The number of rounds in which the controls were timed. */
  rounds?: number;
  /** Each measured part in each of those rounds. */
  byRound?: Record<Part, number[]>;
  /** The sum of the parts. */
  modelNs: number;
  /** The measured time less that sum. */
  unexplainedNs: number;
  /** True when that sum is near the time. */
  addsUp: boolean;
  /** True when it is near the time in the draws that had controls, in which the machine may have been slower or faster. */
  addsUpBesideControls?: boolean;
  faults: ControlFault[];
  /** True when the controls show far more time lost to mispredictions than their count allows. */
  hasUncountedBranches?: boolean;
  /** True when the parts add up and no control has a fault. */
  fits: boolean;
}

/** Parts that miss a time by more than this share of it give no reason. */
const FITS_WITHIN = 0.3;

export function eachPart<Value>(read: (part: Part) => Value): Record<Part, Value> {
  return { work: read('work'), branches: read('branches'), memory: read('memory') };
}

/** A case's time in these parts, and how well they add up to it, or to another time of the case's. */
export function splitTime(
  item: MeasuredCase,
  timeOf: (part: Part) => number,
  time = item.nsPerOp.median,
): Omit<Explanation, 'by'> {
  const parts = eachPart((part) => tidy(timeOf(part)));
  const modelNs = parts.work + parts.branches + parts.memory;
  const unexplainedNs = time - modelNs;
  const margin = FITS_WITHIN * time;
  // A part far below zero means that a control was slower than what it is an easier version of.
  const addsUp = Math.abs(unexplainedNs) <= margin && PARTS.every((part) => parts[part] >= -margin);
  return { item, parts, modelNs, unexplainedNs, addsUp, faults: [], fits: addsUp };
}

/** A part's time, with an interval if it was measured in enough rounds. */
export function reportedPart({ parts, intervals, rounds = 0 }: Explanation, part: Part): ReportedEstimate {
  const median = parts[part];
  return reportedEstimate({ median, low: median, high: median, ...intervals?.[part] }, rounds);
}

/** True where a failed control leaves it open how much time this part has. */
export const isInDoubt = ({ faults }: Explanation, part: Part): boolean =>
  faults.some(({ from, to }) => from === part || to === part);
