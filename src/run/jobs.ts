// What the coordinator, a round's process (the host) and its workers say to each other.
import type { Parcel, Unpacked } from '../keys/file/parcel.ts';
import type { EventCounts } from '../machine/counters.ts';
import type { PageSize } from '../machine/pages.ts';
import type { Depth, Probed } from '../machine/probes.ts';
import type { RunnableCase, TableSource } from '../plan/case.ts';
import type { Inspection, Unrunnable } from '../plan/contender.ts';
import type { ProfileName } from '../plan/profiles.ts';
import type { Findings } from '../results/study-schema.ts';
import type { Census } from './census.ts';
import type { Timing } from './sampler.ts';

export type Job =
  | { kind: 'heat'; cases: RunnableCase[]; withCensus: string[] }
  | { kind: 'study'; name: string }
  | { kind: 'calibration' }
  | { kind: 'machine'; depth: Depth; freeBytes: number }
  | { kind: 'inspection'; source: TableSource };

/** One case in one round. */
export interface Measurement extends Timing {
  status: 'ok';
  census?: Census & { hugePageShare: number | null };
  buildNsPerEntry?: number;
  counters: EventCounts | null;
}

export type Report =
  | { kind: 'case'; id: string; outcome: Measurement | Unrunnable }
  | { kind: 'study'; name: string; findings: Findings }
  | { kind: 'calibration'; nsPerOp: Record<string, number> }
  | { kind: 'machine'; probed: Probed }
  | { kind: 'inspection'; inspection: Inspection }
  | { kind: 'left-out'; what: string; why: string };

export interface Settings {
  seed: number;
  profile: ProfileName;
  pages: PageSize;
  cores: number[];
  workers: number;
  timeoutSeconds: number;
  /** Past these, a table is taken to have run away. */
  memoryLimit: number;
  heapLimit: number;
}

export const keyFileKey = (name: string, keyType: string): string => `${keyType}/${name}`;

export interface Orders {
  settings: Settings;
  jobs: Job[];
  keyFiles: Map<string, Parcel>;
}

/** A job, and in a heat the case, by number. */
export interface Culprit {
  job: number;
  part: number;
}

export type HostMessage =
  | { type: 'started'; job: number }
  | { type: 'finished'; job: number; reports: Report[] }
  | { type: 'dying'; cause: string; culprit?: Culprit };

/** What the host offers its workers through comlink. */
export interface HostApi {
  started(): Promise<void>;
  finished(reports: Report[]): Promise<void>;
}

/** A worker's `workerData`. */
export interface Briefing {
  settings: Settings;
  keyFiles: Map<string, Unpacked>;
  gate: SharedArrayBuffer;
  /** Workers count themselves here, and so get a core each. */
  arrivals: Int32Array;
  /** For each job, 1 + the part whose code is running now, or 0. */
  running: Int32Array;
}
