import type { Workspace } from '../shared-memory.ts';

/** The layout of src/tables/kernels/counting.ts and native/hashbench.h: four sums, then the histogram, all doubles. */
export const HISTOGRAM_BINS = 64;
const DOUBLES = 4 + HISTOGRAM_BINS;

export interface ProbeCounts {
  probes: number;
  lines: number;
  operations: number;
  max: number;
  /** Operations by their number of probes. The last bin holds all longer ones too. */
  histogram: number[];
}

export interface ProbeCounter {
  /** Starts again. The table refuses to go on after `budget` probes. */
  clear(budget: number, withLines?: boolean): void;
  read(): ProbeCounts;
}

export function reserveProbeCounts(workspace: Workspace): { address: number; read(): ProbeCounts } {
  const address = workspace.reserve(8 * DOUBLES);
  const doubles = workspace.doubles(address, DOUBLES);
  return {
    address,
    read() {
      const [probes = 0, lines = 0, operations = 0, max = 0, ...histogram] = doubles;
      return { probes, lines, operations, max, histogram };
    },
  };
}

export function addCounts(left: ProbeCounts, right: ProbeCounts): ProbeCounts {
  return {
    probes: left.probes + right.probes,
    lines: left.lines + right.lines,
    operations: left.operations + right.operations,
    max: Math.max(left.max, right.max),
    histogram: left.histogram.map((count, bin) => count + (right.histogram[bin] ?? 0)),
  };
}
