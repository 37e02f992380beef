// The figures in tables of cases, for the terminal and the page alike.

import type { PeerSummary } from '../analysis/summary/peers.ts';
import { ownLoad } from '../analysis/summary/subject.ts';
import { formatRatio } from '../common/units.ts';
import { bytesPerEntry } from '../results/cases.ts';
import type { CaseResult } from '../results/schema.ts';
import { describeTimes } from './wording/words.ts';

/** By the headings of their columns. */
export const CASE_FIGURES = {
  probes: (item) => item.probes?.mean,
  textbook: (item) => item.probes?.expected,
  'max probes': (item) => item.probes?.max,
  lines: (item) => item.lines?.mean,
  load: ownLoad,
  'B/entry': (item) => bytesPerEntry(item),
  allocations: (item) => item.allocations,
  'longest pause, µs': ({ longestPauseNs }) => longestPauseNs && longestPauseNs / 1000,
  'simulated instructions': (item) => item.simulated?.instructions,
} satisfies Record<string, (item: CaseResult) => number | null | undefined>;

export const PEER_HEAD = ['Table / peer', 'Cases', 'Time, geometric mean', 'Worst', 'Bytes'];

export function peerRow({ name, counted, mean, worst, bytes }: PeerSummary): string[] {
  return [name, String(counted), describeTimes(mean), `${formatRatio(worst)}x`, bytes ? `${formatRatio(bytes)}x` : '-'];
}
