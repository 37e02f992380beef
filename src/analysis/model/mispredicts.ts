import { sumOf } from '../../common/collections.ts';

/**
 * Mispredicted branches an operation, from how many probes each took. After every probe the search stops or goes
 * on, at random. A two-bit counter guesses a branch that is taken with probability p wrongly pq / (1 - 2pq) of the time.
 */
export function estimateMispredicts(histogram: readonly number[]): number {
  const operations = sumOf(histogram, Number);
  let going = operations;
  let wrong = 0;
  for (const [probes, stopping] of histogram.entries()) {
    const both = going > 0 ? (stopping / going) * (1 - stopping / going) : 0;
    // The 64th bin holds all longer searches, and each ends unforeseen.
    wrong += probes === 63 ? stopping : (going * both) / (1 - 2 * both);
    going -= stopping;
  }
  return operations > 0 ? wrong / operations : 0;
}
