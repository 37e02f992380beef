// Kernels against their twins and peers.

import * as Plot from '@observablehq/plot';
import { type PeerSummary, peerSummaries } from '../../analysis/summary/peers.ts';
import { at, unique } from '../../common/collections.ts';
import type { CaseResult } from '../../results/schema.ts';
import { PEER_HEAD, peerRow } from '../case-rows.ts';
import { describeKeys, describeLoads, describeTimes } from '../wording/words.ts';
import { type Child, note, table } from './dom.ts';
import { figure, panels, ratioScale } from './figure.ts';
import { rowLayout } from './groups.ts';
import type { Looks } from './looks.ts';
import { estimateColumns } from './metrics.ts';
import type { View } from './view.ts';

const RATIO = 'ratio of times';

function ratioFigure({ name, matches }: PeerSummary, looks: Looks): Child {
  const points = matches.map(({ kernel, peer, ratio: { ratio, low, high, verdict } }) => ({
    row: `${kernel.workload}, ${kernel.keyType}`,
    entries: kernel.entries,
    ratio,
    low,
    high,
    verdict,
    title: `${describeKeys(kernel)}, ${describeLoads([kernel, peer])}\n${describeTimes({ ratio, low, high })}: ${verdict}`,
  }));
  const ends = points.flatMap(({ ratio, low, high }) => [low ?? ratio, high ?? ratio]);
  const { colour } = looks(at(matches, 0).kernel.table);
  const r = ({ entries }: (typeof points)[number]): number => Math.max(Math.log2(entries ?? 1) / 3 - 1.2, 2);
  return figure(name, {
    ...rowLayout(unique(points.map(({ row }) => row))),
    x: { ...ratioScale('ratio of times (larger dots: more entries)', ends), quantity: RATIO },
    rows: matches.map(({ kernel, peer, ratio }) => ({
      case: kernel.id,
      against: peer.id,
      workload: kernel.workload,
      'key type': kernel.keyType,
      entries: kernel.entries,
      loads: describeLoads([kernel, peer]),
      ...estimateColumns(RATIO, { ...ratio, median: ratio.ratio }),
      verdict: ratio.verdict,
    })),
    r: { type: 'identity' },
    marks: [
      Plot.ruleX([1]),
      Plot.ruleY(points, { x1: 'low', x2: 'high', y: 'row', stroke: colour, opacity: 0.35 }),
      Plot.dot(points, { x: 'ratio', y: 'row', r, stroke: colour, title: 'title', tip: true }),
    ],
  });
}

/** Nothing, if no kernel met a peer. */
export function ratioCharts(cases: readonly CaseResult[], { result, looks }: View): Child {
  const all = peerSummaries(result, cases);
  if (all.length === 0) return null;
  const notable = all.filter(({ isNotable }) => isNotable);
  return [
    table(PEER_HEAD, all.map(peerRow), 'lrrrr'),
    note('chain is a latency, which no batching helps. It is drawn, and left out of the table.'),
    panels(notable, (summary) => ratioFigure(summary, looks)),
  ];
}
