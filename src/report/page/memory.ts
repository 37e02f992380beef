// Time against memory, with each point named.

import * as Plot from '@observablehq/plot';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { at } from '../../common/collections.ts';
import { bytesPerEntry, tableLabel } from '../../results/cases.ts';
import { describeGroup } from '../wording/words.ts';
import type { Child } from './dom.ts';
import { doublingScale, figure, logScale, quantityOf } from './figure.ts';
import { badge } from './looks.ts';
import { type ChartMetric, caseColumns, estimateColumns, hoverText, lowerEnd, upperEnd } from './metrics.ts';
import { LINE_PIXELS, lineCount, widestLine, wrapText } from './text-width.ts';

const LEAST_PLOT_HEIGHT = 320;
const NAME_PIXELS = 130;
const BEST = '#d55e00';
const UNBEATEN = 'no other measured as small and faster';

/** Rising heights from 0 to 1, moved at least `step` apart. */
function spreadLabels(heights: readonly number[], step: number): number[] {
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
      return value?.median && x
        ? [{ ...value, x, item, name: wrapText(tableLabel(item), NAME_PIXELS), title: hoverText(item) }]
        : [];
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
  const names = points.map(({ name }) => name);
  const labelHeight = 1 + LINE_PIXELS * lineCount(names);
  const plotHeight = Math.max(LEAST_PLOT_HEIGHT, labelHeight * points.length);
  const heights = spreadLabels(
    points.map((point) => Math.log(point.median / bottom) / Math.log(top / bottom)),
    labelHeight / plotHeight,
  );
  const drawn = points.map((point, index) => ({
    ...point,
    labelX: right,
    labelY: bottom * (top / bottom) ** at(heights, index),
    colour: points.some((other) => other.x <= point.x && other.median < point.median) ? '#888888' : BEST,
  }));
  return figure(
    describeGroup(ranking.work, ranking.ranked),
    {
      height: plotHeight + 80,
      marginRight: 10 + widestLine(names),
      rows: drawn.map((point) => ({
        table: tableLabel(point.item),
        [quantityOf(x)]: point.x,
        ...estimateColumns(metric.label, point),
        [UNBEATEN]: point.colour === BEST,
        ...caseColumns(point.item),
      })),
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
    [badge(UNBEATEN, { colour: BEST, shape: 'circle' })],
  );
}
