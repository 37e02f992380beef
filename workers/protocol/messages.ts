// What the coordinator, a round process and its workers say to each other.

import type { MessagePort } from 'node:worker_threads';
import type { CacheShapes } from '../../src/common/cache-shape.ts';
import type { ProfileName } from '../../src/config/profiles.ts';
import type { PackedKeys, UnpackedKeys } from '../../src/keys/files/packed-keys.ts';
import type { EventCounts } from '../../src/machine/counters.ts';
import type { PageSize } from '../../src/machine/pages.ts';
import type { Depth, Probed } from '../../src/machine/probes.ts';
import type { RunnableCase, TableSource } from '../../src/plan/case.ts';
import type { MemoryChecks } from '../../src/plan/memory-checks.ts';
import type { TableInspection, Unrunnable } from '../../src/plan/planned-table.ts';
import type { CaseMs } from '../../src/plan/sampling.ts';
import type { Curve } from '../../src/results/machine-schema.ts';
import type { MemoryFigures } from '../../src/results/memory-schema.ts';
import type { Simulated } from '../../src/results/schema.ts';
import type { StudyRows } from '../../src/results/study-schema.ts';
import type { Footprint } from '../../src/tables/instance.ts';
import type { ProbeCounts } from '../../src/tables/probe-counts.ts';

/** One draw of cases that take turns. */
export interface GroupJob {
  kind: 'group';
  cases: RunnableCase[];
  /** How many rounds they have had, and how many draws before this one in the present round. These choose its seed. */
  round: number;
  draw: number;
  /** The ids of the cases to count, and the first round whose draw is tried for that. */
  toCount: string[];
  firstCountedRound: number;
  /** The ids of the cases to build under a budget of probes first. */
  toGuard: string[];
  /** The ids of the cases whose controls take turns too. */
  toControl: string[];
  /** Uniform keys stand in for the cases' own, as a control. */
  isUniform?: true;
}

export type Job = (
  | GroupJob
  | { kind: 'study'; name: string; subjects?: RunnableCase[] }
  | { kind: 'calibration' }
  /** `cores` is how many are tried side by side. */
  | { kind: 'machine'; depth: Depth; freeBytes: number; cacheBytes?: number; cores: number }
  | { kind: 'last-level-cache'; cacheBytes?: number }
  | { kind: 'kernel-trial' }
  | { kind: 'inspection'; source: TableSource }
) & {
  /** True when it needs so little memory that any worker may take it. */
  isLight?: boolean;
  /** In `systemSeconds`. It is not begun after `lastStart`, and is given up at `deadline`. Either way it has no results. */
  lastStart?: number;
  deadline?: number;
};

export interface Timing {
  nsPerOp: number;
  samples: number;
  /** Turns in which the system kept the thread from running. Null where that cannot be seen. */
  disturbed: number | null;
}

/** What the counting pass found. */
export interface Counts extends Footprint, MemoryFigures {
  probes: ProbeCounts | null;
  /** The entries that the table held when its slots were read. */
  size?: number;
  /** Shorter passes over several draws, where one draw is too much a matter of luck. */
  byDraw?: ProbeCounts[];
  bytesFrom?: string;
  mapsPages?: boolean;
  allocations?: number;
  simulated?: Simulated;
}

/** One case in one draw. */
export interface Measurement extends Timing {
  status: 'ok';
  counts?: Counts & { hugePageShare: number | null };
  /** In every draw of a case whose `pages` are huge, the share of its table that was in huge pages. */
  hugePageShare?: number | null;
  buildNsPerEntry?: number;
  longestPauseNs?: number;
  counters: EventCounts | null;
  isSet?: boolean;
  /** Its controls' nanoseconds per operation, or why they could not run. */
  controls?: { entries: number; small: number; learnt: number } | string;
}

/** This draw could not place the keys, or ran out of probes. Another may do better. */
export interface Refused {
  status: 'refused';
  reason: string;
}

export type Outcome = Measurement | Refused | Unrunnable;

export type JobResult =
  | { kind: 'case'; id: string; outcome: Outcome }
  | { kind: 'study'; name: string; rows: StudyRows }
  | { kind: 'calibration'; nsPerOp: Record<string, number> }
  | { kind: 'machine'; probed: Probed }
  | { kind: 'last-level-cache'; latency: Curve }
  | { kind: 'inspection'; inspection: TableInspection }
  /** What the job took of its round: `once` for counting and the like, and the `seconds` that every draw takes. */
  | { kind: 'cost'; seconds: number; once: number }
  /** The CPU time of the worker's companion processes. */
  | { kind: 'companions'; cpuMs: number }
  | { kind: 'left-out'; what: string; why: string };

export interface Settings {
  seed: number;
  profile: ProfileName;
  caseMs: CaseMs;
  /** The most operations among which the longest pause is looked for. */
  longestStream: number;
  memoryChecks?: MemoryChecks;
  pages: PageSize;
  v8Flags: readonly string[];
  /** The caches to simulate. */
  caches: CacheShapes;
  /** The most that any cache may hold of a table. */
  lastLevelCacheBytes: number;
  /** Kernels of up to this size are timed side by side. With 0, every table is timed alone. */
  privateCacheBytes: number;
  cores: number[];
  workers: number;
  /** How many of the workers may take a job that is not light. */
  heavyWorkers: number;
  timeoutSeconds: number;
  /** In bytes. A table that passes either is failed as out of memory. */
  memoryLimit: number;
  heapLimit: number;
}

export const keyFileKey = (name: string, keyType: string): string => `${keyType}/${name}`;

/** What the coordinator sends to a new round process. */
export interface RoundRequest {
  settings: Settings;
  jobs: Job[];
  keyFiles: Map<string, PackedKeys>;
}

/** Whose code was running when a round process died: the job's number, and in a group the case's. */
export interface Culprit {
  job: number;
  part: number;
  isTimeout?: boolean;
}

/** Why a round process ended early. `cause` is worded as a case's reason, and `thrown` is the error's own text, if there was one. */
export interface Death {
  cause: string;
  thrown?: string;
  culprit?: Culprit;
}

export type RoundMessage =
  | { type: 'started'; job: number }
  | { type: 'finished'; job: number; results: JobResult[] }
  | ({ type: 'dying' } & Death);

/** What the round process hands to a worker: a job, its number, and the port to answer on. */
export interface WorkerRequest {
  job: Job;
  number: number;
  port: MessagePort;
}

/** What the round process offers its workers through comlink. */
export interface RoundApi {
  started(): Promise<void>;
  finished(results: JobResult[]): Promise<void>;
}

/** A worker's `workerData`. */
export interface WorkerData {
  settings: Settings;
  keyFiles: Map<string, UnpackedKeys>;
  timingLock: SharedArrayBuffer;
  /** True when the run was started with huge pages turned off, and not a worker that turned them off for its native tables. */
  areHugePagesForbidden: boolean;
  /** Its number, which chooses its core. */
  worker: number;
  /** For each job, 1 + the part whose code is running now, or 0. */
  running: Int32Array;
}
