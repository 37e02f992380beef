import { type Clock, realClock } from '../clock.ts';
import type { Subject } from '../tables/subject.ts';
import { type Script, verify } from '../workloads/script.ts';

/** Something read just before and just after the clock: counters of probes, or of the processor's events. */
export interface Meter {
  start(): void;
  stop(): void;
}

/** Takes one table through a script, and verifies every batch. */
export class Player {
  readonly table: Subject;
  readonly script: Script;
  readonly #clock: Clock;
  #batch = 0;
  /** Read round every batch for which `play` is given no other. */
  meter: Meter | undefined;

  constructor(table: Subject, script: Script, clock: Clock = realClock) {
    this.table = table;
    this.script = script;
    this.#clock = clock;
  }

  /** Plays the next batch, and returns the nanoseconds between the two readings of the clock. */
  play(meter: Meter | undefined = this.meter): number {
    const { table, script } = this;
    const batch = this.#batch++;
    script.stage?.(table, batch);

    meter?.start();
    const start = this.#clock();
    const checksum = script.run(table, batch);
    const end = this.#clock();
    meter?.stop();

    const elapsed = table.lastCallNs?.() ?? end - start;
    verify("a sample's checksum", checksum, script.expected(batch));
    verify("the table's size", table.size(), script.sizeAfter);
    return elapsed;
  }

  /** Touches the memory that the next batch does, as quickly as the script allows. */
  rehearse(): void {
    const { table, script } = this;
    if (script.rehearse) script.rehearse(table, this.#batch++);
    else this.play();
  }

  /** Plays, untimed, at least one batch and at least this many operations. */
  warm(operations: number): void {
    let done = 0;
    do {
      this.play();
      done += this.script.operations;
    } while (done < operations);
  }

  /** What the clock and a call cost with no keys at all. It matters when a batch is one small table. */
  overhead(): number {
    if (this.table.lastCallNs) return 0;
    const none = { block: { address: 0, count: 0 }, from: 0, count: 0 };
    let least = Number.POSITIVE_INFINITY;
    for (let i = 0; i < 64; i++) {
      const start = this.#clock();
      this.table.find(none);
      least = Math.min(least, this.#clock() - start);
    }
    return least;
  }

  audit(): void {
    this.script.audit?.(this.table, this.#batch - 1);
  }
}
