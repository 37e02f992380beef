// A line a table, against size, load or threads.

import * as Plot from '@observablehq/plot';
import { expectedProbes } from '../../analysis/model/textbook.ts';
import { type Axis, bytesOf, holdsAskedLoad, sweepsOf } from '../../analysis/summary/subject.ts';
import { at, groupBy, range, unique } from '../../common/collections.ts';
import { formatCount } from '../../common/units.ts';
import { describeWork, isMeasured, tableLabel } from '../../results/cases.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { CaseResult, MeasuredCase } from '../../results/schema.ts';
import { type Child, element } from './dom.ts';
import { bytesScale, cacheBands, doublingScale, figure, ratioScale, type Size, valueScale } from './figure.ts';
import { badge, type Look, type Looks } from './looks.ts';
import { hoverText, type Metric, PROBES, TIME } from './metrics.ts';

export { type Axis, bytesOf, sweepsOf };

export interface Point {
  x: number;
  median: number;
  low: number;
  high: number;
  series: string;
  look: Look;
  /** Tells apart series that share a look. */
  dash: number;
  title: string;
}

const DASHES = ['none', '7 3', '2 3', '9 3 2 3', '12 6', '1 6'];
const DASH_NAMES = ['solid', 'dashed', 'dotted', 'dash-dot', 'long dashes', 'sparse dots'];

export function seriesMarks(points: readonly Point[]): Plot.Markish[] {
  const sorted = points.toSorted((left, right) => left.x - right.x);
  const stroke = (point: Point): string => point.look.colour;
  return [
    ...[...groupBy(sorted, (point) => point.dash % DASHES.length)].map(([dash, same]) =>
      Plot.line(same, { x: 'x', y: 'median', z: 'series', stroke, strokeDasharray: DASHES[dash] }),
    ),
    Plot.ruleX(sorted, { x: 'x', y1: 'low', y2: 'high', stroke }),
    Plot.dot(sorted, {
      x: 'x',
      y: 'median',
      fill: stroke,
      symbol: (point: Point) => point.look.shape,
      r: 3.5,
      title: 'title',
      tip: true,
    }),
  ];
}

export function legendOf(points: readonly Point[]): HTMLElement[] {
  return [...groupBy(points, (point) => point.series)].map(([series, [{ look, dash }]]) =>
    badge(points.some((point) => point.dash > 0) ? `${series} (${DASH_NAMES[dash % DASHES.length]})` : series, look),
  );
}

export const endsOf = (points: readonly Point[]): number[] => points.flatMap((point) => [point.low, point.high]);

export function describeSweep(cases: readonly CaseResult[], axis: Axis): string {
  const item = at(cases, 0);
  if (axis === 'maps') return `${describeWork({ ...item, maps: undefined }, ['slots', 'load'])}, in each map`;
  const isAsAsked = axis !== 'entries' && cases.filter(isMeasured).every(holdsAskedLoad);
  return describeWork(item, [
    axis === 'threads' ? axis : 'entries',
    axis,
    ...(isAsAsked ? [] : (['slots', 'load'] as const)),
  ]);
}

function textbookCurves(
  cases: readonly MeasuredCase[],
  looks: Looks,
): { x: number; y: number; table: string; colour: string }[] {
  return [
    ...groupBy(
      cases.filter((item) => item.probes?.expected),
      (item) => item.table,
    ),
  ].flatMap(([table, own]) => {
    const loads = own.map((item) => item.load);
    const [from, to] = [Math.min(...loads), Math.max(...loads)];
    return range(41).flatMap((step) => {
      const x = from + ((to - from) * step) / 40;
      const y = expectedProbes(table, own[0].workload, x, own[0].slots);
      return y ? [{ x, y, table, colour: looks(table).colour }] : [];
    });
  });
}

export function sweepFigure(
  sweep: readonly CaseResult[],
  axis: Axis,
  metric: Metric,
  setting: { looks: Looks; machine: Machine; size?: Size },
): Child {
  const { looks, machine, size } = setting;
  const cases = sweep.filter(isMeasured);
  const points = cases.flatMap((item): Point[] => {
    const value = metric.of(item);
    const dash = unique(cases.filter((other) => other.table === item.table).map((other) => other.hash)).indexOf(
      item.hash,
    );
    const x = axis === 'slots' ? bytesOf(item) : (item[axis] ?? 1);
    return value
      ? [{ series: tableLabel(item), x, ...value, look: looks(item.table), dash, title: hoverText(item) }]
      : [];
  });
  if (!points.some((point) => point.high > 0)) return null;

  const places = points.map((point) => point.x);
  const entries = cases.map((item) => item.entries ?? item.slots * item.load);
  const span =
    axis === 'threads' || axis === 'maps'
      ? ''
      : `; ${formatCount(Math.min(...entries))} to ${formatCount(Math.max(...entries))} entries`;
  const x = {
    slots: () => bytesScale("the table's size", places),
    load: (): Plot.ScaleOptions => ({
      label: cases.every(holdsAskedLoad)
        ? 'load (entries over slots)'
        : 'load asked for (some tables choose their own)',
      labelAnchor: 'center',
      labelArrow: false,
      domain: [0, Math.max(1, ...places)],
      ticks: 6,
    }),
    entries: () => doublingScale('entries', places),
    maps: () => doublingScale('number of maps', places),
    threads: () => doublingScale('threads (1 runs the same shared table)', places),
  }[axis]();
  const [from = 0, to = 0] = x.domain as number[];
  const hasFloor = axis === 'slots' && metric === TIME && at(cases, 0).workload === 'chain';
  const floor = hasFloor ? machine.latency.filter(({ bytes }) => bytes >= from && bytes <= to) : [];
  const textbook = axis === 'load' && metric === PROBES ? textbookCurves(cases, looks) : [];
  const key = (text: string): HTMLElement => element('span', { className: 'badge' }, text);

  return figure(
    describeSweep(cases, axis) + span,
    {
      ...size,
      x,
      y: (metric.isRatio ? ratioScale : valueScale)(metric.label, [
        ...endsOf(points),
        ...floor.map(({ ns }) => ns),
        ...textbook.map(({ y }) => y),
      ]),
      marks: [
        axis === 'slots' ? cacheBands(machine, x, size?.width) : [],
        Plot.line(floor, { x: 'bytes', y: 'ns', strokeDasharray: '4 3', opacity: 0.6 }),
        Plot.line(textbook, { x: 'x', y: 'y', z: 'table', stroke: 'colour', strokeDasharray: '4 3', strokeWidth: 1 }),
        seriesMarks(points),
      ],
    },
    [
      ...legendOf(points),
      ...(floor.length > 0 ? [key('╌ one memory access')] : []),
      ...(textbook.length > 0 ? [key('╌ textbook')] : []),
    ],
  );
}
