/** Workers at work, or TIMING while one of them has the machine to itself. */
const HOLDERS = 0;
/** Workers waiting to time. New work waits behind them, so they do not starve. */
const WAITING = 1;
const TIMING = -1;

/**
 * Keeps the other workers asleep while one is timing. No two timings overlap, however small their
 * tables: the query list streams through the shared cache, and a virtual machine's "separate
 * cores" may be two threads of one.
 */
export class TimingLock {
  readonly #cells: Int32Array;
  readonly #workers: number;
  /** This worker's share of the round so far. Work beside other workers counts by their number. */
  seconds = 0;

  constructor(buffer: SharedArrayBuffer, workers = 1) {
    this.#workers = workers;
    this.#cells = new Int32Array(buffer);
  }

  /** A lock that each of `workers` holds until it has started and called `leave`. */
  static buffer(workers: number): SharedArrayBuffer {
    const buffer = new SharedArrayBuffer(8);
    new Int32Array(buffer)[HOLDERS] = workers;
    return buffer;
  }

  leave(): void {
    Atomics.sub(this.#cells, HOLDERS, 1);
    Atomics.notify(this.#cells, HOLDERS);
  }

  /** Untimed work, beside other workers' untimed work. */
  async shared<Value>(work: () => Value | Promise<Value>): Promise<Value> {
    const cells = this.#cells;
    for (let waiting = Atomics.load(cells, WAITING); waiting > 0; waiting = Atomics.load(cells, WAITING)) {
      Atomics.wait(cells, WAITING, waiting);
    }
    for (;;) {
      const holders = Atomics.load(cells, HOLDERS);
      if (holders === TIMING) Atomics.wait(cells, HOLDERS, TIMING);
      else if (Atomics.compareExchange(cells, HOLDERS, holders, holders + 1) === holders) break;
    }
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.seconds += (performance.now() - start) / 1000 / this.#workers;
      this.leave();
    }
  }

  async exclusive<Value>(work: () => Value | Promise<Value>): Promise<Value> {
    const cells = this.#cells;
    Atomics.add(cells, WAITING, 1);
    for (;;) {
      const holders = Atomics.compareExchange(cells, HOLDERS, 0, TIMING);
      if (holders === 0) break;
      Atomics.wait(cells, HOLDERS, holders);
    }
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.seconds += (performance.now() - start) / 1000;
      Atomics.store(cells, HOLDERS, 0);
      Atomics.sub(cells, WAITING, 1);
      Atomics.notify(cells, HOLDERS);
      Atomics.notify(cells, WAITING);
    }
  }
}
