/** Returns the time in nanoseconds. Tests replace it with a fake clock. */
export type Clock = () => number;

export const realClock: Clock = () => performance.now() * 1e6;

export function measureNanoseconds(work: () => unknown, clock: Clock = realClock): number {
  const start = clock();
  work();
  return clock() - start;
}

/** Seconds on a clock that all the processes and threads of a machine share, for deadlines. */
export const systemSeconds = (): number => Number(process.hrtime.bigint()) / 1e9;
