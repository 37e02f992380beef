// Kernels against their C twins and the peers, round by round.
import { groupBy } from '../collections.ts';
import type { CaseResult, Estimate, MeasuredCase } from '../results/schema.ts';
import { estimate } from './estimate.ts';
import { geometricMean, racesOf } from './ranking.ts';

const PEERS = ['boost', 'absl', 'std', 'js-map'];

export interface Match {
  kernel: MeasuredCase;
  rival: MeasuredCase;
  /** The kernel's time over the rival's. */
  ratio: Estimate;
}

export interface Rivalry {
  name: string;
  matches: Match[];
  /** How many of the matches are in `mean`, `worst` and `bytes`. */
  counted: number;
  mean: number;
  worst: number;
  /** The kernel's bytes over the rival's, as a geometric mean. */
  bytes: number | null;
}

function areRivals(kernel: MeasuredCase, rival: MeasuredCase): boolean {
  if (rival.table.startsWith('c-')) return rival.table === `c-${kernel.table}` && rival.hash === kernel.hash;
  return PEERS.includes(rival.table) && !PEERS.includes(kernel.table) && !kernel.table.startsWith('c-');
}

export function rivalries(cases: readonly CaseResult[]): Rivalry[] {
  const matches = racesOf(cases).flatMap(({ ranked }) =>
    ranked.flatMap((kernel) =>
      ranked
        .filter((rival) => areRivals(kernel, rival))
        .map((rival) => ({
          kernel,
          rival,
          ratio: estimate(
            kernel.rounds.slice(0, rival.rounds.length).map((ns, round) => ns / (rival.rounds[round] ?? ns)),
          ),
        })),
    ),
  );
  const groups = [...groupBy(matches, ({ kernel, rival }) => `${kernel.table} / ${rival.table}`)].map(([name, own]) => {
    // chain is a latency, which no batching helps; it is shown, and kept out of the means.
    const counted = own.some(({ kernel }) => kernel.workload !== 'chain')
      ? own.filter(({ kernel }) => kernel.workload !== 'chain')
      : own;
    const ratios = counted.map(({ ratio }) => ratio.median);
    const sizes = counted.flatMap(({ kernel, rival }) =>
      kernel.bytes && rival.bytes ? kernel.bytes / rival.bytes : [],
    );
    return {
      name,
      matches: own,
      counted: counted.length,
      mean: geometricMean(ratios),
      worst: Math.max(...ratios),
      bytes: sizes.length > 0 ? geometricMean(sizes) : null,
    };
  });
  // The strongest peer comes first, and is the one that the findings quote.
  const kind = ({ name }: Rivalry): number => (name.startsWith('tuned / ') ? 0 : name.includes(' / c-') ? 1 : 2);
  const strength = ({ name }: Rivalry): number => PEERS.findIndex((peer) => name.endsWith(` / ${peer}`));
  return groups.sort((left, right) => kind(left) - kind(right) || strength(left) - strength(right));
}
