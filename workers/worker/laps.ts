import { measure } from 'mitata';
import { type Clock, realClock } from '../../src/system/clock.ts';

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
