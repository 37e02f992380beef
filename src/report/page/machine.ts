import { formatBytes, formatNumber } from '../../common/units.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { Result } from '../../results/schema.ts';
import { CACHE_HEAD, cacheRows, factRows, leftOutLines, probeRows } from '../machine-rows.ts';
import { box, bullets, type Child, folded, note, section, table } from './dom.ts';
import { bytesScale, doublingScale } from './figure.ts';
import { lineFigure } from './lines.ts';
import type { Look } from './looks.ts';

type Machines = readonly { machine: Machine; name?: string; look?: Look }[];

const INK: Look = { colour: 'currentColor', shape: 'circle' };

const CURVES = {
  latency: {
    caption: 'Latency: the time of a load that waits for the last',
    label: 'ns per load',
    pointsOf: ({ latency }: Machine) => latency.map(({ bytes, ns }) => ({ x: bytes, median: ns })),
  },
  parallelism: {
    caption: 'Several independent loads from memory at once',
    label: 'ns per load',
    pointsOf: ({ parallelism }: Machine) => parallelism.map(({ chases, ns }) => ({ x: chases, median: ns })),
  },
  bandwidth: {
    caption: 'Reading from front to back',
    label: 'GB/s',
    pointsOf: ({ bandwidth }: Machine) => bandwidth.map((each) => ({ x: each.bytes, median: each.gigabytesPerSecond })),
  },
};

/** One machine's latency has its cache levels behind it; several machines are told apart by their looks. */
export function curveFigure(curve: keyof typeof CURVES, machines: Machines): Child {
  const { caption, label, pointsOf } = CURVES[curve];
  const isBySize = curve !== 'parallelism';
  const points = machines.flatMap(({ machine, name = '', look = INK }) =>
    pointsOf(machine).map(({ x, median }) => {
      const title = `${name}\n${isBySize ? formatBytes(x) : x}: ${formatNumber(median)} ${label}`.trim();
      return { series: name, x, median, look, title, columns: {} };
    }),
  );
  return lineFigure(caption, points, {
    x: (places) => (isBySize ? bytesScale('working set', places) : doublingScale('independent chases', places)),
    y: { label },
    machine: curve === 'latency' && machines.length === 1 ? machines[0]?.machine : undefined,
  });
}

export function machineSection({ machine, run, tables, cases }: Result): HTMLElement {
  const compiled = tables.flatMap(({ name, compiler, flags }) =>
    compiler ? `${name}: ${compiler} ${flags?.join(' ') ?? ''}` : [],
  );
  const leftOut = leftOutLines(run.leftOut);
  return section(
    'machine',
    'The machine',
    'The curve steps up where a cache runs out. The measured sizes come from those steps, and the reported ones from the system.',
    box('panels', curveFigure('latency', [{ machine }]), curveFigure('parallelism', [{ machine }])),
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
