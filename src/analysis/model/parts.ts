// The three parts that a case's time is split into.

import type { MeasuredCase } from '../../results/schema.ts';
import { type ReportedEstimate, reportedEstimate, tidy } from '../statistics/estimate.ts';
import type { Inputs } from './model-inputs.ts';

export const PARTS = ['work', 'branches', 'memory'] as const;
export type Part = (typeof PARTS)[number];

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
  /** The sum of the parts. */
  modelNs: number;
  /** The measured time less that sum. */
  unexplainedNs: number;
  fits: boolean;
}

/** Parts that miss a time by more than this share of it give no reason. */
const FITS_WITHIN = 0.3;

export function eachPart<Value>(read: (part: Part) => Value): Record<Part, Value> {
  return { work: read('work'), branches: read('branches'), memory: read('memory') };
}

/** A case's time in these parts, and how well they add up to it. */
export function splitTime(item: MeasuredCase, timeOf: (part: Part) => number): Omit<Explanation, 'by'> {
  const parts = eachPart((part) => tidy(timeOf(part)));
  const modelNs = parts.work + parts.branches + parts.memory;
  const unexplainedNs = item.nsPerOp.median - modelNs;
  return { item, parts, modelNs, unexplainedNs, fits: Math.abs(unexplainedNs) <= FITS_WITHIN * item.nsPerOp.median };
}

/** A part's time, with an interval if it was measured in enough rounds. */
export function reportedPart({ parts, intervals, rounds = 0 }: Explanation, part: Part): ReportedEstimate {
  const median = parts[part];
  return reportedEstimate({ median, low: median, high: median, ...intervals?.[part] }, rounds);
}
