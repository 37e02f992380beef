// The processor's and the system's events, per operation.

import { measureNanoseconds } from '../../src/common/node/clock.ts';
import { Counters, type EventCounts } from '../../src/machine/counters.ts';
import type { EventName } from '../../src/machine/perf-events.ts';
import { EVENT_GROUPS } from '../../src/machine/perf-events.ts';
import type { BatchTimer, Meter } from './batch-timer.ts';

/** How long each group of events is counted for. */
const COUNTED_NS = 1e6;

export class Events {
  readonly #groups: Counters[];

  /** For a thread that stays on this CPU. */
  constructor(cpu: number) {
    this.#groups = EVENT_GROUPS.map((names) => new Counters(names, cpu));
  }

  /** Reasons by event. */
  missing(): Record<string, string> {
    return Object.fromEntries(this.#groups.flatMap(({ missing }) => [...missing]));
  }

  /** Counts events during a batch that is too long for the system calls to matter. */
  meter(operations: number, onCounts: (counts: EventCounts) => void): Meter | undefined {
    const groups = this.#groups;
    if (groups.every(({ isEmpty }) => isEmpty)) return undefined;
    return {
      start() {
        for (const group of groups) group.start();
      },
      stop() {
        for (const group of groups) group.stop();
        const counts = groups.flatMap((group) => Object.entries(group.read()));
        onCounts(Object.fromEntries(counts.map(([name, count]) => [name, count && count / operations])));
      },
    };
  }

  /** Each group has batches of its own, so none has to share the processor's counters. They cover at least `span` operations. */
  perOperation(timer: BatchTimer, span = 0): EventCounts | null {
    if (this.#groups.every(({ isEmpty }) => isEmpty)) return null;
    return Object.assign(
      {},
      ...this.#groups.map((group) => (group.isEmpty ? group.read() : countBatches(group, timer, span))),
    );
  }
}

/**
 * Counts events during the timed call alone, less what starting and stopping count by themselves. These batches
 * are not samples, because a system call next to a timed one can flush the TLB.
 */
function countBatches(counters: Counters, timer: BatchTimer, span: number): EventCounts {
  const { operations } = timer.workload;
  let batches = 0;
  for (let spent = 0; spent < COUNTED_NS || batches * operations < span; batches++)
    spent += measureNanoseconds(() => timer.runBatch(counters));
  const counts = counters.read();
  for (let batch = 0; batch < batches; batch++) {
    counters.start();
    counters.stop();
  }
  const idle = counters.read();
  return Object.fromEntries(
    Object.entries(counts).map(([name, count]) => [
      name,
      count && Math.max(count - (idle[name as EventName] ?? 0), 0) / (batches * operations),
    ]),
  );
}
