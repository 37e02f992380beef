// Kernels against their C twins and the peers, round by round.

import { at, groupBy } from '../../common/collections.ts';
import { OWN_HASH, traitsOf } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { compareAllPairs, type Ratio, sharedRounds } from '../statistics/comparisons.ts';
import { geometricMean } from '../statistics/estimate.ts';
import { judgeAll } from '../statistics/verdict.ts';
import { combinedRounds, rankGroups } from './ranking.ts';
import { byMerit, isOwnTable } from './subject.ts';

export interface PeerRatio {
  kernel: MeasuredCase;
  peer: MeasuredCase;
  /** The kernel's time over the peer's. */
  ratio: Ratio;
}

export interface PeerSummary {
  name: string;
  /** False for the many pairs of a slower kernel and another project's table, which nobody would choose between. */
  isNotable: boolean;
  matches: PeerRatio[];
  /** How many of the matches are in `mean`, `worst` and `bytes`. */
  counted: number;
  /** The geometric mean of the ratios, taken round by round. */
  mean: Ratio;
  worst: number;
  /** The kernel's bytes over the peer's, as a geometric mean. */
  bytes: number | null;
}

function isPeerOf(result: Result, kernel: MeasuredCase, peer: MeasuredCase): boolean {
  const role = traitsOf(result, kernel.table)?.role;
  const other = traitsOf(result, peer.table);
  if (role === 'peer' || role === 'twin') return false;
  if (role === 'ceiling') return other?.role === 'peer' && other.rank === 0;
  if (other?.role === 'ceiling') return role === 'fastest' || kernel.hash === OWN_HASH;
  if (other?.role === 'twin') return other.twinOf === kernel.table && peer.hash === kernel.hash;
  return other?.role === 'peer';
}

function meanRatio(matches: readonly PeerRatio[], threshold: number): Ratio {
  const paired = matches.map(({ kernel, peer }) => sharedRounds(peer, kernel));
  const means = combinedRounds(paired, geometricMean);
  const [judgement] = means.base.length > 0 ? judgeAll([means], threshold) : [];
  const ratio = judgement?.ratio ?? geometricMean(matches.map((match) => match.ratio.ratio));
  return { low: null, high: null, verdict: 'inconclusive', reason: null, ...judgement, ratio };
}

export function peerSummaries(result: Result, cases: readonly CaseResult[] = result.cases): PeerSummary[] {
  const matches = rankGroups(result, cases).flatMap(({ ranked, ratio }) =>
    ranked.flatMap((kernel) =>
      ranked
        .filter((peer) => isPeerOf(result, kernel, peer))
        .map((peer) => ({ kernel, peer, ratio: ratio(kernel, peer) })),
    ),
  );
  const groups = [...groupBy(matches, ({ kernel, peer }) => `${kernel.table} / ${peer.table}`)].map(([name, own]) => {
    // chain is a latency, which no batching helps, and a size was added because two tables are level there. Both are shown, and kept out of the means.
    const typical = own.filter(({ kernel }) => !workloadTraits(kernel).isSerial && !kernel.isAdded);
    const counted = typical.length > 0 ? typical : own;
    const ratios = counted.map(({ ratio }) => ratio.ratio);
    const sizes = counted.flatMap(({ kernel, peer }) => (kernel.bytes && peer.bytes ? kernel.bytes / peer.bytes : []));
    const [{ kernel, peer }] = own;
    const roles = [kernel, peer].map((item) => traitsOf(result, item.table)?.role ?? '');
    return {
      name,
      isNotable:
        isOwnTable(result, kernel) || roles.some((role) => ['fastest', 'ceiling', 'twin', 'library'].includes(role)),
      matches: own,
      counted: counted.length,
      mean: meanRatio(counted, compareAllPairs(result).threshold),
      worst: Math.max(...ratios),
      bytes: sizes.length > 0 ? geometricMean(sizes) : null,
    };
  });
  // The findings quote the first: the user's table or else the fastest kernel, over its strongest peer.
  return byMerit(groups, ({ matches: own }) => {
    const { kernel, peer } = at(own, 0);
    const other = traitsOf(result, peer.table);
    const isOverPeer = other?.role === 'peer';
    return [
      isOwnTable(result, kernel),
      isOverPeer && (isOwnTable(result, kernel) || traitsOf(result, kernel.table)?.role === 'fastest'),
      !isOverPeer,
      -(other?.rank ?? 0),
    ];
  });
}
