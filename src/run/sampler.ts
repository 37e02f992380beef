import { measure } from 'mitata';
import { median } from '../analysis/estimate.ts';
import { type Clock, realClock } from '../clock.ts';
import type { Player } from './player.ts';

/** A sample repeats batches for at least this long. */
const SAMPLE_NS = 500_000;
/** Random operations that bring nearly every line of an 8 MiB table back; larger ones do not stay anyway. */
const MOST_REWARMING = 2 ** 19;

export interface Turn {
  player: Player;
  entries: number;
  /** The time to spend on its samples. */
  budgetNs: number;
  /** How long its code needs to run before the JIT has settled. */
  jitNs: number;
  /** True when other tables run between its samples, and push it out of the caches. */
  interleaved: boolean;
  /** Wraps every stretch of the table's work. */
  attend<Value>(work: () => Value): Value;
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

/**
 * Samples one table with mitata, in its manual mode: a sample reports its own time, so that staging
 * and checking stay outside it, and mitata never batches. Before each sample mitata awaits a
 * parameter. That hands the thread to the next table being sampled, so tables take turns.
 */
export async function sample(turn: Turn): Promise<Timing> {
  const { player, clock = realClock } = turn;
  const { operations, span = 0, stage } = player.script;
  const rewarming = !stage && !span ? Math.min(2 * turn.entries, MOST_REWARMING) : 0;
  const isLong = Math.max(operations, span) >= 2 ** 20 && !player.table.lastCallNs;
  let overhead: number | undefined;
  let samples = 0;
  let disturbed = 0;

  /** mitata's first call, which it discards: touches the memory, compiles the code, ages the table. */
  function warmUp(): number {
    const start = clock();
    player.warm(span);
    while (clock() - start < turn.jitNs) player.play();
    return player.overhead();
  }

  function takeSample(cost: number): number {
    if (rewarming && (turn.interleaved || samples === 0)) player.warm(rewarming);
    let elapsed = 0;
    let done = 0;
    const play = (): void => {
      const start = clock();
      do {
        const time = player.play();
        // The overhead is an estimate, and is never allowed to make a batch look free.
        elapsed += Math.max(time - cost, time / 2);
        done += operations;
      } while (done < Math.max(span, rewarming / 2) || clock() - start < SAMPLE_NS);
    };
    if (turn.watch) disturbed += Number(turn.watch(play));
    else play();
    samples++;
    return elapsed / done;
  }

  function next(_turn: unknown): number {
    return turn.attend(() => {
      if (overhead !== undefined) return takeSample(overhead);
      overhead = warmUp();
      return 0;
    });
  }

  const stats = await measure(
    function* () {
      yield { 0: async () => {}, manual: next };
    },
    {
      now: clock,
      gc: false,
      warmup_samples: 0,
      min_samples: isLong ? 1 : 3,
      min_cpu_time: turn.budgetNs,
      samples_threshold: Number.MAX_SAFE_INTEGER,
    },
  );
  return { nsPerOp: span ? stats.avg : median(stats.samples), samples, disturbed: turn.watch ? disturbed : null };
}
