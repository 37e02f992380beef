import type { AnyKeyType } from '../keys/key-type.ts';
import type { Variants } from '../results/axes.ts';

/** native/replay.c: built to count memory, and built plain, with a library that Valgrind can run. */
export interface Replay {
  weigher?: string;
  whyNoWeigher?: string;
  valgrind?: { program: string; library: string };
}

/** Where a worker gets a table from. `layouts` are copies of a library with its code at other addresses. */
export type TableSource =
  | { kind: 'kernel' | 'shared'; name: string; module?: string }
  | { kind: 'javascript'; path: string; pick?: string }
  | { kind: 'native'; library: string; layouts?: string[]; counting?: string; replay?: Replay };

/** One table doing one piece of work. These fields go into the result as they are. */
export interface Case extends Variants {
  id: string;
  table: string;
  hash: string;
  /** For a hash of the user's own, its header. */
  hashFile?: string;
  /** True when --same-hash replaced the table's own hash. */
  sameHash?: true;
  keyType: AnyKeyType;
  keys: string;
  workload: string;
  slots: number;
  load: number;
  threads: number;
  concurrent: boolean;
  entries: number;
  inputs: number | null;
  /** The length of a trace. */
  operations?: number;
  /** True when the entries were asked for, and the slots follow. */
  byEntries?: true;
}

export interface RunnableCase {
  case: Case;
  source: TableSource;
  /** The limit that its suites put on its rounds. */
  mostRounds: number;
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
}

/** A case that is known to be infeasible or failed without running it. */
export interface SettledCase {
  case: Case;
  status: 'infeasible' | 'failed';
  reason: string;
  cause?: 'timeout' | 'wrong-answer' | 'unavailable';
}
