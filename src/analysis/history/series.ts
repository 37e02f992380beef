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
  /**
   * For each run, a case's median, its `low` and `high`, and the number of rounds that says whether those are an interval.
   * They are null where the run did not time it. `hiddenStep` is the ratio that its noise could hide.
   */
  cases: ({ id: string; table: string; hiddenStep: number | null } & Record<
    'nsPerOp' | 'low' | 'high' | 'rounds',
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
