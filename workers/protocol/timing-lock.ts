import { type Clock, realClock } from '../../src/common/node/clock.ts';

/** Workers at work, or ALONE while one of them has the machine to itself. */
const HOLDERS = 0;
/** Workers waiting to time alone. New work waits behind them, so they do not starve. */
const WAITING = 1;
const ALONE = -1;

/**
 * A readers-writer lock on the machine. A worker holds it shared to prepare, and to time tables that fit in its core's own
 * caches. It holds it exclusively to time any others, and the other workers then sleep.
 */
export class TimingLock {
  readonly #cells: Int32Array;
  readonly #workers: number;
  /** The section that this worker is in: when it began, and how many workers it has the machine with. */
  #section: { start: number; sharers: number; isShared: boolean } | undefined;
  #pausedNs = 0;
  #endedSeconds = 0;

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

  /** A clock that stands still while this worker gives way to another. */
  readonly clock: Clock = () => realClock() - this.#pausedNs;

  /** This worker's share of the round so far. Work beside other workers counts by their number. */
  get seconds(): number {
    const section = this.#section;
    return this.#endedSeconds + (section ? (this.clock() - section.start) / 1e9 / section.sharers : 0);
  }

  #endSection(): void {
    this.#endedSeconds = this.seconds;
    this.#section = undefined;
  }

  leave(): void {
    Atomics.sub(this.#cells, HOLDERS, 1);
    Atomics.notify(this.#cells, HOLDERS);
  }

  #enter(): void {
    const cells = this.#cells;
    for (let waiting = Atomics.load(cells, WAITING); waiting > 0; waiting = Atomics.load(cells, WAITING)) {
      Atomics.wait(cells, WAITING, waiting);
    }
    for (;;) {
      const holders = Atomics.load(cells, HOLDERS);
      if (holders === ALONE) Atomics.wait(cells, HOLDERS, ALONE);
      else if (Atomics.compareExchange(cells, HOLDERS, holders, holders + 1) === holders) return;
    }
  }

  /** True when this worker's shared work is keeping another from timing alone. */
  get isInTheWay(): boolean {
    return Boolean(this.#section?.isShared) && Atomics.load(this.#cells, WAITING) > 0;
  }

  /** Sleeps in the middle of shared work, until no worker waits to time alone. */
  giveWay(): void {
    const start = realClock();
    this.leave();
    this.#enter();
    this.#pausedNs += realClock() - start;
  }

  async shared<Value>(work: () => Value | Promise<Value>): Promise<Value> {
    this.#enter();
    this.#section = { start: this.clock(), sharers: this.#workers, isShared: true };
    try {
      return await work();
    } finally {
      this.#endSection();
      this.leave();
    }
  }

  async exclusive<Value>(work: () => Value | Promise<Value>): Promise<Value> {
    const cells = this.#cells;
    Atomics.add(cells, WAITING, 1);
    for (;;) {
      const holders = Atomics.compareExchange(cells, HOLDERS, 0, ALONE);
      if (holders === 0) break;
      Atomics.wait(cells, HOLDERS, holders);
    }
    this.#section = { start: this.clock(), sharers: 1, isShared: false };
    try {
      return await work();
    } finally {
      this.#endSection();
      Atomics.store(cells, HOLDERS, 0);
      Atomics.sub(cells, WAITING, 1);
      Atomics.notify(cells, HOLDERS);
      Atomics.notify(cells, WAITING);
    }
  }
}
