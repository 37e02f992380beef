// Charts of one piece of work: bars, and time against memory.
import * as Plot from '@observablehq/plot';
import type { Ranking } from '../../analysis/ranking.ts';
import { formatNumber } from '../../common/units.ts';
import { bytesPerEntry, describeWork, tableLabel } from '../../results/cases.ts';
import type { Estimate } from '../../results/schema.ts';
import type { Child } from './dom.ts';
import { doublingScale, figure, shortened, valueScale } from './figure.ts';
import type { Looks } from './looks.ts';
import { hoverText, type Metric, TIME } from './metrics.ts';
import { endsOf, legendOf, type Point, seriesMarks } from './sweeps.ts';

export interface Bar {
  name: string;
  /** Without a value, the remark stands in its place. */
  value?: Estimate;
  remark?: string;
  colour?: string;
  title?: string;
}

/** A row a name. */
export function rowLayout(names: readonly string[]): Plot.PlotOptions {
  return {
    height: 48 + 20 * names.length,
    marginTop: 8,
    marginLeft: 16 + 6.4 * Math.max(...names.map((name) => shortened(name).length)),
    y: { domain: names, label: null, tickSize: 0, tickFormat: (name: string) => shortened(name) },
  };
}

export function barFigure(caption: string, label: string, bars: readonly Bar[]): Child {
  const drawn = bars.flatMap(({ value, ...bar }) => (value ? [{ colour: '#888888', ...bar, ...value }] : []));
  if (drawn.length === 0) return null;
  const words = (bar: (typeof drawn)[number]): string =>
    [formatNumber(bar.median), bar.remark].filter(Boolean).join(' ');
  const title = (bar: (typeof drawn)[number]): string =>
    bar.title ?? `${bar.name}\n${bar.median} (${bar.low} to ${bar.high}) ${label}`;
  return figure(caption, {
    ...rowLayout(bars.map((bar) => bar.name)),
    marginRight: 76,
    x: {
      label,
      labelAnchor: 'center',
      labelArrow: false,
      grid: true,
      ticks: 4,
      domain: [0, Math.max(...drawn.map((bar) => bar.high)) || 1],
    },
    marks: [
      Plot.barX(drawn, { x: 'median', y: 'name', fill: 'colour', title, tip: true }),
      Plot.ruleY(drawn, { x1: 'low', x2: 'high', y: 'name', strokeWidth: 1.5 }),
      Plot.text(drawn, { x: 'high', y: 'name', text: words, textAnchor: 'start', dx: 5 }),
      Plot.text(
        bars.filter((bar) => !bar.value),
        { y: 'name', text: 'remark', frameAnchor: 'left', dx: 4, fontStyle: 'italic' },
      ),
    ],
  });
}

export function groupBars(ranking: Ranking, metric: Metric, looks: Looks): Child {
  const lead = ranking.leaders.length > 1 ? 'tie' : ranking.ranked.length > 1 ? 'best' : '';
  return barFigure(describeWork(ranking.work), metric.label, [
    ...ranking.ranked.map((item) => ({
      name: tableLabel(item),
      value: metric.of(item),
      remark: !metric.of(item) ? 'not counted' : metric === TIME && ranking.leaders.includes(item) ? lead : '',
      colour: looks(item.table).colour,
      title: hoverText(item),
    })),
    ...ranking.unranked.map((item) => ({ name: tableLabel(item), remark: item.status })),
  ]);
}

export function memoryFigure(ranking: Ranking, metric: Metric, looks: Looks): Child {
  const isPeak = Boolean(ranking.work.inputs);
  const points = ranking.ranked.flatMap((item): Point[] => {
    const [value, x] = [metric.of(item), bytesPerEntry(item, (isPeak && item.peakBytes) || item.bytes)];
    return value && x
      ? [{ ...value, x, series: tableLabel(item), look: looks(item.table), dash: 0, title: hoverText(item) }]
      : [];
  });
  if (points.length === 0) return null;
  const x = doublingScale(
    `${isPeak ? 'peak ' : ''}bytes per entry`,
    points.map((point) => point.x),
  );
  return figure(
    describeWork(ranking.work),
    { x, y: valueScale(metric.label, endsOf(points)), marks: seriesMarks(points) },
    legendOf(points),
  );
}
