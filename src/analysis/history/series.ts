// What `history` finds, as its JSON and its page have it.

import type { CaseShare, Outlier } from '../hardware/outliers.ts';

export interface Attribution {
  /**
   * What changed: the `code` of a commit, one `host`, or a table of `hashbench`'s own. At a `move`, the runs went to another
   * machine, and no host ran both sides. It is `unknown` where nothing that a result records accounts for the change.
   */
  cause: 'code' | 'host' | 'hashbench' | 'move' | 'unknown';
  /** The hosts that had this change, and those that ran the same commits without it. */
  changedHosts: number;
  unharmedHosts: number;
}

export interface Step extends Attribution {
  id: string;
  /** Its place in the series' runs. */
  run: number;
  date: string;
  commit: string | null;
  ratio: number;
  /** The last run at the old level. */
  lastGood: { date: string; commit: string | null };
  /** What else changed between the run before and this one. */
  environment: string[];
}

/** A change spread over many runs, for which no one commit is to blame. */
export interface SlowChange extends Attribution {
  id: string;
  from: { date: string; commit: string | null };
  to: { date: string; commit: string | null };
  ratio: number;
}

/** The cases that stepped in one direction in one run. Its `id` is that of the case that moved most, and its `ratio` is their median. */
export interface HistoryEvent extends Step {
  tables: string[];
  cases: string[];
  /** The command that finds the commit, where there can be one. */
  bisect: string | null;
}

/** The runs of one host, of a pool of runners, or of all the hosts of a kind together. */
export interface Series {
  /** The kind of machine. */
  machine: string;
  of: 'host' | 'pool' | 'kind';
  /** Null for a kind, and for anonymous runs without a label. */
  host: string | null;
  /** What put the runs in order. It is `mixed` when git knows the commits of only some of them. */
  order: 'ancestry' | 'date' | 'mixed';
  runs: { date: string; commit: string | null; method: number }[];
  /**
   * For each run, a case's median, its `low` and `high`, and the number of rounds that says whether those are an interval.
   * They are null where the run did not time it. `hiddenStep` is the ratio that its noise could hide. A pool's times have
   * each run's pace taken out. A kind's times are those of its typical host, and have no rounds.
   */
  cases: ({ id: string; table: string; hiddenStep: number | null; isFailing: boolean } & Record<
    'nsPerOp' | 'low' | 'high' | 'rounds',
    (number | null)[]
  >)[];
  changePoints: Step[];
  /** A host's list leaves out the events that the series of its kind has. So do `unconfirmed` and `drifts`. */
  events: HistoryEvent[];
  /** Steps in the last runs, which are too recent to be change points. */
  unconfirmed: HistoryEvent[];
  drifts: SlowChange[];
}

/** A host has the first of these that is true. */
export const HOST_STATES = ['missing', 'failing', 'slower', 'outlier', 'fine'] as const;
export type HostState = (typeof HOST_STATES)[number];

/** How a host did in one night, the worst first. */
export const NIGHT_STATES = ['missing', 'failed', 'incomplete', 'slower', 'unconfirmed', 'outlier', 'fine'] as const;
export type NightState = (typeof NIGHT_STATES)[number];

export interface Host {
  name: string;
  /** When its latest run started. */
  lastRun: string;
  state: HostState;
  machine: string;
  /** One for each of the history's `nights`. It is null before the host's first run. */
  nights: (NightState | null)[];
}

/** Something that needs attention, on one host or several. `since` is the start of the first run that had it. */
export type Problem = { hosts: string[] } & (
  | { type: 'missing'; lastRun: string; nights: number }
  | { type: 'failing'; since: string; runs: number; tables: string[]; failures: string[] }
  | { type: 'incomplete'; since: string; runs: number }
  | { type: 'lost'; since: string; runs: number; tables: string[]; failures: string[] }
  | ({ type: 'step' | 'unconfirmed' | 'drift'; runs: number } & HistoryEvent & CaseShare)
  | ({ type: 'hardware'; since: string; ratio: number; environment: string[] } & CaseShare)
  | ({ type: 'intermittent'; since: string; ratio: number; slowRuns: number; runs: number } & CaseShare)
  | ({ type: 'outlier' } & Outlier)
);

export interface History {
  threshold: number;
  /** The dates of the latest nights in which any host ran. */
  nights: string[];
  hosts: Host[];
  /** The worst first. */
  attention: Problem[];
  machines: Series[];
  skipped: string[];
}
