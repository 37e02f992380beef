// What `history` keeps of each result. Results are cut down as they are read, so that a year of a lab fits in little memory.
import { failures, isMeasured } from '../../results/cases.ts';
import type { RunEnvironment } from '../../results/environment.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { median } from '../statistics/estimate.ts';
import { estimateLuck, type RunTimes } from './luck.ts';

/** Each list of numbers has a place for each column. */
export interface RunSummary extends RunEnvironment, RunTimes, Record<'low' | 'high' | 'rounds', number[]> {
  /** When it started, in milliseconds. */
  time: number;
  /** What made the run exit 3. */
  failures: string[];
  /** Its cases that have no time. */
  untimed: { id: string; table: string; status: 'failed' | 'infeasible'; reason: string }[];
}

/** A case that some run timed, with the first result that did. */
export interface Column {
  index: number;
  item: MeasuredCase;
  result: Result;
}

/** Rounds a positive number. A year of a lab has over a million, for which `toPrecision` is slow. */
export function fourDigits(value: number): number {
  const power = 3 - Math.floor(Math.log10(value));
  return power >= 0 ? Math.round(value * 10 ** power) / 10 ** power : Math.round(value / 10 ** -power) * 10 ** -power;
}

/** Gives a function that returns one object for all equal values. Most runs have the same tables and kernels. */
function makeInterner(): <Value>(value: Value) => Value {
  const known = new Map<string, unknown>();
  return <Value>(value: Value): Value => {
    const key = JSON.stringify(value);
    if (!known.has(key)) known.set(key, value);
    return known.get(key) as Value;
  };
}

export function summariseRuns(results: Iterable<Result>): { runs: RunSummary[]; columns: Column[] } {
  const intern = makeInterner();
  const columns = new Map<string, Column>();
  const runs: RunSummary[] = [];
  for (const result of results) {
    const { run, machine, cases } = result;
    const calibration = Object.entries(run.calibration).map(([kernel, rounds]) => [
      kernel,
      rounds.length > 0 ? [median(rounds)] : [],
    ]);
    const summary: RunSummary = {
      run: {
        ...run,
        calibration: Object.fromEntries(calibration),
        ...intern({ warnings: [], leftOut: {}, v8Flags: run.v8Flags }),
      },
      machine: {
        ...machine,
        ...intern({ latency: [], tlb: [], parallelism: [], coreToCore: [], pages: null }),
        bandwidth: machine.bandwidth.slice(-1),
        caches: machine.caches.map(({ level, reportedBytes, measuredBytes, latencyNs }) => ({
          level,
          reportedBytes,
          measuredBytes,
          latencyNs,
          reported: intern({}),
        })),
      },
      tables: intern(result.tables),
      kernels: intern(result.kernels),
      traits: intern(result.traits),
      keyFiles: intern(result.keyFiles),
      time: Date.parse(run.startedAt),
      failures: intern(failures(result)),
      untimed: intern(
        cases.flatMap((item) =>
          isMeasured(item) ? [] : { id: item.id, table: item.table, status: item.status, reason: item.reason },
        ),
      ),
      nsPerOp: [],
      low: [],
      high: [],
      rounds: [],
      min: [],
      max: [],
    };
    for (const item of cases.filter(isMeasured)) {
      const { id, nsPerOp } = item;
      const column = columns.get(id) ?? { index: columns.size, item, result };
      columns.set(id, column);
      const luck = estimateLuck(item);
      summary.nsPerOp[column.index] = fourDigits(nsPerOp.median);
      summary.low[column.index] = fourDigits(nsPerOp.low);
      summary.high[column.index] = fourDigits(nsPerOp.high);
      if (luck) summary.min[column.index] = fourDigits(luck.min);
      if (luck) summary.max[column.index] = fourDigits(luck.max);
      summary.rounds[column.index] = item.rounds.length;
    }
    runs.push(summary);
  }
  return { runs, columns: [...columns.values()] };
}
