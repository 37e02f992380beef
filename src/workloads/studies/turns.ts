import { median } from '../../analysis/statistics/estimate.ts';
import { range } from '../../common/collections.ts';

type OneRound = { median: number; low: number; high: number; rounds: number[] };

/**
 * Samples the measurements in turns, after one warm-up each. Each one's median is returned as one round, which the coordinator merges with the other rounds.
 */
export function inTurns(measurements: (() => number)[], samples = 3): OneRound[] {
  const turns = range(samples + 1).map(() => measurements.map((measure) => measure()));
  return measurements.map((_, index) => {
    const typical = median(turns.slice(1).map((turn) => turn[index] ?? Number.NaN));
    return { median: typical, low: typical, high: typical, rounds: [typical] };
  });
}
