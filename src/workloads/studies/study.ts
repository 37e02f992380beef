// What a study is, and what it is given.

import type { ProfileName } from '../../config/profiles.ts';
import type { HashSpread, StudyRows } from '../../results/study-schema.ts';
import type { Workspace } from '../../shared-memory.ts';
import type { ThreadTeam } from '../../tables/concurrent/team.ts';
import type { KeyRun, TableInstance } from '../../tables/instance.ts';

/** A kernel's C version, with one hash on one set of keys. */
export interface HashSubject extends Pick<HashSpread, 'table' | 'hash' | 'keys' | 'slots' | 'load'> {
  keyType: string;
  /** The kernel that it is a version of. */
  scheme: string;
  /** Writes its keys into the workspace or, given a count, so many random ones of them. */
  layOut(count?: number): KeyRun;
  open(counting: boolean, seed: number): TableInstance;
}

export interface StudyContext {
  /** Where the run has a hash of the user's own, the studies of hashes are about these. */
  subjects?: HashSubject[];
  seed: number;
  profile: ProfileName;
  workspace: Workspace;
  cores: readonly number[];
  team(threads: number): Promise<ThreadTeam>;
}

export interface Study {
  name: string;
  help: string;
  /** A timed study runs once in every round, while nothing else runs. An untimed study runs only once. */
  timed: boolean;
  /** A rough estimate of the study's total running time. */
  seconds: number;
  load(): Promise<(context: StudyContext) => StudyRows | Promise<StudyRows>>;
}
