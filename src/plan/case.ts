import type { KeyType } from '../keys/key-type.ts';

/** Where a worker gets a table from. */
export type TableSource =
  | { kind: 'kernel' | 'shared'; name: string; module?: string }
  | { kind: 'javascript'; path: string; pick?: string }
  | { kind: 'native'; library: string; counting?: string };

/** One table doing one piece of work. These fields go into the result as they are. */
export interface Case {
  id: string;
  table: string;
  hash: string;
  keyType: KeyType;
  keys: string;
  workload: string;
  slots: number;
  load: number;
  threads: number;
  concurrent: boolean;
  entries: number;
  inputs: number | null;
}

export interface RunnableCase {
  case: Case;
  source: TableSource;
  rounds: number;
  /** At most this much memory for the table, and for the keys that it shares with its group. */
  tableBytes: number;
  inputBytes: number;
}

/** A case that is known to be infeasible or failed without running it. */
export interface SettledCase {
  case: Case;
  status: 'infeasible' | 'failed';
  reason: string;
}
