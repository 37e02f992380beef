// The result file. Every object keeps fields that it does not know, and every field beyond a case's
// identity and timing has a default, so that a file written by another tool or version opens whole.
// releases.ts then fills in what follows from a file's other fields.

import { z } from 'zod';
import { namesOf, VARIANTS, type Variants } from './axes.ts';
import { gateFields } from './gate-schema.ts';
import { keyFile, leftOut } from './key-file-schema.ts';
import { machineSchema } from './machine-schema.ts';
import { memoryFields } from './memory-schema.ts';
import { studyFields } from './study-schema.ts';
import { BUILT_IN_TRAITS } from './traits.ts';
import { tableTraits } from './traits-schema.ts';
import { SCHEMA_VERSION } from './versions.ts';

const maybeNumber = z.number().nullable().default(null);
const maybeText = z.string().nullable().default(null);
const time = z.number().positive();

/** A median with its interval. */
const estimate = z.looseObject({ median: time, low: time, high: time });

/** The mean under the first round's draw. */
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

const variantFields = Object.fromEntries(
  namesOf(VARIANTS).map((field) => [field, z[VARIANTS[field].type ?? 'number']().optional()]),
) as object as { [Field in keyof Variants]-?: z.ZodOptional<z.ZodType<Variants[Field]>> };

/** What is found out about a case besides its time. */
const figureFields = {
  /** Of all the case's maps together. */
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
  ...memoryFields,
  /** Entries over the slots that the table really has; differs from `load` where it sizes itself. For a trace, it is the load at the end. */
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
  /** `dependsOnAddresses` is true for a native table, whose lines can differ with where malloc puts its blocks. */
  lines: z
    .looseObject({ mean: z.number(), firstDraw, dependsOnAddresses: z.boolean().optional() })
    .nullable()
    .default(null),
  /** True when counting again gave other probes, as for a table that seeds itself from the clock. */
  countsVary: z.boolean().optional(),
};

export const NO_FIGURES = z.object(figureFields).parse({});

const caseFields = {
  id: z.string(),
  table: z.string(),
  hash: z.string(),
  /** For a hash of the user's own, its header. */
  hashFile: z.string().optional(),
  /** True when --same-hash replaced the table's own hash. */
  sameHash: z.boolean().optional(),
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
  ...variantFields,
  /** True when the entries were asked for, and the slots follow. */
  byEntries: z.boolean().optional(),
  /** True for a size that was not asked for, and was timed because two tables cross near it. */
  isAdded: z.boolean().optional(),
  /** In a replay: the work of the program that it lacks, which qualifies any verdict on it. */
  leftOut: z.array(leftOut).optional(),
  /** True when the table stores keys alone. */
  isSet: z.boolean().optional(),
  ...figureFields,
};

const measuredCase = z.looseObject({
  ...caseFields,
  status: z.literal('ok'),
  nsPerOp: estimate,
  rounds: z.array(time).min(1),
  /** One for each of `rounds`. Cases that did the same work, but for `run.varied`, took turns in the rounds whose id they share. */
  roundIds: z.array(z.number()).default([]),
  /** True when all its rounds and counts had the first draw, so that its figures carry that draw's luck. */
  isOneDraw: z.boolean().optional(),
  /** The draws that were timed, in all its rounds. Absent where each round had one. */
  timedDraws: z.number().optional(),
  /** Draws that could not place its keys or ran out of probes, in rounds whose other draws worked. */
  refusedDraws: z.number().optional(),
  /** True while it has been timed and not yet counted. It stays if the time runs out first. */
  isUncounted: z.boolean().optional(),
  /** Its share of what one more round of its job would take with one draw, for the scheduler. */
  roundSeconds: z.number().optional(),
  /** Times from the rounds in which the case took turns with its two controls, or else what kept them from running. */
  controls: z
    .looseObject({
      entries: maybeNumber,
      whole: z.array(time).default([]),
      small: z.array(time).default([]),
      learnt: z.array(time).default([]),
      /** The whole case on uniform keys, in rounds of its own. */
      uniform: z.array(time).optional(),
      missing: z.string().optional(),
    })
    .optional(),
  samples: maybeNumber,
  disturbedSamples: maybeNumber,
  /** A static table's time to build, an entry. */
  build: z
    .looseObject({ nsPerEntry: estimate, rounds: z.array(time) })
    .nullable()
    .default(null),
  /** Processor and kernel events per operation. */
  counters: z.record(z.string(), z.number().nullable()).nullable().default(null),
  /** The share of the tables' memory that the system backed with huge pages. Where `pages` is huge, it is the mean of its rounds. */
  hugePageShare: maybeNumber,
});

