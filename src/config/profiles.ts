import { GiB, MiB } from '../common/units.ts';

export const PROFILE_NAMES = ['smoke', 'quick', 'full'] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];

export interface Profile {
  rounds: number;
  /** The rounds of a case with 2^22 entries or more, which takes seconds to build in each. */
  largeRounds: number;
  /** Sampling time for a case in a round. */
  caseMs: number;
  timeoutSeconds: number;
  /** Memory for the tables that all workers hold at once; one large case may exceed it. */
  groupBytes: number;
  udb3Inputs: number;
}

/** 9 rounds are the fewest whose 95% interval leaves out the best and the worst; 12 leave out two of each. */
export const PROFILES: Record<ProfileName, Profile> = {
  smoke: { rounds: 3, largeRounds: 3, caseMs: 2, timeoutSeconds: 20, groupBytes: 512 * MiB, udb3Inputs: 10e6 },
  quick: { rounds: 9, largeRounds: 9, caseMs: 6, timeoutSeconds: 60, groupBytes: 1.25 * GiB, udb3Inputs: 10e6 },
  full: { rounds: 12, largeRounds: 6, caseMs: 15, timeoutSeconds: 600, groupBytes: 5 * GiB, udb3Inputs: 80e6 },
};
