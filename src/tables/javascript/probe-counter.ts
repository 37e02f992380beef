// Counts the probes of a JavaScript table by operation, as hashbench_session.h does for a C table.
import { HISTOGRAM_BINS, type ProbeCounter, type ProbeCounts } from '../probe-counts.ts';
import { TableRefusal } from '../wasm/refusal.ts';
import type { MapLike, SetLike } from './definition.ts';
import { tally } from './probe.ts';

const OVER_BUDGET = 4;

const noCounts = (): ProbeCounts => ({
  probes: 0,
  lines: 0,
  operations: 0,
  max: 0,
  histogram: new Array(HISTOGRAM_BINS).fill(0),
});

type Key = Parameters<MapLike['get']>[0];

export class JavascriptProbeCounter implements ProbeCounter {
  #counts = noCounts();
  #budget = Number.POSITIVE_INFINITY;

  clear(budget: number): void {
    this.#counts = noCounts();
    this.#budget = budget;
    tally.probes = 0;
  }

  read(): ProbeCounts {
    return structuredClone(this.#counts);
  }

  /** Books the probes since the last operation, and passes on the operation's answer. */
  #endOperation<Answer>(answer: Answer): Answer {
    const counts = this.#counts;
    const { probes } = tally;
    const bin = Math.min(probes, HISTOGRAM_BINS - 1);
    tally.probes = 0;
    counts.probes += probes;
    counts.operations++;
    counts.max = Math.max(counts.max, probes);
    counts.histogram[bin] = (counts.histogram[bin] ?? 0) + 1;
    if (counts.probes > this.#budget) throw new TableRefusal(OVER_BUDGET);
    return answer;
  }

  /** Stands for whichever map or set `current` returns, and ends an operation after each call that takes a key. */
  watch(current: () => MapLike): MapLike & SetLike {
    const asSet = (): SetLike => current() as unknown as SetLike;
    return {
      get: (key: Key) => this.#endOperation(current().get(key)),
      set: (key: Key, value: number | bigint) => this.#endOperation(current().set(key, value)),
      delete: (key: Key) => this.#endOperation(current().delete(key)),
      has: (key: Key) => this.#endOperation(asSet().has(key)),
      add: (key: Key) => this.#endOperation(asSet().add(key)),
      reserve: (entries: number) => current().reserve?.(entries),
      [Symbol.iterator]: () => (current() as Iterable<never>)[Symbol.iterator](),
      get size() {
        return current().size;
      },
    };
  }
}
