import * as Plot from '@observablehq/plot';
import { at } from '../../common/collections.ts';
import { formatBytes, formatNumber } from '../../common/units.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { Result } from '../../results/schema.ts';
import { CACHE_HEAD, cacheRows, factRows, leftOutLines, probeRows } from '../machine-rows.ts';
import { box, bullets, type Child, folded, section, table } from './dom.ts';
import { bytesScale, cacheBands, doublingScale, figure, valueScale } from './figure.ts';
import { badge, type Look } from './looks.ts';

/** One machine's curve has its bands; several are told apart by their looks. */
export function latencyFigure(machines: readonly { machine: Machine; name?: string; look?: Look }[]): Child {
  const points = machines.flatMap(({ machine, name = '', look }) =>
    machine.latency.map((point) => ({
      ...point,
      name,
      colour: look?.colour ?? 'currentColor',
      shape: look?.shape ?? 'circle',
    })),
  );
  if (points.length === 0) return null;
  const x = bytesScale(
    'working set',
    points.map((point) => point.bytes),
  );
  const title = (point: (typeof points)[number]): string =>
    `${point.name}\n${formatBytes(point.bytes)}: ${formatNumber(point.ns)} ns`.trim();
  return figure(
    'The time of a dependent load',
    {
      x,
      y: valueScale(
        'ns per load',
        points.map((point) => point.ns),
      ),
      marks: [
        machines.length === 1 ? cacheBands(at(machines, 0).machine, x) : [],
        Plot.line(points, { x: 'bytes', y: 'ns', z: 'name', stroke: 'colour' }),
        Plot.dot(points, { x: 'bytes', y: 'ns', fill: 'colour', symbol: 'shape', r: 2, title, tip: true }),
      ],
    },
    machines.flatMap(({ name, look }) => (name && look ? badge(name, look) : [])),
  );
}

function parallelismFigure({ parallelism }: Machine): Child {
  if (parallelism.length === 0) return null;
  return figure('Loads from memory overlap when they do not depend on each other', {
    x: doublingScale(
      'independent chases',
      parallelism.map((point) => point.chases),
    ),
    y: valueScale(
      'ns per load',
      parallelism.map((point) => point.ns),
    ),
    marks: [
      Plot.line(parallelism, { x: 'chases', y: 'ns' }),
      Plot.dot(parallelism, {
        x: 'chases',
        y: 'ns',
        fill: 'currentColor',
        title: (point: Machine['parallelism'][number]) => `${point.chases}: ${formatNumber(point.ns)} ns`,
        tip: true,
      }),
    ],
  });
}

export function machineSection({ machine, run, tables }: Result): HTMLElement {
  const compiled = tables.flatMap(({ name, compiler, flags }) =>
    compiler ? `${name}: ${compiler} ${flags?.join(' ') ?? ''}` : [],
  );
  const leftOut = leftOutLines(run.leftOut);
  return section(
    'machine',
    'The machine',
    'Each plateau of the curve is a cache level. Reported sizes are often wrong, so the charts use the measured ones.',
    box('panels', latencyFigure([{ machine }]), parallelismFigure(machine)),
    table(CACHE_HEAD, cacheRows(machine)),
    table([], [...factRows(machine), ...probeRows(machine)]),
    compiled.length > 0 && folded('Compilers', bullets(compiled)),
    leftOut.length > 0 && folded('What could not be measured here', bullets(leftOut)),
  );
}
