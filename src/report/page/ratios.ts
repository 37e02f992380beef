// Kernels against their twins and peers.

import * as Plot from '@observablehq/plot';
import { type PeerRatio, type PeerSummary, peerSummaries } from '../../analysis/summary/peers.ts';
import { describeTimes } from '../../analysis/wording/words.ts';
import { at, unique } from '../../common/collections.ts';
import { describeWork } from '../../results/cases.ts';
import type { CaseResult } from '../../results/schema.ts';
import { type Child, note, table } from './dom.ts';
import { figure, panels, ratioScale } from './figure.ts';
import { rowLayout } from './groups.ts';
import type { Looks } from './looks.ts';
import type { View } from './view.ts';

function ratioFigure({ name, matches }: PeerSummary, looks: Looks): Child {
  const row = ({ kernel }: PeerRatio): string => `${kernel.workload}, ${kernel.keyType}`;
  const ends = matches.flatMap(({ ratio }) => [ratio.low ?? ratio.ratio, ratio.high ?? ratio.ratio]);
  const { colour } = looks(at(matches, 0).kernel.table);
  return figure(name, {
    ...rowLayout(unique(matches.map(row))),
    x: { ...ratioScale('ratio of times (larger dots: more entries)', ends), labelAnchor: 'center' },
    r: { type: 'identity' },
    marks: [
      Plot.ruleX([1]),
      Plot.ruleY(matches, {
        x1: (match: PeerRatio) => match.ratio.low,
        x2: (match: PeerRatio) => match.ratio.high,
        y: row,
        stroke: colour,
        opacity: 0.35,
      }),
      Plot.dot(matches, {
        x: (match: PeerRatio) => match.ratio.ratio,
        y: row,
        r: (match: PeerRatio) => Math.max(Math.log2(match.kernel.slots) / 3 - 1.5, 2),
        stroke: colour,
        title: ({ kernel, ratio }: PeerRatio) => `${describeWork(kernel)}\n${describeTimes(ratio)}: ${ratio.verdict}`,
        tip: true,
      }),
    ],
  });
}

/** Nothing, if no kernel met a peer. */
export function ratioCharts(cases: readonly CaseResult[], { result, looks }: View): Child {
  const all = peerSummaries(result, cases);
  const times = (ratio: number | null): string => (ratio ? `${ratio.toFixed(2)}×` : '');
  const rows = all.map(({ name, counted, mean, worst, bytes }) => [
    name,
    String(counted),
    describeTimes(mean),
    ...[worst, bytes].map(times),
  ]);
  return (
    all.length > 0 && [
      table(['Table / peer', 'Cases', 'Time, geometric mean', 'Worst', 'Bytes'], rows, 'lrrrr'),
      note('chain is a latency, which no batching helps. It is drawn, and left out of the table.'),
      panels(
        all.filter(({ isNotable }) => isNotable),
        (summary) => ratioFigure(summary, looks),
      ),
    ]
  );
}
