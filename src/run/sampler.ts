import { measure } from 'mitata';
import { median } from '../analysis/estimate.ts';
import { type Clock, realClock } from '../clock.ts';
import { sumOf } from '../collections.ts';
import type { Player } from './player.ts';

/** A sample repeats batches for at least this long. */
const SAMPLE_NS = 500_000;
/** Random operations that bring nearly every line of an 8 MiB table back; larger ones do not stay anyway. */
const MOST_REWARMING = 2 ** 19;
/** Slower operations than these allow touch several lines each, so fewer of them do as much. */
const REWARMING_NS = 16e6;

export interface Turn {
  player: Player;
  entries: number;
  /** How long its code needs to run before the JIT has settled. */
  jitNs: number;
  /** True when other tables run between its samples, and push it out of the caches. */
  interleaved: boolean;
  /** Wraps a sample, and says whether the system interrupted it. */
  watch?(sample: () => void): boolean;
  clock?: Clock;
}

export interface Timing {
  nsPerOp: number;
  samples: number;
  /** Samples in which the thread was switched out. Null where that cannot be seen. */
  disturbed: number | null;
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

  /** The operations that bring the table back into the caches. A workload that rebuilds or ages it needs none. */
  get #rewarming(): number {
    const { span, stage } = this.#turn.player.script;
    return !stage && !span ? Math.min(2 * this.#turn.entries, MOST_REWARMING) : 0;
  }

  /** True when a single sample is long enough to average the noise. */
  get isLong(): boolean {
    const { script, table } = this.#turn.player;
    const isLarge = Math.max(script.operations, script.span ?? 0) >= 2 ** 19 || this.#rewarming >= 2 ** 17;
    return isLarge && !table.lastCallNs;
  }

  /** The first turn is discarded: it touches the memory, compiles the code and ages the table. */
  takeTurn(): void {
    if (this.#overhead === undefined) this.#warmUp();
    else this.#sample(this.#overhead);
  }

  #warmUp(): void {
    const { player, jitNs } = this.#turn;
    const start = this.#clock();
    if (player.script.once && player.table.touch) player.table.touch();
    else player.warm(player.script.span ?? 0);
    while (this.#clock() - start < jitNs) player.play();
    this.#overhead = player.overhead();
  }

  rewarm(): void {
    const { player } = this.#turn;
    const start = this.#clock();
    for (let done = 0; done < this.#rewarming && this.#clock() - start < REWARMING_NS; done += player.script.operations)
      player.rehearse();
  }

  #sample(overhead: number): void {
    const { player, interleaved, watch } = this.#turn;
    const { operations, span = 0 } = player.script;
    const rewarming = this.#rewarming;
    if (interleaved || this.#samples.length === 0) this.rewarm();
    const leastNs = this.isLong && rewarming ? 10 * SAMPLE_NS : SAMPLE_NS;

    let elapsed = 0;
    let done = 0;
    const play = (): void => {
      const start = this.#clock();
      do {
        const time = player.play();
        // The overhead is an estimate, and is never allowed to make a batch look free.
        elapsed += Math.max(time - overhead, time / 2);
        done += operations;
      } while (done < span || this.#clock() - start < leastNs);
    };
    if (watch) this.#disturbed += Number(watch(play));
    else play();
    this.#samples.push(elapsed / done);
  }

  timing(): Timing {
    const samples = this.#samples;
    return {
      nsPerOp: this.#turn.player.script.span ? sumOf(samples, Number) / samples.length : median(samples),
      samples: samples.length,
      disturbed: this.#turn.watch ? this.#disturbed : null,
    };
  }
}

/**
 * mitata runs laps until the budget is spent; in a lap, each table of a heat takes one turn. Its
 * manual mode never batches, and leaves the clock to the samplers, so staging and checking stay untimed.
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
