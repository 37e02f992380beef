/** Reads nanoseconds. Tests script it. */
export type Clock = () => number;

export const realClock: Clock = () => performance.now() * 1e6;

export function nanosecondsOf(work: () => unknown): number {
  const start = realClock();
  work();
  return realClock() - start;
}
