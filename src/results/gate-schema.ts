// What the gate adds to a result.
import { z } from 'zod';
import { leftOut } from './key-file-schema.ts';

const maybeNumber = z.number().nullable().default(null);
const maybeText = z.string().nullable().default(null);

export const VERDICTS = ['slower', 'faster', 'same', 'inconclusive', 'incomparable'] as const;

export const METRICS = ['time', 'probes', 'lines', 'bytes', 'instructions'] as const;

const metricVerdict = z.object({
  ratio: maybeNumber,
  low: maybeNumber,
  high: maybeNumber,
  verdict: z.enum(VERDICTS),
  reason: maybeText,
  metric: z.enum(METRICS).default('time'),
  /** The judge that gave the ratio. */
  basis: z.enum(['paired', 'stored', 'exact']).nullable().default(null),
  /** True if only the oldest stored runs show that it got worse. A case's row has it if any of its metrics does. */
  isDrift: z.boolean().optional(),
});

/** A case's row. Its ratio and basis are always those of time, and `metric` says what its verdict is about. */
const change = z.looseObject({
  id: z.string(),
  ...metricVerdict.shape,
  /** The verdict on each metric, whether or not it is gated on. */
  metrics: z.array(metricVerdict.loose()).default([]),
  /** The counts that changed, whether or not they are gated on. */
  counts: z.array(z.looseObject({ name: z.string(), before: z.number(), after: z.number() })).optional(),
});

const ids = z.array(z.string()).default([]);
const comparison = z.looseObject({
  threshold: z.number(),
  gateOn: z.array(z.enum(METRICS)).default(['time', 'probes', 'lines', 'bytes']),
  strict: z.boolean().default(false),
  added: ids,
  missing: ids,
  /** Cases that were timed, and are now infeasible. */
  lost: z.array(z.looseObject({ id: z.string(), reason: z.string() })).default([]),
  newlyFailing: ids,
  /** How many cases start a new baseline, because their stored runs had another `run.method`. */
  restarted: z.number().optional(),
  /** What the replays among the cases lack of their programs' work. */
  leftOut: z.array(leftOut).optional(),
  notes: ids,
});

export const gateFields = { changes: z.array(change).optional(), comparison: comparison.optional() };

export type MetricVerdict = z.output<typeof metricVerdict>;
export type Change = z.output<typeof change>;
export type GateSummary = z.output<typeof comparison>;
export type GateMetric = (typeof METRICS)[number];
