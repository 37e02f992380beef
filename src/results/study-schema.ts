// What suites measure besides cases.
import { z } from 'zod';

const estimate = z.looseObject({
  median: z.number(),
  low: z.number(),
  high: z.number(),
  rounds: z.array(z.number()).default([]),
});

const check = z.looseObject({
  claim: z.string(),
  relation: z.enum(['=', '<=', '>=']),
  predicted: z.number(),
  measured: z.number(),
  /** The standard error of `measured`; 0 for an exhaustive count. */
  error: z.number(),
  /** How far beyond the prediction the measurement may lie. */
  tolerance: z.number(),
  holds: z.boolean(),
});

/** Its own figures are those of its first failing check, or else of its first. */
const experiment = z.looseObject({
  id: z.string(),
  claim: z.string(),
  predicted: z.number(),
  measured: z.number(),
  error: z.number().nullable().default(null),
  holds: z.boolean(),
  checks: z.array(check).default([]),
});

/** It names its `keys` where a run has a hash of the user's own. They are otherwise uniform. */
const hashCost = z.looseObject({
  hash: z.string(),
  keyType: z.string(),
  keys: z.string().optional(),
  nsPerKey: estimate,
});

/** Probes per hit over many draws of one family. */
const hashSpread = z.looseObject({
  table: z.string(),
  hash: z.string(),
  /** Only where a run has a hash of the user's own. The keys are otherwise u32. */
  keyType: z.string().optional(),
  keys: z.string(),
  slots: z.number(),
  load: z.number(),
  seeds: z.number(),
  /** Draws that ran out of their probe budget, or could not place the keys. They rank above all others. */
  pathological: z.number(),
  /** Null where that rank falls on a pathological draw. */
  median: z.number().nullable(),
  p90: z.number().nullable(),
  p99: z.number().nullable(),
  worst: z.number().nullable(),
  expected: z.number().nullable(),
});

/** A whole small table, under the one of `draws` hash functions whose longest run of full slots is the median. */
const slotStrip = z.looseObject({
  table: z.string(),
  load: z.number(),
  draws: z.number(),
  /** For each slot, the probes that it takes to find its key; 0 for an empty slot. */
  probes: z.array(z.number()),
});

/** Of `trials` draws of the hash functions, those under which some key had found no place by this load. */
const placement = z.looseObject({
  table: z.string(),
  slots: z.number(),
  load: z.number(),
  trials: z.number(),
  failed: z.number(),
});

const search = z.looseObject({
  text: z.string(),
  bytes: z.number(),
  patternBytes: z.number(),
  matches: z.number(),
  rabinKarpNsPerByte: estimate,
  indexOfNsPerByte: estimate,
});

const falseSharing = z.looseObject({ threads: z.number(), apartBytes: z.number(), nsPerOp: estimate });

/** The lists that studies add rows to. */
const studyRows = z.object({
  experiments: z.array(experiment).default([]),
  hashCosts: z.array(hashCost).default([]),
  hashSpreads: z.array(hashSpread).default([]),
  slotStrips: z.array(slotStrip).default([]),
  placements: z.array(placement).default([]),
  searches: z.array(search).default([]),
  falseSharing: z.array(falseSharing).default([]),
});

const study = z.looseObject({
  name: z.string(),
  status: z.enum(['ok', 'failed']),
  reason: z.string().nullable().default(null),
  rounds: z.number().default(1),
});

export const studyFields = { studies: z.array(study).default([]), ...studyRows.shape };

export type Check = z.output<typeof check>;
export type Experiment = z.output<typeof experiment>;
export type HashSpread = z.output<typeof hashSpread>;
export type SlotStrip = z.output<typeof slotStrip>;
export type Placement = z.output<typeof placement>;
export type StudyRows = Partial<z.output<typeof studyRows>>;
