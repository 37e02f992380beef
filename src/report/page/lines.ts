// The chart with a line for each series: a table, or a machine.

import * as Plot from '@observablehq/plot';
import { findLevelName } from '../../analysis/hardware/cache-levels.ts';
import { at, groupBy, lastOf, unique } from '../../common/collections.ts';
import type { Machine } from '../../results/machine-schema.ts';
import { type Child, element } from './dom.ts';
import { figure, type NamedScale, panelWidth, quantityOf, ratioScale, valueScale } from './figure.ts';
import { badge, type Look } from './looks.ts';
import { estimateColumns } from './metrics.ts';
import type { ChartRow } from './saving.ts';
import { widestLine } from './text-width.ts';

export interface LinePoint {
  /** A series without a name is left out of the key. */
  series: string;
  x: number;
  median: number;
  low?: number;
  high?: number;
  look: Look;
  /** Tells apart series that share a look. */
  dash?: number;
  title: string;
  /** What the title says, as more columns of the chart's CSV. Without them, the title is one column. */
  columns?: ChartRow;
}

export interface LineChart {
  x(places: number[]): NamedScale;
  y: { label: string; isRatio?: true };
  /** Its cache levels are drawn behind the lines. */
  machine?: Machine;
  /** Dashed lines to hold the series against. */
  guide?: { name: string; points: { x: number; y: number; table?: string; colour?: string }[] };
  size?: Pick<Plot.PlotOptions, 'width' | 'height'>;
}

const DASHES = ['none', '7 3', '2 3', '9 3 2 3', '12 6', '1 6'];
const DASH_NAMES = ['solid', 'dashed', 'dotted', 'dash-dot', 'long dashes', 'sparse dots'];

/** The measured cache levels, behind a chart whose x is `scale`. */
function cacheBands(machine: Machine, scale: Plot.ScaleOptions, width = panelWidth()): Plot.Markish[] {
  const [from = 1, to = 1] = scale.domain as number[];
  // A level ends at one of these sizes, and `findLevelName` says at which.
  const sizes = machine.caches.flatMap(({ measuredBytes, reportedBytes }) => [measuredBytes ?? 0, reportedBytes ?? 0]);
  const edges = unique([from, ...sizes.filter((size) => size > from && size < to), to]).sort(
    (left, right) => left - right,
  );
  const steps = edges.slice(1).map((end, index) => ({ start: at(edges, index), end }));
  const levels = groupBy(steps, ({ start, end }) => findLevelName(machine, Math.sqrt(start * end)));
  const bands = [...levels].flatMap(([level, own], index) => {
    const { start } = own[0];
    const { end } = lastOf(own);
    const shade = index % 2 === 0 ? 0.07 : 0.015;
    return level ? [{ start, end, middle: Math.sqrt(start * end), level, shade }] : [];
  });
  /** A name that is wider than its band takes a line for each word, or else is left out. */
  function label({ start, end, level }: (typeof bands)[number]): string {
    const pixels = ((width - 66) * Math.log(end / start)) / Math.log(to / from);
    const forms = [level, level.replaceAll(' ', '\n'), level.replaceAll(' ', '\n').replace('memory', 'mem.')];
    return forms.find((form) => widestLine([form]) <= pixels) ?? '';
  }
  return [
    Plot.rectX(bands, { x1: 'start', x2: 'end', fill: 'currentColor', fillOpacity: { value: 'shade', scale: null } }),
    Plot.text(bands, {
      x: 'middle',
      text: label,
      frameAnchor: 'top',
      dy: 4,
      opacity: 0.7,
      ariaDescription: 'cache levels',
    }),
  ];
}

export function lineFigure(caption: string, points: readonly LinePoint[], chart: LineChart): Child {
  if (points.length === 0) return null;
  const { machine, guide, size } = chart;
  const x = chart.x(points.map((point) => point.x));
  const [from = 0, to = Number.POSITIVE_INFINITY] = (x.domain ?? []) as number[];
  const guiding = guide?.points.filter((point) => point.x >= from && point.x <= to) ?? [];
  const ends = points.flatMap(({ median, low = median, high = median }) => [low, high]);
  const y = (chart.y.isRatio ? ratioScale : valueScale)(chart.y.label, [...ends, ...guiding.map((point) => point.y)]);

  const sorted = points.toSorted((left, right) => left.x - right.x);
  const dashOf = ({ dash = 0 }: LinePoint): number => dash % DASHES.length;
  const stroke = (point: LinePoint): string => point.look.colour;
  const symbol = (point: LinePoint): string => point.look.shape;
  const guideColour = ({ colour = 'currentColor' }): string => colour;
  const marks = [
    machine && cacheBands(machine, x, size?.width),
    Plot.line(guiding, { x: 'x', y: 'y', z: 'table', stroke: guideColour, strokeDasharray: '4 3', strokeWidth: 1 }),
    ...[...groupBy(sorted, dashOf)].map(([dash, same]) =>
      Plot.line(same, { x: 'x', y: 'median', z: 'series', stroke, strokeDasharray: DASHES[dash] }),
    ),
    Plot.ruleX(sorted, { x: 'x', y1: 'low', y2: 'high', stroke }),
    Plot.dot(sorted, { x: 'x', y: 'median', fill: stroke, symbol, r: 3, title: 'title', tip: true }),
  ];
  const legend = [...groupBy(points, (point) => point.series)].flatMap(([series, [first]]) => {
    if (!series) return [];
    return badge(points.some(dashOf) ? `${series} (${DASH_NAMES[dashOf(first)]})` : series, first.look);
  });
  if (guiding.length > 0) legend.push(element('span', { className: 'badge' }, `╌ ${guide?.name}`));
  const rows = [
    ...points.map((point) => ({
      series: point.series,
      [quantityOf(x)]: point.x,
      ...estimateColumns(chart.y.label, point),
      'cache level': machine && findLevelName(machine, point.x),
      ...(point.columns ?? { details: point.title.replaceAll('\n', '; ') }),
    })),
    ...guiding.map((point) => ({
      series: [guide?.name, point.table].filter(Boolean).join(': '),
      [quantityOf(x)]: point.x,
      [chart.y.label]: point.y,
    })),
  ];
  return figure(caption, { ...size, x, y, marks, rows }, legend);
}
