// The page that compares machines.

import { type Ranking, rankingsOf } from '../../analysis/ranking.ts';
import { trust } from '../../analysis/trust.ts';
import { at, groupBy, unique } from '../../common/collections.ts';
import { formatNumber, plural } from '../../common/units.ts';
import { describeWork, isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import { changedKeyFiles, workloadChanges } from '../../results/environment.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { cacheRows, factRows, probeRows } from '../machine-rows.ts';
import { withBar } from './bar.ts';
import { box, bullets, type Child, element, note, section, table } from './dom.ts';
import { bytesScale, doublingScale, figure, panels, valueScale } from './figure.ts';
import { type Looks, looksFor } from './looks.ts';
import { latencyFigure } from './machine.ts';
import { hoverText, interval, TIME } from './metrics.ts';
import { describeRun } from './run.ts';
import { bytesOf, describeSweep, endsOf, legendOf, type Point, seriesMarks } from './sweeps.ts';

interface Side {
  letter: string;
  result: Result;
}

function hardware(sides: readonly Side[]): Child {
  const columns = sides.map(({ result }) => {
    const caches = cacheRows(result.machine).map(([level, measured, latency, reported]): [string, string] => [
      level === 'Memory' ? 'Memory latency' : String(level),
      [measured, latency, reported && `reported ${reported}`].filter(Boolean).join('; '),
    ]);
    const run = `${describeRun(result)}${result.run.complete ? '' : ' · incomplete'}`;
    return new Map([
      ...factRows(result.machine),
      ...caches,
      ...probeRows(result.machine),
      ['Run', run],
      ['Trust', [trust(result), ...result.run.warnings].join(' ')],
    ]);
  });
  const names = unique(columns.flatMap((column) => [...column.keys()]));
  return table(
    ['', ...sides.map(({ letter }) => letter)],
    names.map((name) => [name, ...columns.map((column) => column.get(name))]),
  );
}

/** Winners differ only if no table was unbeaten on all the machines, among the tables that all of them ran. */
function winners(sides: readonly Side[]): { compared: number; rows: Child[][] } {
  const ran = sides.map(({ result }) => new Set(result.cases.filter(isMeasured).map((item) => item.id)));
  const rankings = sides.map(({ result }) =>
    rankingsOf(
      result,
      result.cases.filter((item) => ran.every((ids) => ids.has(item.id))),
    ),
  );
  const works = [...groupBy(rankings.flat(), (ranking) => workKey(ranking.work)).values()].filter(
    ([ranking]) => ranking.ranked.length > 1,
  );
  const leaders = (ranking: Ranking): string[] => ranking.leaders.map(tableLabel);
  const differing = works.filter(
    (same) => !leaders(same[0]).some((name) => same.every((ranking) => leaders(ranking).includes(name))),
  );
  return {
    compared: works.length,
    rows: differing.map((same) => [
      describeWork(same[0].work),
      ...same.map((ranking) =>
        ranking.leaders.map((item) => `${tableLabel(item)}, ${formatNumber(item.nsPerOp.median)} ns`).join(' or '),
      ),
    ]),
  };
}

function sizeCurves(sides: readonly Side[], isOn: (table: string) => boolean, looks: Looks): Child {
  const measured = ({ result }: Side, level: number): number | null | undefined =>
    result.machine.caches.find((cache) => cache.level === level)?.measuredBytes;
  const level = [2, 3, 1].find((candidate) => sides.every((side) => measured(side, candidate)));
  const entries = sides.flatMap((side, dash) =>
    side.result.cases.filter(isMeasured).flatMap((item) => (isOn(item.table) ? [{ side, dash, item }] : [])),
  );
  const lines = groupBy(
    entries,
    ({ side, item }) => `${side.letter} ${tableLabel(item)} ${workKey({ ...item, slots: 1 })}`,
  );
  const onLines = [...lines.values()].filter((line) => line.length > 1).flat();
  const all = [...groupBy(onLines, ({ item }) => workKey({ ...item, slots: 1 })).values()];
  const sizes = (sweep: typeof entries): number => unique(sweep.map(({ item }) => item.slots)).length;
  const longest = Math.max(2, ...all.map((sweep) => sizes(sweep) - 1));

  function curves(sweep: typeof entries, relativeTo?: number): Child {
    const points = sweep.map(
      ({ side, dash, item }): Point => ({
        ...item.nsPerOp,
        x: bytesOf(item) / (relativeTo ? (measured(side, relativeTo) ?? 1) : 1),
        series: `${side.letter}: ${tableLabel(item)}`,
        look: looks(item.table),
        dash,
        title: `${side.letter}: ${hoverText(item)}`,
      }),
    );
    const places = points.map((point) => point.x);
    const x = relativeTo
      ? doublingScale(`the table's size over that machine's L${relativeTo}`, places, (tick) =>
          tick < 1 ? `1/${1 / tick}` : `${tick}×`,
        )
      : bytesScale("the table's size", places);
    return figure(
      describeSweep(at(sweep, 0).item, 'slots'),
      { x, y: valueScale(TIME.label, endsOf(points)), marks: seriesMarks(points) },
      legendOf(points),
    );
  }

  const sweeps = all.filter((sweep) => sizes(sweep) >= longest);
  return section(
    'sizes',
    'Time against size',
    'Colour is the table, and the kind of line is the machine. Against cache size, steps that the caches cause line up.',
    sweeps.length > 0
      ? panels(sweeps, (sweep) => [curves(sweep), level !== undefined && curves(sweep, level)])
      : note('These results have no size sweep. Run "hashbench run size" on each machine.'),
  );
}

function caseRows(sides: readonly Side[], isOn: (table: string) => boolean): Child[][] {
  const indexes = sides.map(({ result }) => new Map(result.cases.map((item) => [item.id, item])));
  const ids = unique(
    sides.flatMap(({ result }) => result.cases.filter((item) => isOn(item.table)).map((item) => item.id)),
  );
  const time = ({ nsPerOp }: MeasuredCase): string => `${formatNumber(nsPerOp.median)} (${interval(nsPerOp)})`;
  return ids.map((id) => [
    id,
    ...indexes
      .map((index) => index.get(id))
      .map((item) => (item && isMeasured(item) ? time(item) : (item?.status ?? 'not run'))),
  ]);
}

export function machinesPage(results: readonly Result[]): Child {
  const sides = results.map((result, index) => ({ letter: String.fromCharCode(65 + index), result }));
  const isAmbiguous = unique(results.map(({ machine }) => machine.cpu)).length < results.length;
  const names = sides.map(
    ({ letter, result: { machine } }) =>
      `${letter}: ${machine.cpu ?? 'an unknown processor'}${isAmbiguous && machine.cpuModel ? `, ${machine.cpuModel}` : ''}`,
  );
  const tables = unique(results.flatMap((result) => result.cases.map((item) => item.table)));
  const [looks, machineLooks] = [looksFor(tables), looksFor(names, [])];
  const { compared, rows } = winners(sides);
  const first = at(results, 0);
  const unlike = sides.flatMap(({ letter, result }) =>
    [...workloadChanges(first, result), ...changedKeyFiles(first, result)].map(
      (change) => `A and ${letter} did different work (${change}).`,
    ),
  );
  return [
    element('h1', {}, `hashbench on ${results.length} machines`),
    unlike.length > 0 && box('alert', bullets(unlike)),
    section(
      'winners',
      'Where the winner differs',
      'A row here means that every table was shown to be slower than another on at least one machine.',
      element(
        'p',
        {},
        `The winner differs in ${rows.length} of the ${plural(compared, 'group')} that all of them ran.`,
      ),
      table(['Work', ...names], rows),
    ),
    section(
      'machine',
      'The hardware',
      'Each plateau of a curve is a cache level. The first figures of a level are the measured ones.',
      box(
        'panels',
        latencyFigure(
          results.map(({ machine }, index) => ({ machine, name: names[index], look: machineLooks(at(names, index)) })),
        ),
      ),
      hardware(sides),
    ),
    withBar(
      {
        links: [
          ['winners', 'winners'],
          ['hardware', 'machine'],
          ['sizes', 'sizes'],
          ['data', 'cases'],
        ],
        tables,
        looks,
      },
      (isOn) => [
        sizeCurves(sides, isOn, looks),
        section(
          'cases',
          'The data',
          'Nanoseconds per operation, with intervals.',
          box('rows', table(['Case', ...names], caseRows(sides, isOn), 'l'.padEnd(names.length + 1, 'r'))),
        ),
      ],
    ),
  ];
}
