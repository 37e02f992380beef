// Kernels against their C twins and the peers, round by round.
import { groupBy } from '../common/collections.ts';
import type { CaseResult, Estimate, MeasuredCase } from '../results/schema.ts';
import { estimate } from './estimate.ts';
import { geometricMean, rankingsOf } from './ranking.ts';

const PEERS = ['boost', 'absl', 'std', 'js-map'];

export interface PeerRatio {
  kernel: MeasuredCase;
  peer: MeasuredCase;
  /** The kernel's time over the peer's. */
  ratio: Estimate;
}

export interface PeerSummary {
  name: string;
  matches: PeerRatio[];
  /** How many of the matches are in `mean`, `worst` and `bytes`. */
  counted: number;
  mean: number;
  worst: number;
  /** The kernel's bytes over the peer's, as a geometric mean. */
  bytes: number | null;
}

function isPeerOf(kernel: MeasuredCase, peer: MeasuredCase): boolean {
  if (peer.table.startsWith('c-')) return peer.table === `c-${kernel.table}` && peer.hash === kernel.hash;
  return PEERS.includes(peer.table) && !PEERS.includes(kernel.table) && !kernel.table.startsWith('c-');
}

export function peerSummaries(cases: readonly CaseResult[]): PeerSummary[] {
  const matches = rankingsOf(cases).flatMap(({ ranked }) =>
    ranked.flatMap((kernel) =>
      ranked
        .filter((peer) => isPeerOf(kernel, peer))
        .map((peer) => ({
          kernel,
          peer,
          ratio: estimate(
            kernel.rounds.slice(0, peer.rounds.length).map((ns, round) => ns / (peer.rounds[round] ?? ns)),
          ),
        })),
    ),
  );
  const groups = [...groupBy(matches, ({ kernel, peer }) => `${kernel.table} / ${peer.table}`)].map(([name, own]) => {
    // chain is a latency, which no batching helps; it is shown, and kept out of the means.
    const counted = own.some(({ kernel }) => kernel.workload !== 'chain')
      ? own.filter(({ kernel }) => kernel.workload !== 'chain')
      : own;
    const ratios = counted.map(({ ratio }) => ratio.median);
    const sizes = counted.flatMap(({ kernel, peer }) => (kernel.bytes && peer.bytes ? kernel.bytes / peer.bytes : []));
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
  const kind = ({ name }: PeerSummary): number => (name.startsWith('tuned / ') ? 0 : name.includes(' / c-') ? 1 : 2);
  const strength = ({ name }: PeerSummary): number => PEERS.findIndex((peer) => name.endsWith(` / ${peer}`));
  return groups.sort((left, right) => kind(left) - kind(right) || strength(left) - strength(right));
}
