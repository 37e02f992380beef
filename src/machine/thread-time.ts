// The time that the system took from the calling thread, which is the evidence that a timing was disturbed.
import { range } from '../common/collections.ts';
import { type Clock, realClock } from '../common/node/clock.ts';
import { libc } from './libc.ts';

const CLOCK_THREAD_CPUTIME_ID = 3;
const RUSAGE_THREAD = 1;
/** Where `struct rusage` has ru_nvcsw, in 64-bit words. */
const VOLUNTARY_SWITCHES = 16;
const RUSAGE_WORDS = 18;
/** A thread's clock is tried on several spins, each far shorter than a turn and than any system's tick. */
const TRIAL = { spins: 8, ns: 20_000 };

/** Runs `work`, and gives the nanoseconds for which the thread was kept from running. */
export type Watch = (work: () => void) => number;

export interface ThreadClocks {
  wall: Clock;
  /** The time for which this thread has run. */
  running: Clock;
  /** How often it has gone to sleep. */
  sleeps(): number;
}

function systemClocks(): ThreadClocks | string {
  const calls = libc();
  if (typeof calls === 'string') return calls;
  if (!process.arch.endsWith('64')) return 'it needs a 64-bit system';
  const words = new BigInt64Array(RUSAGE_WORDS);
  return {
    wall: realClock,
    running() {
      calls.readClock(CLOCK_THREAD_CPUTIME_ID, words);
      return 1e9 * Number(words[0]) + Number(words[1]);
    },
    sleeps() {
      calls.readUsage(RUSAGE_THREAD, words);
      return Number(words[VOLUNTARY_SWITCHES]);
    },
  };
}

/** Under gVisor, for one, a thread's clock stands still between ticks. Most turns would then seem to have lost all their time. */
function movesByTicks({ wall, running }: ThreadClocks): boolean {
  const standstills = range(TRIAL.spins).filter(() => {
    const before = running();
    const end = wall() + TRIAL.ns;
    while (wall() < end);
    return running() === before;
  });
  return standstills.length >= TRIAL.spins / 2;
}

/** Returns the watch, or the reason that this system cannot show lost time. */
export function lostTimeWatch(clocks: ThreadClocks | string = systemClocks()): Watch | string {
  if (typeof clocks === 'string') return clocks;
  if (movesByTicks(clocks)) return "a thread's clock moves only by ticks here";
  const { wall, running, sleeps } = clocks;
  return (work) => {
    const slept = sleeps();
    const ran = running();
    const start = wall();
    work();
    const lost = wall() - start - (running() - ran);
    // A thread that went to sleep did so for the table: for a lock, a collector or a file. That wait is the table's cost.
    return sleeps() > slept ? 0 : Math.max(lost, 0);
  };
}
