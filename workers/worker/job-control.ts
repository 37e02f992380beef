// How a running job answers to the watchdog, to the run's deadline and to the other workers.
import { systemSeconds } from '../../src/common/node/clock.ts';
import type { TimingLock } from '../protocol/timing-lock.ts';

/** Ends a job when the run's time is spent. It is no fault of a table's, and the job then has no results. */
export class OutOfTime extends Error {}

/** Marks which part of the job is running, or none, for the round process's watchdog. */
export type Mark = (part: number | null) => void;

export interface JobControl {
  mark: Mark;
  /**
   * Called between any two steps of a job that are not timed together. It throws OutOfTime after the deadline, and
   * sleeps while another worker times alone. A table that hangs never gets here, so its timeout still fails it.
   */
  checkpoint(): void;
}

/** `running` holds 1 + the part that is running, or 0. */
export function controlJob(running: Int32Array, lock: TimingLock, deadline: number): JobControl {
  return {
    mark: (part) => Atomics.store(running, 0, part === null ? 0 : part + 1),
    checkpoint() {
      if (systemSeconds() > deadline) throw new OutOfTime();
      if (!lock.isInTheWay) return;
      // The time asleep must not count towards a table's timeout.
      const mark = Atomics.exchange(running, 0, 0);
      lock.giveWay();
      Atomics.store(running, 0, mark);
    },
  };
}
