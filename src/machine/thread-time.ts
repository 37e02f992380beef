// The time that the system took from the calling thread, which is the evidence that a timing was disturbed.
import { realClock } from '../system/clock.ts';
import { libc } from './libc.ts';

const CLOCK_THREAD_CPUTIME_ID = 3;
const RUSAGE_THREAD = 1;
/** Where `struct rusage` has ru_nvcsw, in 64-bit words. */
const VOLUNTARY_SWITCHES = 16;
const RUSAGE_WORDS = 18;

/** Runs `work`, and gives the nanoseconds for which the thread was kept from running. */
export type Watch = (work: () => void) => number;

/** Undefined where the system does not tell: without koffi, and anywhere but on 64-bit Linux. */
export function lostTimeWatch(): Watch | undefined {
  const calls = libc();
  if (typeof calls === 'string' || !process.arch.endsWith('64')) return undefined;
  const { readClock, readUsage } = calls;
  const words = new BigInt64Array(RUSAGE_WORDS);
  function runningNs(): number {
    readClock(CLOCK_THREAD_CPUTIME_ID, words);
    return 1e9 * Number(words[0]) + Number(words[1]);
  }
  function sleeps(): number {
    readUsage(RUSAGE_THREAD, words);
    return Number(words[VOLUNTARY_SWITCHES]);
  }
  return (work) => {
    const [slept, ran, start] = [sleeps(), runningNs(), realClock()];
    work();
    const lost = realClock() - start - (runningNs() - ran);
    // A thread that went to sleep did so for the table: for a lock, a collector or a file. That wait is the table's cost.
    return sleeps() > slept ? 0 : Math.max(lost, 0);
  };
}
