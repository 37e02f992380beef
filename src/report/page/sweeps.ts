// A line a table, against size, load or threads.

import type * as Plot from '@observablehq/plot';
import { expectedProbes } from '../../analysis/model/textbook.ts';
import { estimateTableBytes, holdsAskedLoad, type SweepAxis } from '../../analysis/summary/subject.ts';
import { at, groupBy, range, unique } from '../../common/collections.ts';
import { formatCount } from '../../common/units.ts';
import { describeWork, isMeasured, tableLabel } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase } from '../../results/schema.ts';
import type { Child } from './dom.ts';
import { bytesScale, doublingScale } from './figure.ts';
import { type LineChart, type LinePoint, lineFigure } from './lines.ts';
import type { Looks } from './looks.ts';
import { type ChartMetric, caseColumns, hoverText, PROBES, TIME } from './metrics.ts';
import type { View } from './view.ts';

const COUNTED_AXES = { entries: 'entries', maps: 'number of maps', threads: 'threads (1 runs the same shared table)' };

export function describeSweep(cases: readonly CaseResult[], axis: SweepAxis): string {
  const item = at(cases, 0);
  if (axis === 'maps') return `${describeWork({ ...item, maps: undefined }, ['slots', 'load'])}, in each map`;
  const isAsAsked = axis !== 'entries' && cases.filter(isMeasured).every(holdsAskedLoad);
  return describeWork(item, [
    axis === 'threads' ? axis : 'entries',
    axis,
    ...(isAsAsked ? [] : (['slots', 'load'] as const)),
  ]);
}

function textbookCurves(cases: readonly MeasuredCase[], looks: Looks): LineChart['guide'] {
  const predicted = cases.filter((item) => item.probes?.expected);
  const points = [...groupBy(predicted, (item) => item.table)].flatMap(([table, own]) => {
    const loads = own.map((item) => item.load);
    const from = Math.min(...loads);
    const to = Math.max(...loads);
    return range(41).flatMap((step) => {
      const x = from + ((to - from) * step) / 40;
      const y = expectedProbes(table, own[0].workload, x, own[0].slots);
      return y ? [{ x, y, table, colour: looks(table).colour }] : [];
    });
  });
  return { name: 'textbook', points };
}

function scaleAlong(axis: SweepAxis, cases: readonly MeasuredCase[], places: number[]): Plot.ScaleOptions {
  if (axis === 'slots') return bytesScale("the table's size", places);
  if (axis !== 'load') return doublingScale(COUNTED_AXES[axis], places);
  const label = cases.every(holdsAskedLoad)
    ? 'load (entries over slots)'
    : 'load asked for (some tables choose their own)';
  return { label, domain: [0, Math.max(1, ...places)], ticks: 6 };
}

export function sweepFigure(
  sweep: readonly CaseResult[],
  axis: SweepAxis,
  metric: ChartMetric,
  { looks, result: { machine } }: View,
  size?: LineChart['size'],
): Child {
  const cases = sweep.filter(isMeasured);
  const points = cases.flatMap((item): LinePoint[] => {
    const value = metric.of(item);
    const hashes = unique(cases.filter((other) => other.table === item.table).map((other) => other.hash));
    const x = axis === 'slots' ? estimateTableBytes(item, cases) : (item[axis] ?? 1);
    const style = { look: looks(item.table), dash: hashes.indexOf(item.hash), title: hoverText(item) };
    return value ? [{ series: tableLabel(item), x, ...value, ...style, columns: caseColumns(item) }] : [];
  });
  if (!points.some((point) => point.high ?? point.median)) return null;

  const entries = cases.map((item) => item.entries ?? item.slots * item.load);
  const span =
    axis === 'threads' || axis === 'maps'
      ? ''
      : `; ${formatCount(Math.min(...entries))} to ${formatCount(Math.max(...entries))} entries`;
  const hasFloor = axis === 'slots' && metric === TIME && at(cases, 0).workload === 'chain';
  const floor = { name: 'one memory access', points: machine.latency.map(({ bytes, ns }) => ({ x: bytes, y: ns })) };
  const textbook = axis === 'load' && metric === PROBES ? textbookCurves(cases, looks) : undefined;
  const estimated = axis === 'slots' && cases.some(({ bytes }) => !bytes) ? '; some sizes in bytes are estimated' : '';
  return lineFigure(describeSweep(cases, axis) + span + estimated, points, {
    x: (places) => scaleAlong(axis, cases, places),
    y: metric,
    machine: axis === 'slots' ? machine : undefined,
    guide: hasFloor ? floor : textbook,
    size,
  });
}
