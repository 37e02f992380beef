// Time against memory, with each point named.

import * as Plot from '@observablehq/plot';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { at } from '../../common/collections.ts';
import { bytesPerEntry, tableLabel } from '../../results/cases.ts';
import { describeGroup } from '../wording/words.ts';
import type { Child } from './dom.ts';
import { doublingScale, figure, logScale, shortened } from './figure.ts';
import { badge } from './looks.ts';
import { type ChartMetric, hoverText, lowerEnd, upperEnd } from './metrics.ts';

const HEIGHT = 400;
/** A label's height, as a share of the plot's. */
const LINE = 14 / (HEIGHT - 80);
const BEST = '#d55e00';

/** Rising heights from 0 to 1, moved apart just enough for a label each. */
function spreadLabels(heights: readonly number[]): number[] {
  const step = Math.min(LINE, 1 / heights.length);
  const moved = [...heights];
  for (let index = 1; index < moved.length; index++)
    moved[index] = Math.max(at(moved, index), at(moved, index - 1) + step);
  return moved.map((height, index) => Math.min(height, 1 - (moved.length - 1 - index) * step));
}

export function memoryFigure(ranking: Ranking, metric: ChartMetric): Child {
  const isPeak = Boolean(ranking.work.inputs);
  const points = ranking.ranked
    .flatMap((item) => {
      const value = metric.of(item);
      const x = bytesPerEntry(item, (isPeak && item.peakBytes) || item.bytes);
      return value?.median && x ? [{ ...value, x, name: shortened(tableLabel(item)), title: hoverText(item) }] : [];
    })
    .sort((left, right) => left.median - right.median);
  if (points.length === 0) return null;

  const x = doublingScale(
    `${isPeak ? 'peak ' : ''}bytes per entry`,
    points.map((point) => point.x),
  );
  const [, right = 1] = x.domain as number[];
  const bottom = Math.min(...points.map((point) => lowerEnd(point) || point.median)) / 1.15;
  const top = Math.max(...points.map(upperEnd)) * 1.15;
  const heights = spreadLabels(points.map((point) => Math.log(point.median / bottom) / Math.log(top / bottom)));
  const drawn = points.map((point, index) => ({
    ...point,
    labelX: right,
    labelY: bottom * (top / bottom) ** at(heights, index),
    colour: points.some((other) => other.x <= point.x && other.median < point.median) ? '#888888' : BEST,
  }));
  return figure(
    describeGroup(ranking.work, ranking.ranked),
    {
      height: HEIGHT,
      marginRight: 140,
      x,
      y: logScale(metric.label, bottom, top, top / bottom < 30 ? [1, 1.5, 2, 3, 5, 7] : [1, 2, 5]),
      marks: [
        Plot.ruleX(drawn, { x: 'x', y1: 'low', y2: 'high', stroke: 'colour', opacity: 0.35 }),
        Plot.link(drawn, {
          x1: 'x',
          y1: 'median',
          x2: 'labelX',
          y2: 'labelY',
          stroke: 'colour',
          strokeWidth: 0.6,
          opacity: 0.6,
        }),
        Plot.dot(drawn, { x: 'x', y: 'median', fill: 'colour', r: 3.5, title: 'title', tip: true }),
        Plot.text(drawn, { x: 'labelX', y: 'labelY', text: 'name', textAnchor: 'start', dx: 2 }),
      ],
    },
    [badge('no other measured as small and faster', { colour: BEST, shape: 'circle' })],
  );
}
