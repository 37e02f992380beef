// The result file. Every object keeps fields that it does not know, and every field beyond a case's
// identity and timing has a default, so that a file written by another tool or version opens whole.
import { z } from 'zod';
import { machineSchema } from './machine-schema.ts';
import { studyFields } from './study-schema.ts';
import { SCHEMA_VERSION } from './versions.ts';

const maybeNumber = z.number().nullable().default(null);
const maybeText = z.string().nullable().default(null);
const time = z.number().positive();

/** A median with its interval. */
const estimate = z.looseObject({ median: time, low: time, high: time });

/** The mean under the first round's draw, which is what a run without `redraws` has as its `mean`. */
const firstDraw = z.number().optional();

/** Per operation, in caches of `cacheBytes`: L1, L2 and the last level. Reading the list of keys is included. */
const simulated = z.looseObject({
  by: z.string().default('hashbench'),
  l1Misses: z.number(),
  l2Misses: z.number(),
  lastLevelMisses: z.number(),
  /** Lines read that are not next to the one before. Kernels only. */
  jumps: maybeNumber,
  mispredicts: z.number(),
  /** Valgrind only. */
  instructions: maybeNumber,
  cacheBytes: z.array(z.number()).default([]),
});

const caseFields = {
  id: z.string(),
  table: z.string(),
  hash: z.string(),
  keyType: z.string(),
  keys: z.string(),
  workload: z.string(),
  slots: z.number().positive(),
  load: z.number().positive(),
  threads: z.number().default(1),
  /** True for a concurrent kernel, even on one thread. */
  concurrent: z.boolean().default(false),
  entries: maybeNumber,
  inputs: maybeNumber,
  /** Only where it is not the key's width. */
  valueBytes: z.number().optional(),
  /** True when the entries were asked for, and the slots follow. */
  byEntries: z.boolean().optional(),
  bytes: maybeNumber,
  /** "replay" for a native table whose every allocation was counted. Absent where the table itself says. */
  bytesFrom: z.string().optional(),
  /** True when a native table calls mmap in its timed calls, and so pays for new pages. */
  mapsPages: z.boolean().optional(),
  /** A native table's calls to any allocator, per operation. */
  allocations: maybeNumber,
  simulated: simulated.nullable().default(null),
  /** The longest that one operation took in every repeat. */
  longestPauseNs: maybeNumber,
  /** False where `bytes` is a difference of heap sizes or the system's figure, and not a count. */
  bytesExact: z.boolean().default(true),
  peakBytes: maybeNumber,
  /** Entries over the slots that the table really has; differs from `load` where it sizes itself. */
  realLoad: maybeNumber,
  draws: maybeNumber,
  /** Rounds that it sat out, because their draw could not place its keys or ran out of probes. */
  refusedRounds: z.number().default(0),
  probes: z
    .looseObject({
      mean: z.number(),
      max: maybeNumber,
      expected: maybeNumber,
      histogram: z.array(z.number()).nullable().default(null),
      /** The mean under each draw that was counted. */
      byDraw: z.array(z.number()).optional(),
      firstDraw,
    })
    .nullable()
    .default(null),
  lines: z.looseObject({ mean: z.number(), firstDraw }).nullable().default(null),
  /** True when counting again gave other probes, as for a table that seeds itself from the clock. */
  countsVary: z.boolean().optional(),
};

const measuredCase = z.looseObject({
  ...caseFields,
  status: z.literal('ok'),
  nsPerOp: estimate,
  rounds: z.array(time).min(1),
  /** One for each of `rounds`. Cases that did the same work took turns in the rounds whose id they share. By default 0, 1, 2, ... */
  roundIds: z.array(z.number()).optional(),
  samples: maybeNumber,
  disturbedSamples: maybeNumber,
  /** A static table's time to build, an entry. */
  build: z
    .looseObject({ nsPerEntry: estimate, rounds: z.array(time) })
    .nullable()
    .default(null),
  /** Processor and kernel events per operation. */
  counters: z.record(z.string(), z.number().nullable()).nullable().default(null),
  /** The share of the worker's table memory that the kernel backed with huge pages. */
  hugePageShare: maybeNumber,
});

const unmeasuredCase = z.looseObject({
  ...caseFields,
  status: z.enum(['infeasible', 'failed']),
  reason: z.string(),
  nsPerOp: z.null().catch(null),
  rounds: z.array(z.number()).default([]),
});

export const CHARTS = ['slots', 'load', 'threads', 'bars', 'memory', 'ratio', 'entries', 'pauses'] as const;
export const VERDICTS = ['slower', 'faster', 'same', 'inconclusive', 'incomparable'] as const;

