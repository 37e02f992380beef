// What every chart has: its size, its axes' wording, a caption, tooltips and its files.

import * as Plot from '@observablehq/plot';
import { range } from '../../common/collections.ts';
import { formatBytes, formatNumber, plural } from '../../common/units.ts';
import { fitLabels } from './chart-labels.ts';
import { box, type Child, element, fill, IS_HEADLESS, note } from './dom.ts';
import { type ChartRow, offerSaving } from './saving.ts';
import { FONT_PIXELS, lineCount, wrapText } from './text-width.ts';
import { drawWithTips } from './tips.ts';

/** More would take seconds to draw, and nobody would read them. */
const MAX_PANELS = 42;

/** `wanted` pixels, or as many as the screen has. */
export const panelWidth = (wanted = 540): number =>
  Math.max(Math.min(wanted, document.documentElement.clientWidth - 32), 280);

export interface NamedScale extends Plot.ScaleOptions {
  /** What the axis measures, with its unit, where its label does not say just that. Files and their columns are named after it. */
  quantity?: string;
}

export const quantityOf = (scale: NamedScale | undefined): string => scale?.quantity ?? scale?.label ?? '';

export interface FigureOptions extends Plot.PlotOptions {
  x?: NamedScale;
  y?: NamedScale;
  /** The chart's CSV. It holds all that the chart and its tooltips print. */
  rows?: readonly ChartRow[];
}

/** An axis's label takes as many lines as it needs, and the chart grows by them. */
function plot(caption: string, options: Plot.PlotOptions): SVGSVGElement & Plot.Plot {
  const {
    width = panelWidth(),
    height = 280,
    marginLeft = 46,
    marginRight = 20,
    marginTop = 28,
    marginBottom = 38,
  } = options;
  const xLabel = options.x?.label && wrapText(options.x.label, width - Math.abs(marginLeft - marginRight) - 4);
  const yLabel = options.y?.label && wrapText(options.y.label, width - 8);
  const below = FONT_PIXELS * (lineCount([xLabel ?? '']) - 1);
  const above = FONT_PIXELS * (lineCount([yLabel ?? '']) - 1);
  const chart = Plot.plot({
    document,
    className: 'chart',
    ariaLabel: caption,
    style: { fontSize: `${FONT_PIXELS}px` },
    symbol: { type: 'identity' },
    color: { type: 'identity' },
    ...options,
    width,
    height: height + above + below,
    marginLeft,
    marginRight,
    marginTop: marginTop + above,
    marginBottom: marginBottom + below,
    x: { labelAnchor: 'center', labelArrow: false, ...options.x, label: xLabel },
    y: { labelArrow: false, ...options.y, label: yLabel },
  }) as SVGSVGElement & Plot.Plot;
  fitLabels(chart);
  return chart;
}

/** Without a browser, a chart is drawn only when its file is asked for. */
export function figure(
  caption: string,
  { rows = [], ...options }: FigureOptions,
  legend: readonly HTMLElement[] = [],
): HTMLElement {
  const made = element('figure');
  const chart = IS_HEADLESS ? undefined : drawWithTips(options.marks ?? [], () => plot(caption, options));
  const quantity = quantityOf(options.y) || quantityOf(options.x);
  const buttons = offerSaving(made, { caption, quantity, rows, legend, draw: () => chart ?? plot(caption, options) });
  fill(made, element('figcaption', {}, element('span', {}, caption), buttons), chart, box('legend', legend));
  return made;
}

export function panels<Item>(items: readonly Item[], draw: (item: Item) => Child): Child {
  const drawn = items.slice(0, MAX_PANELS).map(draw);
  const empty = drawn.filter((each) => ![each].flat().some(Boolean)).length;
  return [
    box('panels', drawn),
    empty > 0 && note(`${plural(empty, 'panel')} left out, in which this is 0 or unknown for every table.`),
    items.length > MAX_PANELS &&
      note(`These are the first ${MAX_PANELS} panels of ${items.length}. The data below has every case.`),
  ];
}

/** On a true log scale Plot leaves out the labels of ticks that it finds untidy, such as 512 KiB. This one draws the same. */
const LOGARITHMIC = { type: 'symlog', constant: 1e-15 } as const;

export const VALUE_AXIS = {
  grid: true,
  insetTop: 14,
  tickFormat: (tick: number) => String(Number(tick.toPrecision(3))),
};

/** It has a tick at each of these multiples of a power of ten. */
export function logScale(label: string, from: number, to: number, multiples: readonly number[]): NamedScale {
  const all = range(24).flatMap((power) => multiples.map((multiple) => multiple * 10 ** (power - 9)));
  const ticks = all.filter((tick) => tick >= from && tick <= to);
  return { ...VALUE_AXIS, ...LOGARITHMIC, quantity: label, label: `${label} (log scale)`, domain: [from, to], ticks };
}

/** From 0, unless the values span too much for that. */
export function valueScale(label: string, values: readonly number[]): NamedScale {
  const min = Math.min(...values);
  const max = Math.max(...values);
  if (min <= 0 || max < 12 * min) return { ...VALUE_AXIS, label, domain: [0, 1.05 * max || 1], ticks: 6 };
  return logScale(label, min / 1.2, max * 1.2, max < 1000 * min ? [1, 2, 5] : [1]);
}

/** The extra ticks of a ratio scale whose ends are only `span` times apart. */
function fineTicks(span: number): number[] {
  if (span < 1.7) return [0.6, 0.7, 0.8, 0.9, 1.1, 1.2, 1.3, 1.4, 1.5];
  if (span < 8) return [0.3, 0.75, 1.5, 3];
  return [];
}

/** Around 1, with a halving as long as a doubling. */
export function ratioScale(label: string, values: readonly number[]): Plot.ScaleOptions {
  const from = Math.min(0.92, ...values) / 1.04;
  const to = Math.max(1.08, ...values) * 1.04;
  const all = [0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000, ...fineTicks(to / from)];
  const ticks = all.filter((tick) => tick > from && tick < to);
  return { ...LOGARITHMIC, label, grid: true, domain: [from, to], ticks, tickFormat: (tick: number) => `${tick}×` };
}

/** Powers of two, with as many ticks as fit. */
export function doublingScale(label: string, values: readonly number[], tickFormat = formatNumber): Plot.ScaleOptions {
  const first = Math.floor(Math.log2(Math.min(...values)));
  const last = Math.ceil(Math.log2(Math.max(...values)));
  const step = Math.ceil((last - first + 1) / (panelWidth() / 75));
  const ticks = range(Math.floor((last - first) / step) + 1).map((index) => 2 ** (first + index * step));
  return { ...LOGARITHMIC, label, domain: [2 ** (first - 0.3), 2 ** (last + 0.3)], ticks, tickFormat };
}

export const bytesScale = (label: string, values: readonly number[]): NamedScale => ({
  ...doublingScale(label, values, formatBytes),
  quantity: `${label} (bytes)`,
});
