import { type Clock, realClock } from '../../src/common/node/clock.ts';
import type { Case } from '../../src/plan/case.ts';
import type { TableInstance } from '../../src/tables/instance.ts';
import { type PreparedWorkload, verify } from '../../src/workloads/workload.ts';
import { type Pause, withFreshKeys } from './pieces.ts';
import { underPressure } from './pressure.ts';

/** Something read just before and just after the clock: counters of probes, or of the processor's events. */
export interface Meter {
  start(): void;
  stop(): void;
}

/** What a real program does to a table. */
export type Conditions = Pick<Case, 'freshMemory' | 'freshKeys' | 'pressure'>;

export interface TimerChoice extends Conditions {
  clock?: Clock;
  /** The next batch's number. Timers on one table share it, so that none repeats what another has just brought into the caches. */
  cursor?: { batch: number };
  /** Called before each batch. */
  beforeEach?(): void;
}

/** Takes one table through a workload, and verifies every batch. */
export class BatchTimer {
  readonly table: TableInstance;
  readonly workload: PreparedWorkload;
  readonly conditions: Conditions;
  readonly #clock: Clock;
  readonly #cursor: { batch: number };
  readonly #beforeEach: TimerChoice['beforeEach'];
  /** The table as a rehearsal sees it: with the timed call's kind of keys, and no cache pressure. */
  readonly #rehearsed: TableInstance;
  /** The table as the timed call sees it. */
  readonly #timed: TableInstance;
  /** What the last batch spent in pauses, and how many it had. */
  #pausedNs = 0;
  #pauses = 0;
  /** The meter that `runBatch` uses when it is given none. */
  meter: Meter | undefined;

  constructor(table: TableInstance, workload: PreparedWorkload, choice: TimerChoice = {}) {
    const { clock = realClock, cursor = { batch: 0 }, beforeEach, ...conditions } = choice;
    this.table = table;
    this.workload = workload;
    this.conditions = conditions;
    this.#clock = clock;
    this.#cursor = cursor;
    this.#beforeEach = beforeEach;
    const { freshKeys, pressure } = conditions;
    this.#rehearsed = freshKeys ? withFreshKeys(table, this.#pause) : table;
    this.#timed = pressure ? underPressure(this.#rehearsed, pressure, this.#pause) : this.#rehearsed;
  }

  readonly #pause: Pause = (work) => {
    const start = this.#clock();
    const value = work();
    this.#pauses++;
    this.#pausedNs += this.#clock() - start;
    return value;
  };

  /** True when its batches have pauses, whose work a meter would count with the table's. */
  get hasPauses(): boolean {
    return this.#timed !== this.table;
  }

  /** The calls into the table that the last batch made, each of which costs `overhead`. */
  get calls(): number {
    return Math.max(this.#pauses, 1);
  }

  /** Runs the next batch, and returns the nanoseconds between the two readings of the clock. */
  runBatch(meter: Meter | undefined = this.meter, timed: TableInstance = this.#timed): number {
    const { table, workload } = this;
    this.#beforeEach?.();
    const batch = this.#cursor.batch++;
    if (this.conditions.freshMemory) table.release?.();
    workload.beforeBatch?.(table, batch);
    this.#pausedNs = 0;
    this.#pauses = 0;

    meter?.start();
    const start = this.#clock();
    const checksum = workload.run(timed, batch);
    const end = this.#clock();
    meter?.stop();

    const elapsed = table.lastCallNs?.() ?? end - start - this.#pausedNs;
    if (workload.dependsOnOrder) return elapsed;
    verify("a sample's checksum", checksum, workload.expected(batch, table.isSet));
    verify("the table's size", table.size(), workload.sizeAfter);
    return elapsed;
  }

  /** Goes back, so that the last `batches` batches are the next to run. */
  rewind(batches: number): void {
    this.#cursor.batch -= batches;
  }

  /** Touches the memory that the next batch does, as quickly as the workload allows, and with no cache pressure. */
  rehearse(): void {
    const { workload } = this;
    if (workload.rehearse) workload.rehearse(this.#rehearsed, this.#cursor.batch++);
    else this.runBatch(this.meter, this.#rehearsed);
  }

  /** Makes the next batch's changes in a quicker way than the timed one. Returns false, and does nothing, if the table has none. */
  age(): boolean {
    const { table, workload } = this;
    if (!workload.age || !table.fetch) return false;
    this.#beforeEach?.();
    workload.age(table, this.#cursor.batch++);
    return true;
  }

  /** What the clock and a call cost with no keys at all. It matters when a batch is one small table. */
  overhead(): number {
    if (this.table.lastCallNs) return 0;
    const none = { block: { address: 0, count: 0 }, from: 0, count: 0 };
    const { idle } = this.workload;
    let min = Number.POSITIVE_INFINITY;
    for (let i = 0; i < 64; i++) {
      const start = this.#clock();
      if (idle) idle(this.table);
      else this.table.find(none);
      min = Math.min(min, this.#clock() - start);
    }
    return min;
  }

  audit(): void {
    this.workload.audit?.(this.table, this.#cursor.batch - 1);
  }
}
