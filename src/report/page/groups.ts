// A group as bars.

import * as Plot from '@observablehq/plot';
import type { ReportedEstimate } from '../../analysis/statistics/estimate.ts';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { buildStandingCell, membersOf } from '../../analysis/summary/standing.ts';
import { byMerit, type CaseSetting } from '../../analysis/summary/subject.ts';
import { at, unique } from '../../common/collections.ts';
import { clamp, formatCount, formatNumber } from '../../common/units.ts';
import { isMeasured, tableLabel } from '../../results/cases.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { markedRatio } from '../standing-text.ts';
import { capitalised, describeEstimate, describeGroup, describeSettings } from '../wording/words.ts';
import type { Child } from './dom.ts';
import { figure, panelWidth } from './figure.ts';
import { badge } from './looks.ts';
import {
  type ChartMetric,
  caseColumns,
  estimateColumns,
  hoverText,
  PAUSE,
  THROUGHPUT,
  TIME,
  unluckyProbes,
  upperEnd,
} from './metrics.ts';
import type { ChartRow } from './saving.ts';
import { BOLD_WIDENING, LINE_PIXELS, lineCount, widestLine, wrapText } from './text-width.ts';
import type { View } from './view.ts';

export interface Bar {
  name: string;
  /** The heading that it stands under, in a chart of several groups. */
  group?: string;
  /** Without a value, the remark stands in its place. */
  value?: ReportedEstimate;
  remark?: string;
  /** Single measurements, drawn as dots. */
  spread?: number[];
  colour?: string;
  title?: string;
  /** What the title says, as more columns of the chart's CSV. Without them, the title is one column. */
  columns?: ChartRow;
}

const MAX_NAME_PIXELS = 190;

/** Gives each name a row. A name that would take over half of the room goes on several lines. */
export function rowLayout(names: readonly string[], { width = panelWidth(), marginTop = 8, marginRight = 20 } = {}) {
  const wrap = (name: string): string => wrapText(name, clamp((width - marginRight) / 2 - 8, 60, MAX_NAME_PIXELS));
  const wrapped = names.map(wrap);
  const rowsHeight = names.length * (7 + LINE_PIXELS * lineCount(wrapped));
  return {
    width,
    height: marginTop + rowsHeight + 40,
    marginTop,
    marginRight,
    marginLeft: 12 + Math.ceil(widestLine(wrapped)),
    y: { domain: names, label: null, tickSize: 0, tickFormat: wrap },
  } satisfies Plot.PlotOptions;
}

export function barScale(label: string, max: number): Plot.ScaleOptions {
  return { label, grid: true, ticks: 4, domain: [0, max] };
}

function barRow({ group, name, value, remark, spread = [], title, columns }: Bar, label: string): ChartRow {
  return {
    group,
    name,
    ...(value && estimateColumns(label, value)),
    remark,
    ...(columns ?? { details: title?.replaceAll('\n', '; ') }),
    ...Object.fromEntries(spread.map((each, index) => [`${label} (dot ${index + 1})`, each])),
  };
}

export function barFigure(
  caption: string,
  label: string,
  bars: readonly Bar[],
  { legend, width = panelWidth(), max = 0 }: { legend?: HTMLElement[]; width?: number; max?: number } = {},
): Child {
  const drawn = bars.flatMap(({ value, ...bar }) => (value ? [{ colour: '#888888', ...bar, ...value }] : []));
  const dots = drawn.flatMap(({ name, spread = [] }) => spread.map((x) => ({ name, x })));
  if (!drawn.some((bar) => upperEnd(bar) > 0)) return null;
  const words = (bar: (typeof drawn)[number]): string =>
    [formatNumber(bar.median), bar.remark].filter(Boolean).join(' · ');
  const title = (bar: (typeof drawn)[number]): string => bar.title ?? `${bar.name}\n${describeEstimate(bar)} ${label}`;
  const names = unique(bars.map((bar) => bar.name));
  const usualMargin = drawn.some((bar) => bar.remark) ? 90 : 44;
  const marginRight = clamp(8 + widestLine(drawn.map(words)), usualMargin, width / 2);
  const layout = rowLayout(names, { width, marginRight });
  const groups = unique(bars.flatMap((bar) => bar.group ?? []));
  const fy = groups.length > 0 ? 'group' : undefined;
  const heading = (group: string): string => wrapText(group, (width - 8) / BOLD_WIDENING);
  const headingHeight = 11 + LINE_PIXELS * lineCount(groups.map(heading));
  const groupHeight = layout.height - 48 + headingHeight;
  return figure(
    caption,
    {
      ...layout,
      ...(fy && {
        height: 40 + groups.length * groupHeight,
        marginTop: headingHeight,
        fy: { domain: groups, axis: null, paddingInner: headingHeight / groupHeight, paddingOuter: 0 },
      }),
      rows: bars.map((bar) => barRow(bar, label)),
      x: barScale(label, Math.max(max, ...drawn.map(upperEnd), ...dots.map(({ x }) => x))),
      marks: [
        fy &&
          Plot.text(groups, {
            fy: String,
            text: heading,
            frameAnchor: 'top-left',
            lineAnchor: 'bottom',
            dx: 4 - layout.marginLeft,
            dy: -4,
            fontWeight: 600,
          }),
        Plot.barX(drawn, { x: 'median', y: 'name', fy, fill: 'colour', title, tip: true }),
        Plot.ruleY(drawn, { x1: 'low', x2: 'high', y: 'name', fy, strokeWidth: 1.5 }),
        dots.length > 0 ? Plot.dot(dots, { x: 'x', y: 'name', r: 2, fill: 'currentColor', fillOpacity: 0.55 }) : null,
        // Beside the last dot, a median would be read as that dot's value.
        Plot.text(drawn, {
          ...(dots.length > 0 ? { frameAnchor: 'right' } : { x: upperEnd }),
          y: 'name',
          fy,
          text: words,
          textAnchor: 'start',
          dx: 5,
        }),
        Plot.text(
          bars.filter((bar) => !bar.value),
          { y: 'name', fy, text: 'remark', frameAnchor: 'left', dx: 4, fontStyle: 'italic' },
        ),
      ],
    },
    legend,
  );
}

