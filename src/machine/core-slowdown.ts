import { setTimeout } from 'node:timers/promises';
import { quantile } from 'simple-statistics';
import { tidy } from '../analysis/statistics/estimate.ts';
import { range } from '../common/collections.ts';
import { KiB } from '../common/units.ts';
import type { Machine } from '../results/machine-schema.ts';
import type { Workspace } from '../shared-memory.ts';
import type { Assignment } from '../tables/concurrent/protocol.ts';
import type { ThreadTeam } from '../tables/concurrent/team.ts';
import { pin } from './cores.ts';
import { MACHINE_MODULE } from './probe-module.ts';

/** About a third of a millisecond, which is short enough to fit between a busy neighbour's time slices. */
const OPERATIONS = 2 ** 18;
const TRIES = 24;
/** Cores that are not separate slow each other in every try, and a busy neighbour only in some. */
const QUANTILE = 0.25;
/** Another program's burst of work can outlast all the tries, so a slowdown is measured again a little later. */
const REPEAT = { above: 1.1, times: 4, afterMs: 120 };
const BYTES = 4 * KiB;

/**
 * Measures whether cores are as separate as the system says. A loop that keeps a core's arithmetic units busy runs on each core alone,
 * and then on all at once. Two threads of one core, or two virtual cores on one real one, slow each other down.
 *
 * Other guests slow a core for milliseconds at a time, whatever runs here. So each try compares the time of all at once with the
 * slowest of the times alone just before it. The calling thread must be the one that is pinned to the first of `cores`.
 */
export async function measureCoreSlowdown(
  team: ThreadTeam,
  workspace: Workspace,
  cores: readonly number[],
): Promise<Machine['coreSlowdown']> {
  const words = workspace.reserve(BYTES);
  const loop: Assignment = {
    module: MACHINE_MODULE,
    untimed: [],
    timed: ['gather', words, BYTES / 4 - 1, 0, OPERATIONS],
  };
  function timeAlone(core: number): number {
    pin([core]);
    return team.run([loop]).ns;
  }
  function tryOnce(): number {
    // Backwards, so that this thread ends on its own core.
    const alone = Math.max(...cores.toReversed().map(timeAlone));
    return team.run(cores.map(() => loop)).ns / alone;
  }
  const measure = (): number => quantile(range(TRIES).map(tryOnce), QUANTILE);
  let ratio = measure();
  for (let repeat = 0; repeat < REPEAT.times && ratio > REPEAT.above; repeat++) {
    await setTimeout(REPEAT.afterMs);
    ratio = Math.min(ratio, measure());
  }
  return { cores: cores.length, ratio: tidy(ratio) };
}
