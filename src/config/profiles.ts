import { GiB, MiB } from '../common/units.ts';

export const PROFILE_NAMES = ['smoke', 'quick', 'full'] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];

/** What a suite may fit its cases to. */
export interface PlannedMachine {
  lastCacheBytes: number;
}

/** For a machine that reports no cache, and for shards, which must make one plan on every node. */
export const DEFAULT_MACHINE: PlannedMachine = { lastCacheBytes: 32 * MiB };

export interface Profile {
  /** Its --time, which a run exceeds only to give cases that the user chose the rounds for a verdict. */
  seconds: number;
  /** Its --precision. */
  precision: number;
  /** A run so small that this many rounds fit in its time ends after them. */
  rounds: number;
  /** The least time for which a case takes turns in a draw. */
  caseMs: number;
  timeoutSeconds: number;
  /** Memory beyond which no third or fourth worker takes heavy jobs. */
  groupBytes: number;
  udb3Inputs: number;
}

export const PROFILES: Record<ProfileName, Profile> = {
  smoke: {
    seconds: 30,
    precision: 0,
    rounds: 3,
    caseMs: 2,
    timeoutSeconds: 20,
    groupBytes: 512 * MiB,
    udb3Inputs: 10e6,
  },
  quick: {
    seconds: 112,
    precision: 0,
    rounds: 24,
    caseMs: 2,
    timeoutSeconds: 60,
    groupBytes: 1.25 * GiB,
    udb3Inputs: 10e6,
  },
  full: {
    seconds: 1800,
    precision: 0.01,
    rounds: 96,
    caseMs: 4,
    timeoutSeconds: 600,
    groupBytes: 5 * GiB,
    udb3Inputs: 80e6,
  },
};
