// A worker's two uses for counters: events per operation, and noticing a disturbed sample.

import { Counters, EVENT_NAMES, type EventCounts } from '../../machine/counters.ts';
import { nanosecondsOf } from '../../system/clock.ts';
import type { BatchTimer, Meter } from './batch-timer.ts';

/** Enough for multiplexed counters to get a turn each. */
const COUNTED_NS = 1e6;
const MULTIPLEXED_NS = 12e6;

export class Events {
  readonly #all = new Counters(EVENT_NAMES);
  readonly #scheduling = new Counters(['taskClockNs', 'contextSwitches']);

  /** Reasons by event. */
  missing(): Record<string, string> {
    return Object.fromEntries(this.#all.missing);
  }

  /** True if the thread was switched out during the sample. Where switches are hidden, lost time shows them. */
  readonly watch = this.#scheduling.isEmpty
    ? undefined
    : (sample: () => void): boolean => {
        this.#scheduling.start();
        const wall = nanosecondsOf(sample);
        this.#scheduling.stop();
        const { contextSwitches, taskClockNs } = this.#scheduling.read();
        return (contextSwitches ?? 0) > 0 || (taskClockNs ?? wall) < 0.95 * wall;
      };

  /** Counts events during a batch that is too long for the system calls to matter. */
  meter(operations: number, onCounts: (counts: EventCounts) => void): Meter | undefined {
    const counters = this.#all;
    if (counters.isEmpty) return undefined;
    return {
      start: () => counters.start(),
      stop() {
        counters.stop();
        onCounts(
          Object.fromEntries(
            Object.entries(counters.read()).map(([name, count]) => [name, count && count / operations]),
          ),
        );
      },
    };
  }

  /**
   * Counts events during the timed call alone, less what starting and stopping count by themselves. It has
   * batches of its own, because a system call next to a timed one can flush the TLB.
   */
  perOperation(timer: BatchTimer): EventCounts | null {
    const counters = this.#all;
    if (counters.isEmpty) return null;
    const { operations, span = 0 } = timer.workload;
    const wanted = counters.missing.has('cycles') ? COUNTED_NS : MULTIPLEXED_NS;
    let batches = 0;
    for (let spent = 0; spent < wanted || batches * operations < span; batches++)
      spent += nanosecondsOf(() => timer.runBatch(counters));
    const counts = counters.read();
    for (let batch = 0; batch < batches; batch++) {
      counters.start();
      counters.stop();
    }
    const idle = counters.read();
    for (const name of EVENT_NAMES) {
      const count = counts[name];
      if (typeof count === 'number') counts[name] = Math.max(count - (idle[name] ?? 0), 0) / (batches * operations);
    }
    return counts;
  }
}
