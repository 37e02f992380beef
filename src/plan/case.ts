import type { AnyKeyType } from '../keys/key-type.ts';
import type { EffectAxis } from '../results/axes.ts';
import type { Dimensions } from '../results/cases.ts';
import type { CaseResult } from '../results/schema.ts';

/** native/replay.c: built to count memory, and built plain, with a library that Valgrind can run. */
export interface Replay {
  weigher?: string;
  whyNoWeigher?: string;
  valgrind?: { program: string; library: string };
}

/** Where a worker gets a table from. `layouts` are copies of a library with its code at other addresses. `counting` is the table with its probes counted. */
export type TableSource =
  | { kind: 'kernel' | 'shared'; name: string; module?: string }
  | { kind: 'javascript'; path: string; pick?: string; counting?: string; isAtRevision?: true }
  | { kind: 'native'; library: string; layouts?: string[]; codeDigest?: string; counting?: string; replay?: Replay };

/** One table doing one piece of work. These fields go into the result as they are. */
export interface Case
  extends Dimensions,
    Pick<CaseResult, 'id' | 'table' | 'hash' | 'hashFile' | 'sameHash' | 'isAdded' | 'leftOut'> {
  keyType: AnyKeyType;
  entries: number;
  /** The length of a trace. */
  operations?: number;
}

export interface RunnableCase {
  case: Case;
  source: TableSource;
  /** The run's settings whose values take turns. */
  varied?: readonly EffectAxis[];
  /** The limit that its suites put on its rounds. */
  maxRounds: number;
  /** At most this much memory for the table, and for the keys that it shares with its group. */
  tableBytes: number;
  inputBytes: number;
}

/** A case that the gate judges, and the table that it takes turns with. That is from a stored run's `date`, except in `ab`. */
export interface Match {
  id: string;
  next: RunnableCase;
  base: RunnableCase;
  date?: string;
  /** True when the two tables run the same code. */
  isSameCode?: boolean;
}

/** A case that is known to be infeasible or failed without running it. */
export interface SettledCase {
  case: Case;
  status: 'infeasible' | 'failed';
  reason: string;
  cause?: 'timeout' | 'wrong-answer' | 'unavailable';
}
