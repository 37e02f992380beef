// What a worker can ask of a companion process. A member is named by its `part`, the place of its case in the job.
import type { Remote } from 'comlink';
import type { Counts, GroupJob, Job, Measurement, Outcome, WorkerData } from '../protocol/messages.ts';
import type { Pace } from './sampler.ts';
import type { Turns } from './turns.ts';

/** What one process can tell another of a member. */
export interface MemberState {
  /** The place of its case in the job. */
  part: number;
  outcome?: Outcome;
  counts?: Counts;
  pace?: Pace;
}

/** What a member's turns gave. */
export interface Sampled extends Pick<Measurement, 'counters' | 'isSet'> {
  turns: Turns;
}

export interface CompanionApi {
  start(data: Omit<WorkerData, 'timingLock' | 'running'>): void;
  /** Lays out the keys for these parts of a job, which are the same keys as the worker's. */
  open(job: GroupJob & Job, parts: number[]): void;
  /** Builds the table of these members. Its other members have dropped out already. */
  build(parts: number[]): Promise<MemberState[]>;
  /** Comes just before the first lap. */
  recover(): MemberState[];
  takeTurn(part: number): Promise<MemberState[]>;
  /** Runs as one of the copies that are not timed, until the first has had its turn. */
  accompany(part: number): Promise<MemberState[]>;
  readSampled(part: number): Sampled | undefined;
  inspect(state: MemberState, options: { isOwn: boolean; isWeighed: boolean }): Promise<MemberState[]>;
  /** Frees the tables, and returns what this process could not do, and its CPU time since it last said. */
  close(): { leftOut: [what: string, why: string][]; cpuMs: number };
}

export type Companion = Remote<CompanionApi>;
