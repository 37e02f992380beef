import { measure } from 'mitata';
import { median } from '../../src/analysis/statistics/estimate.ts';
import { sumOf } from '../../src/common/collections.ts';
import type { Timing } from '../../src/measure/protocol/messages.ts';
import { type Clock, realClock } from '../../src/system/clock.ts';
import type { BatchTimer } from './batch-timer.ts';
import { LINES_PER_OPERATION } from './pressure.ts';

/** A sample repeats batches for at least this long. */
const SAMPLE_NS = 500_000;
/** A table is warm once a stretch of operations is less than this much faster than the one before. */
const SETTLED = 0.03;

export interface Turn {
  timer: BatchTimer;
  entries: number;
  /** How long its code needs to run before the JIT has settled. */
  jitNs: number;
  lastCacheBytes: number;
  /** Wraps a sample, and says whether the system interrupted it. */
  watch?(sample: () => void): boolean;
  clock?: Clock;
}

/** One table's samples in one round. */
export class Sampler {
  readonly #turn: Turn;
  readonly #clock: Clock;
  readonly #samples: number[] = [];
  #overhead: number | undefined;
  #disturbed = 0;

  constructor(turn: Turn) {
    this.#turn = turn;
    this.#clock = turn.clock ?? realClock;
  }

  /** Random operations that touch nearly every line of the table, or that fill the last cache. A workload that rebuilds or ages it needs none. */
  get #rewarming(): number {
    const { timer, entries, lastCacheBytes } = this.#turn;
    if (timer.workload.beforeBatch || timer.workload.span) return 0;
    const other = (timer.conditions.pressure ?? 0) / LINES_PER_OPERATION;
    return Math.max(Math.min(2 * entries, (2 * lastCacheBytes) / 64), Math.min(other, lastCacheBytes) / 64);
  }

  /** True when a single sample is long enough to average the noise. */
  get isLong(): boolean {
    const { workload, table } = this.#turn.timer;
    const isLarge = Math.max(workload.operations, workload.span ?? 0) >= 2 ** 19 || this.#rewarming >= 2 ** 17;
    return isLarge && !table.lastCallNs;
  }

  /** Comes before the first sample: it touches the memory, compiles the code and ages the table. */
  warmUp(): void {
    const { timer, jitNs } = this.#turn;
    const start = this.#clock();
    if (timer.workload.once && timer.table.touch) timer.table.touch();
    else timer.warm(timer.workload.span ?? 0);
    while (this.#clock() - start < jitNs) timer.runBatch();
  }

  /** Brings the table back into the caches, and then goes on until its time has settled. */
  rewarm(isCold = true): void {
    const { timer, lastCacheBytes } = this.#turn;
    const { operations } = timer.workload;
    const whole = this.#rewarming;
    if (whole === 0) return;
    const rehearse = (least: number): number => {
      const start = this.#clock();
      for (let done = 0; done < least; done += operations) timer.rehearse();
      return this.#clock() - start;
    };
    const sweep = timer.conditions.pressure ? undefined : timer.table.sweep;
    if (isCold && sweep) sweep(2 * lastCacheBytes);
    // A sweep leaves part of a table out of a cache that resists streaming, and one batch is too short to show a time that still falls.
    const stretch = isCold ? Math.max(whole / 8, operations) : operations;
    if (isCold && !sweep) rehearse(whole - stretch);
    let before = Number.POSITIVE_INFINITY;
    // A table that one batch covers is warm after that batch.
    for (let done = 0; done < whole; done += stretch) {
      const now = rehearse(stretch);
      if (now > (1 - SETTLED) * before) break;
      before = now;
    }
  }

  /** Takes one sample. `isCold` when other tables have run since this one did. */
  takeTurn(isCold = false): void {
    const { timer, watch } = this.#turn;
    this.#overhead ??= timer.overhead();
    const overhead = this.#overhead;
    const { operations, span = 0 } = timer.workload;
    const rewarming = this.#rewarming;
    this.rewarm(isCold);
    const leastNs = this.isLong && rewarming ? 10 * SAMPLE_NS : SAMPLE_NS;

    let elapsed = 0;
    let done = 0;
    const runBatches = (): void => {
      const start = this.#clock();
      do {
        const time = timer.runBatch();
        // The overhead is an estimate, and is never allowed to make a batch look free.
        elapsed += Math.max(time - overhead * timer.calls, time / 2);
        done += operations;
      } while (done < span || this.#clock() - start < leastNs);
    };
    if (watch) this.#disturbed += Number(watch(runBatches));
    else runBatches();
    this.#samples.push(elapsed / done);
  }

  timing(): Timing {
    const samples = this.#samples;
    return {
      nsPerOp: this.#turn.timer.workload.span ? sumOf(samples, Number) / samples.length : median(samples),
      samples: samples.length,
      disturbed: this.#turn.watch ? this.#disturbed : null,
    };
  }
}

/**
 * mitata runs laps until the budget is spent; in a lap, each table of a group takes one turn. Its
 * manual mode never batches, and leaves the clock to the samplers, so preparing and checking stay untimed.
 *
 * A measurement fills 8 MiB before it starts, so one serves all the tables, and it is set up here, before
 * the machine must be quiet. It then waits for a parameter, until the function given back is called.
 */
export function prepareLaps(
  lap: () => void,
  budget: { ns: number; laps: number; clock?: Clock },
): Promise<() => Promise<unknown>> {
  return new Promise((onReady, onFailure) => {
    let asked = 0;
    function parameter(): Promise<void> | undefined {
      // The first is for mitata's own trial call, which does nothing here.
      if (++asked !== 2) return undefined;
      return new Promise((go) =>
        onReady(() => {
          go();
          return measured;
        }),
      );
    }
    function manual(_parameter: unknown): number {
      if (asked > 1) lap();
      return 0;
    }
    const measured = measure(
      function* () {
        yield { 0: parameter, manual };
      },
      {
        now: budget.clock ?? realClock,
        gc: false,
        warmup_samples: 0,
        min_samples: budget.laps,
        min_cpu_time: budget.ns,
      },
    );
    measured.catch(onFailure);
  });
}
