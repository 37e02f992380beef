// What `history` finds, as its JSON and its page have it.

export interface Step {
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
export interface SlowChange {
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

export interface Series {
  machine: string;
  /** What put the runs in order. It is `mixed` when git knows the commits of only some of them. */
  order: 'ancestry' | 'date' | 'mixed';
  runs: { date: string; commit: string | null; method: number }[];
  /** A case's median in each run and the ends of its interval, or null. `hiddenStep` is the ratio that its noise could hide. */
  cases: ({ id: string; table: string; hiddenStep: number | null } & Record<
    'nsPerOp' | 'low' | 'high',
    (number | null)[]
  >)[];
  changePoints: Step[];
  events: HistoryEvent[];
  drifts: SlowChange[];
}

export interface History {
  threshold: number;
  machines: Series[];
  skipped: string[];
}
