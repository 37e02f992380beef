import * as Plot from '@observablehq/plot';
import { at } from '../../common/collections.ts';
import { formatBytes, formatNumber } from '../../common/units.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { Result } from '../../results/schema.ts';
import { CACHE_HEAD, cacheRows, factRows, leftOutLines, probeRows } from '../machine-rows.ts';
import { box, bullets, type Child, folded, note, section, table } from './dom.ts';
import { bytesScale, cacheBands, doublingScale, figure, valueScale } from './figure.ts';
import { badge, type Look } from './looks.ts';

type Machines = readonly { machine: Machine; name?: string; look?: Look }[];

interface CurveChart {
  caption: string;
  xScale(values: number[]): Plot.ScaleOptions;
  yLabel: string;
  pointsOf(machine: Machine): { x: number; y: number; text: string }[];
  hasBands?: boolean;
}

/** One machine's curve may have its bands; several are told apart by their looks. */
function curveFigure(machines: Machines, { caption, xScale, yLabel, pointsOf, hasBands }: CurveChart): Child {
  const points = machines.flatMap(({ machine, name = '', look }) =>
    pointsOf(machine).map((point) => ({
      ...point,
      name,
      title: `${name}\n${point.text}`.trim(),
      colour: look?.colour ?? 'currentColor',
      shape: look?.shape ?? 'circle',
    })),
  );
  if (points.length === 0) return null;
  const x = xScale(points.map((point) => point.x));
  return figure(
    caption,
    {
      x,
      y: valueScale(
        yLabel,
        points.map((point) => point.y),
      ),
      marks: [
        hasBands && machines.length === 1 ? cacheBands(at(machines, 0).machine, x) : [],
        Plot.line(points, { x: 'x', y: 'y', z: 'name', stroke: 'colour' }),
        Plot.dot(points, { x: 'x', y: 'y', fill: 'colour', symbol: 'shape', r: 2.5, title: 'title', tip: true }),
      ],
    },
    machines.flatMap(({ name, look }) => (name && look ? badge(name, look) : [])),
  );
}

export const latencyFigure = (machines: Machines): Child =>
  curveFigure(machines, {
    caption: 'Latency: the time of a load that waits for the last',
    xScale: (values) => bytesScale('working set', values),
    yLabel: 'ns per load',
    pointsOf: ({ latency }) =>
      latency.map(({ bytes, ns }) => ({ x: bytes, y: ns, text: `${formatBytes(bytes)}: ${formatNumber(ns)} ns` })),
    hasBands: true,
  });

export const parallelismFigure = (machines: Machines): Child =>
  curveFigure(machines, {
    caption: 'Several independent loads from memory at once',
    xScale: (values) => doublingScale('independent chases', values),
    yLabel: 'ns per load',
    pointsOf: ({ parallelism }) =>
      parallelism.map(({ chases, ns }) => ({ x: chases, y: ns, text: `${chases}: ${formatNumber(ns)} ns` })),
  });

export const bandwidthFigure = (machines: Machines): Child =>
  curveFigure(machines, {
    caption: 'Reading from front to back',
    xScale: (values) => bytesScale('working set', values),
    yLabel: 'GB/s',
    pointsOf: ({ bandwidth }) =>
      bandwidth.map(({ bytes, gigabytesPerSecond: y }) => ({
        x: bytes,
        y,
        text: `${formatBytes(bytes)}: ${formatNumber(y)} GB/s`,
      })),
  });

export function machineSection({ machine, run, tables, cases }: Result): HTMLElement {
  const compiled = tables.flatMap(({ name, compiler, flags }) =>
    compiler ? `${name}: ${compiler} ${flags?.join(' ') ?? ''}` : [],
  );
  const leftOut = leftOutLines(run.leftOut);
  return section(
    'machine',
    'The machine',
    'The curve steps up where a cache runs out. The measured sizes come from those steps, and the reported ones from the system.',
    box('panels', latencyFigure([{ machine }]), parallelismFigure([{ machine }])),
    table(CACHE_HEAD, cacheRows(machine)),
    table([], [...factRows(machine), ...probeRows(machine)]),
    cases.some((item) => item.status === 'ok' && item.counters?.lastLevelMisses) &&
      note(
        `The counted last-level misses are ${machine.lastLevelEvent ?? "perf's generic cache misses, which are L2's on AMD and L1's on Arm"}.`,
      ),
    compiled.length > 0 && folded('Compilers', bullets(compiled)),
    leftOut.length > 0 && folded('What could not be measured here', bullets(leftOut)),
  );
}