const HASH_COLOURS = ['#4477aa', '#ccbb44', '#aa3377', '#66ccee', '#228833', '#ee6677', '#bbbbbb', '#332288'];
const hashColour = (hash: string, hashes: readonly string[]): string =>
  HASH_COLOURS[hashes.indexOf(hash) % HASH_COLOURS.length] ?? '#888888';

/** Fastest first, or shortest pause. Where `hashes` has several, they are the question: they give the colours, and the rows keep one order. */
function buildBars(
  ranking: Ranking,
  metric: ChartMetric,
  { result, looks }: View,
  hashes: readonly string[] = [],
): Bar[] {
  const isByHash = hashes.length > 1;
  const tables = unique(result.cases.map((item) => item.table));
  const members = byMerit(membersOf(ranking), (item) => [
    ...(isByHash ? [-tables.indexOf(item.table), -hashes.indexOf(item.hash)] : []),
    metric === PAUSE && -(item.longestPauseNs ?? Number.MAX_VALUE),
  ]);

  function remark(item: MeasuredCase): string {
    const cell = buildStandingCell(ranking, item);
    if (!metric.of(item)) return 'unknown';
    if (metric !== TIME && metric !== THROUGHPUT) return '';
    if (cell.kind === 'ratio') return markedRatio(cell.ratio, '×');
    return item === ranking.winner ? 'wins' : '';
  }

  function ratioColumns(item: MeasuredCase): ChartRow {
    const cell = buildStandingCell(ranking, item);
    if (cell.kind !== 'ratio') return {};
    const { ratio, low, high, verdict } = cell.ratio;
    return {
      against: tableLabel(cell.base),
      ...estimateColumns('ratio of times', { median: ratio, low, high }),
      verdict,
    };
  }

  return members.map((item): Bar => {
    const name = isByHash ? `${item.table} + ${item.hash}` : tableLabel(item);
    if (!isMeasured(item)) return { name, remark: item.status };
    const colour = isByHash ? hashColour(item.hash, hashes) : looks(item.table).colour;
    const spread = isByHash || unluckyProbes(item) ? metric.byDraw?.(item) : undefined;
    const columns = { ...ratioColumns(item), ...caseColumns(item) };
    return { name, value: metric.of(item), spread, remark: remark(item), colour, title: hoverText(item), columns };
  });
}

/** `alike` are the groups that it shares a scale with. */
export function groupBars(
  ranking: Ranking,
  metric: ChartMetric,
  view: View,
  { hashes = [], alike = [] }: { hashes?: readonly string[]; alike?: readonly Ranking[] } = {},
): Child {
  const legend = hashes.map((hash) => badge(hash, { colour: hashColour(hash, hashes), shape: 'square' }));
  const values = alike.flatMap(({ ranked }) => ranked.flatMap((item) => metric.of(item) ?? []));
  const max = Math.max(0, ...values.map(upperEnd));
  return barFigure(
    describeGroup(ranking.work, ranking.ranked),
    metric.label,
    buildBars(ranking, metric, view, hashes),
    {
      legend: hashes.length > 1 ? legend : [],
      max,
    },
  );
}

/** Groups that differ only in these settings, in one chart. */
export function settingBars(groups: readonly Ranking[], settings: readonly CaseSetting[], view: View): Child {
  const { work } = at(groups, 0);
  const bars = groups.flatMap((ranking) => {
    const group = capitalised(describeSettings(ranking.work, settings));
    return buildBars(ranking, TIME, view).map((bar) => ({ ...bar, group, spread: undefined }));
  });
  const caption = `${work.workload}, ${formatCount(work.entries ?? 0)} entries`;
  return barFigure(caption, TIME.label, bars, { width: panelWidth(640) });
}
