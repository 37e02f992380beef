// Saves a chart as SVG, and its numbers as CSV.

import type * as Plot from '@observablehq/plot';
import { unique } from '../../common/collections.ts';
import { csvText } from '../exports/csv.ts';
import { button, type Child, download } from './dom.ts';

/** The fields of a chart's points that only say how to draw them. */
const STYLING = ['title', 'text', 'colour', 'shape', 'dash', 'labelX', 'labelY'];
const LINE_PIXELS = 16;

/** The caption and the key are outside the chart on the page, so the file gets them as lines of text. */
function toSvg(chart: Element, caption: string, legend: readonly HTMLElement[]): string {
  const copyCommand = chart.cloneNode(true) as SVGSVGElement;
  for (const tip of copyCommand.querySelectorAll('[aria-label=tip]')) tip.remove();
  const width = Number(copyCommand.getAttribute('width'));
  const height = Number(copyCommand.getAttribute('height'));
  const wrapped = caption.match(new RegExp(`\\S.{0,${Math.floor(width / 6.5)}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  const lines = [
    ...wrapped.map((text) => ({ text, fill: 'black' })),
    ...legend.map((entry) => ({
      text: entry.textContent ?? '',
      fill: entry.querySelector<HTMLElement>('.glyph')?.style.color ?? 'black',
    })),
  ];
  for (const [index, { text, fill }] of lines.entries()) {
    const line = document.createElementNS(copyCommand.namespaceURI, 'text');
    const attributes = { x: '8', y: String(height + LINE_PIXELS * (index + 1)), fill, 'text-anchor': 'start' };
    for (const [name, value] of Object.entries(attributes)) line.setAttribute(name, value);
    line.textContent = text;
    copyCommand.append(line);
  }
  const total = height + LINE_PIXELS * lines.length + 8;
  copyCommand.setAttribute('height', String(total));
  copyCommand.setAttribute('viewBox', `0 0 ${width} ${total}`);
  copyCommand.style.background = 'white';
  return new XMLSerializer().serializeToString(copyCommand);
}

export interface NamedScale extends Plot.ScaleOptions {
  /** What the axis measures, where its label also says how it is drawn. Saved files and their columns are named after it. */
  quantity?: string;
}

const labelOf = (scale: NamedScale | undefined): string | undefined => scale?.quantity ?? scale?.label ?? undefined;

/** A chart's numbers are the points that its tooltip reads. Their coordinates are named after the axes. */
function chartToCsv({ marks = [], x, y }: Plot.PlotOptions): string {
  const all = (marks as unknown[]).flat(3) as ({ tip?: unknown; ariaLabel?: string; data: object[] } | null)[];
  const points = all.find((mark) => mark?.tip || mark?.ariaLabel === 'tip')?.data ?? [];
  const rows = points.map((point) => new Map(Object.entries(point).filter(([, value]) => typeof value !== 'object')));
  const fields = unique(rows.flatMap((row) => [...row.keys()])).filter((field) => !STYLING.includes(field));
  const names: Record<string, string | undefined> = { x: labelOf(x), y: labelOf(y), median: labelOf(y) ?? labelOf(x) };
  const head = fields.map((field) => names[field] ?? field);
  return csvText([head, ...rows.map((row) => fields.map((field) => row.get(field)))]);
}

export function saveButtons(
  chart: Element,
  caption: string,
  options: Plot.PlotOptions,
  legend: readonly HTMLElement[],
): Child {
  /** The section, the figure shown and the caption, and a number where two charts still have the same. */
  function name(): string {
    const section = chart.closest('section, .overview, main');
    const alike = [...(section?.querySelectorAll('svg.chart') ?? [])].filter((each) => each.ariaLabel === caption);
    const words = [
      section?.id,
      labelOf(options.y) ?? labelOf(options.x),
      caption.slice(0, 150),
      alike.indexOf(chart) + 1,
    ];
    return words
      .slice(0, alike.length > 1 ? 4 : 3)
      .filter(Boolean)
      .join(' ')
      .replaceAll(/[^\p{L}\p{N}.]+/gu, '-');
  }
  return [
    button('SVG', () => download(`${name()}.svg`, 'image/svg+xml', toSvg(chart, caption, legend))),
    button('CSV', () => download(`${name()}.csv`, 'text/csv', chartToCsv(options))),
  ];
}
