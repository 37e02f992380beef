import { measure } from 'mitata';
import { median } from '../analysis/estimate.ts';
import { type Clock, realClock } from '../clock.ts';
import { sumOf } from '../collections.ts';
import type { Player } from './player.ts';

/** A sample repeats batches for at least this long. */
const SAMPLE_NS = 500_000;
/** Random operations that bring nearly every line of an 8 MiB table back; larger ones do not stay anyway. */
const MOST_REWARMING = 2 ** 19;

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

  /** True when a single sample is long enough to average the noise. */
  get isLong(): boolean {
    const { script, table } = this.#turn.player;
    return Math.max(script.operations, script.span ?? 0) >= 2 ** 20 && !table.lastCallNs;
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

  #sample(overhead: number): void {
    const { player, entries, interleaved, watch } = this.#turn;
    const { operations, span = 0, stage } = player.script;
    const rewarming = !stage && !span ? Math.min(2 * entries, MOST_REWARMING) : 0;
    if (rewarming && (interleaved || this.#samples.length === 0)) player.warm(rewarming);

    let elapsed = 0;
    let done = 0;
    const play = (): void => {
      const start = this.#clock();
      do {
        const time = player.play();
        // The overhead is an estimate, and is never allowed to make a batch look free.
        elapsed += Math.max(time - overhead, time / 2);
        done += operations;
      } while (done < Math.max(span, rewarming / 2) || this.#clock() - start < SAMPLE_NS);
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
 * One measurement serves all the tables because each allocates and fills 8 MiB before it starts.
 */
export async function runLaps(lap: () => void, budget: { ns: number; laps: number; clock?: Clock }): Promise<void> {
  function manual(): number {
    lap();
    return 0;
  }
  await measure(
    function* () {
      yield { manual };
    },
    { now: budget.clock ?? realClock, gc: false, warmup_samples: 0, min_samples: budget.laps, min_cpu_time: budget.ns },
  );
}