export const METRICS = ['time', 'probes', 'lines', 'bytes', 'instructions'] as const;

const change = z.looseObject({
  id: z.string(),
  ratio: maybeNumber,
  low: maybeNumber,
  high: maybeNumber,
  verdict: z.enum(VERDICTS),
  reason: maybeText,
  /** What a verdict of `slower` is about. The ratio is always of time. */
  metric: z.enum(METRICS).default('time'),
  /** Where the ratio is from: rounds in which both tables took turns, or stored nights. */
  basis: z.enum(['paired', 'stored']).nullable().default(null),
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
  notes: ids,
});

export const resultSchema = z.looseObject({
  schema: z.literal(SCHEMA_VERSION),
  run: z.looseObject({
    startedAt: z.string().refine((text) => !Number.isNaN(Date.parse(text)), 'expected an ISO 8601 date'),
    seconds: maybeNumber,
    seed: z.number(),
    profile: z.string(),
    rounds: maybeNumber,
    workers: maybeNumber,
    /** The logical CPUs that workers were pinned to. */
    cpus: z.array(z.number()).nullable().default(null),
    pages: z.string().default('small'),
    complete: z.boolean(),
    warnings: z.array(z.string()).default([]),
    /** What this machine or installation could not do, with why. */
    leftOut: z.record(z.string(), z.string()).default({}),
    version: maybeText,
    /** Goes up when a release changes what a workload does, which makes older results incomparable. */
    method: z.number().default(1),
    /** True when each round drew its own keys and hash functions; false when all rounds had the first draw. */
    redraws: z.boolean().default(false),
    /** The least difference that makes a winner. */
    threshold: maybeNumber,
    /** The table that ratios are given against, if not the fastest. */
    reference: maybeText,
    commit: maybeText,
    shard: z.looseObject({ index: z.number(), count: z.number(), plan: z.string() }).nullable().default(null),
    /** The names of the base and the new table, in a result of `ab`. */
    pair: z.tuple([z.string(), z.string()]).nullable().default(null),
    /** Each round's ns per operation of fixed kernels that no table's code affects. */
    calibration: z.record(z.string(), z.array(time)).default({}),
  }),
  machine: machineSchema,
  suites: z
    .array(
      z.looseObject({
        name: z.string(),
        question: z.string(),
        reading: maybeText,
        chart: z.enum(CHARTS).nullable().catch(null),
        cases: z.array(z.string()),
        studies: z.array(z.string()).default([]),
      }),
    )
    .default([]),
  /** The tables that are not kernels. */
  tables: z
    .array(
      z.looseObject({
        name: z.string(),
        argument: z.string(),
        digest: maybeText,
        compiler: maybeText,
        flags: z.array(z.string()).nullable().default(null),
        /** True when `argument` is the config that defines it. */
        inConfig: z.boolean().default(false),
        /** The digest of each library that was compiled, by key type and hash. */
        builds: z.record(z.string(), z.string()).default({}),
      }),
    )
    .default([]),
  /** The digest of each kernel's module, by table and key type. */
  kernels: z.record(z.string(), z.string()).default({}),
  keyFiles: z
    .array(
      z.looseObject({
        name: z.string(),
        /** The flags that read it this way. */
        arguments: z.array(z.string()),
        /** SHA-256 of the file, and of its distinct keys in order, which no encoding or layout changes. */
        digest: z.string(),
        keysDigest: z.string(),
        keyType: z.string(),
        keys: z.number(),
        duplicates: z.number(),
        /** What a trace does. Its `keysDigest` covers the operations too. */
        trace: z
          .looseObject({
            operations: z.number(),
            gets: z.number(),
            sets: z.number(),
            deletes: z.number(),
            hits: z.number(),
            mostLive: z.number(),
          })
          .optional(),
        notes: z.array(z.string()).default([]),
      }),
    )
    .default([]),
  cases: z.array(z.discriminatedUnion('status', [measuredCase, unmeasuredCase])),
  ...studyFields,
  changes: z.array(change).optional(),
  comparison: comparison.optional(),
});

export type Result = z.output<typeof resultSchema>;
export type CaseResult = Result['cases'][number];
export type MeasuredCase = z.output<typeof measuredCase>;
export type Estimate = z.output<typeof estimate>;
export type Change = z.output<typeof change>;
export type GateSummary = z.output<typeof comparison>;
export type Chart = (typeof CHARTS)[number];
export type Metric = (typeof METRICS)[number];
export type Simulated = z.output<typeof simulated>;