const unmeasuredCase = z.looseObject({
  ...caseFields,
  status: z.enum(['infeasible', 'failed']),
  reason: z.string(),
  /** Set where code needs to know the reason: `timeout`, `wrong-answer`, or `unavailable` for a table that cannot be built here. */
  cause: z.string().optional(),
  nsPerOp: z.null().catch(null),
  rounds: z.array(z.number()).default([]),
});

const cases = z.array(z.discriminatedUnion('status', [measuredCase, unmeasuredCase]));

export const CHARTS = ['slots', 'load', 'threads', 'bars', 'memory', 'ratio', 'entries', 'pauses', 'maps'] as const;
export const resultSchema = z.looseObject({
  schema: z.literal(SCHEMA_VERSION),
  run: z.looseObject({
    startedAt: z.string().refine((text) => !Number.isNaN(Date.parse(text)), 'expected an ISO 8601 date'),
    seconds: maybeNumber,
    seed: z.number(),
    profile: z.string(),
    rounds: maybeNumber,
    /** Why the run ended: its `rounds` were done, its `time` was spent, or every interval had the `precision`. */
    ending: z.string().optional(),
    /** --time in seconds and --precision as a share, where they were given. */
    time: z.number().optional(),
    precision: z.number().optional(),
    /** The ids of the cases, and the names of the studies, that the time did not reach. They have no entry of their own. */
    untimed: z.array(z.string()).optional(),
    workers: maybeNumber,
    /** The logical CPUs that workers were pinned to. */
    cpus: z.array(z.number()).nullable().default(null),
    /** As --pages takes it. Where it is a list, each case has its own `pages`. */
    pages: z.string().default('small'),
    /** The settings whose values took turns, by their names in the config. */
    varied: z.array(z.string()).optional(),
    complete: z.boolean(),
    warnings: z.array(z.string()).default([]),
    /** What this machine or installation could not do, with why. */
    leftOut: z.record(z.string(), z.string()).default({}),
    version: maybeText,
    /** Goes up when a release changes what a workload does, which makes older results incomparable. */
    method: z.number().default(1),
    /** True when each round drew its own keys and hash functions; false when all rounds had the first draw. It is read into each case's `isOneDraw`. */
    redraws: z.boolean().default(false),
    /** The least difference that makes a winner. */
    threshold: maybeNumber,
    /** The table that ratios are given against, if not the fastest. */
    reference: maybeText,
    commit: maybeText,
    shard: z.looseObject({ index: z.number(), count: z.number(), plan: z.string() }).nullable().default(null),
    /** The names of the base and the new table, in a result of `ab`. */
    pair: z.tuple([z.string(), z.string()]).nullable().default(null),
    /** Under method 1, true when undecided pairs were given more rounds, and so were looked at twice. It is read into `looks`. */
    hasSecondStage: z.boolean().optional(),
    /** How often the run looked at its verdicts, if more than once. Every pair's test allows for that. */
    looks: z.number().min(1).optional(),
    /** The flags that V8 compiled the kernels under. */
    v8Flags: z.array(z.string()).optional(),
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
        /** The full id of the commit that it came from. For a working copy with uncommitted changes, it ends in "-dirty". */
        commit: z.string().optional(),
        /** What followed the @, for a table at a revision. */
        revision: z.string().optional(),
        /** True when that revision lacks the table's own file, which came from the working copy. */
        isBorrowed: z.boolean().optional(),
        /** Its other files that came from the working copy, since that revision lacks them. */
        borrowed: z.array(z.string()).optional(),
        /** --repo and --setup, where they were given. */
        repo: z.string().optional(),
        setup: z.string().optional(),
        /** True when `argument` is the config that defines it. */
        inConfig: z.boolean().default(false),
        /** For a compiled table, how many layouts of its code the rounds rotated through. */
        layouts: z.number().optional(),
        /** For a compiled table, a digest of each build's machine code, under the same names as `builds`. */
        codeDigests: z.record(z.string(), z.string()).optional(),
        /** The digest of each library that was compiled, by key type and hash. */
        builds: z.record(z.string(), z.string()).default({}),
      }),
    )
    .default([]),
  /** The digest of each kernel's module, by table and key type. */
  kernels: z.record(z.string(), z.string()).default({}),
  keyFiles: z.array(keyFile).default([]),
  /** What the summaries need to know of the built-in tables, by name. */
  traits: z.record(z.string(), tableTraits).default(BUILT_IN_TRAITS),
  cases,
  /** The baseline's tables, as they were timed again in turns with this run's. */
  baselineCases: cases.optional(),
  ...studyFields,
  ...gateFields,
});

export type Result = z.output<typeof resultSchema>;
export type CaseResult = Result['cases'][number];
export type MeasuredCase = z.output<typeof measuredCase>;
export type Estimate = z.output<typeof estimate>;
export type ChartKind = (typeof CHARTS)[number];
export type Simulated = z.output<typeof simulated>;
