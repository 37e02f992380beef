// The page that compares machines.

import { hardwareRows, mostDifferentCache } from '../../analysis/hardware/hardware-rows.ts';
import {
  describeSide,
  describeSpeedOf,
  machineFindings,
  type Side,
  sidesOf,
} from '../../analysis/hardware/machines.ts';
import { commonCases } from '../../analysis/hardware/speed-ratio.ts';
import { describeLeaders, winnersOf } from '../../analysis/hardware/winners.ts';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { trust } from '../../analysis/summary/trust.ts';
import { at, groupBy, unique } from '../../common/collections.ts';
import { formatNumber, formatRatio, plural } from '../../common/units.ts';
import { describeWork, isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import { changedKeyFiles, workloadChanges } from '../../results/environment.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { factRows } from '../machine-rows.ts';
import { withBar } from './bar.ts';
import { box, bullets, type Child, element, folded, note, section, table } from './dom.ts';
import { bytesScale, doublingScale, figure, panels, valueScale } from './figure.ts';
import { type Looks, looksFor } from './looks.ts';
import { bandwidthFigure, latencyFigure, parallelismFigure } from './machine.ts';
import { hoverText, interval, TIME } from './metrics.ts';
import { describeRun } from './run.ts';
import { bytesOf, describeSweep, endsOf, legendOf, type Point, seriesMarks } from './sweeps.ts';

const machinesOf = (sides: readonly Side[]): Machine[] => sides.map(({ result }) => result.machine);

function hardware(sides: readonly Side[]): Child {
  const facts = sides.map(
    ({ result }) =>
      new Map([
        ...factRows(result.machine),
        ['Run', `${describeRun(result)}${result.run.complete ? '' : ' · incomplete'}`],
      ]),
  );
  const figures = hardwareRows(machinesOf(sides)).map(({ name, size, texts, ratios }) => [
    size ? `${name}, ${size.basis}` : name,
    ...texts.map((text, index) => {
      const { ratio, differs } = ratios[index] ?? {};
      return element(differs ? 'mark' : 'span', {}, text, ratio !== undefined && ` (${formatRatio(ratio)}×)`);
    }),
  ]);
  const named = [...at(facts, 0).keys()].map((name) => {
    const isMarked = (text: string | undefined): boolean =>
      !['Run', 'Host'].includes(name) &&
      !`${text} ${at(facts, 0).get(name)}`.includes('unknown, unknown') &&
      text !== at(facts, 0).get(name);
    return [
      name,
      ...facts.map((column) => element(isMarked(column.get(name)) ? 'mark' : 'span', {}, column.get(name))),
    ];
  });
  return [
    table(['', ...sides.map(({ label }) => label)], [...figures, ...named]),
    sides.map(({ label, result }) =>
      folded(`How far to trust ${label}`, bullets([trust(result), ...result.run.warnings])),
    ),
  ];
}

function speedSection(sides: readonly Side[]): Child {
  const others = sides.slice(1);
  const pairs = others.map(({ result }) => commonCases(at(sides, 0).result, result));
  const tableBy = (heading: string, keyOf: (item: MeasuredCase) => string): Child => {
    const groups = pairs.map((own) => groupBy(own, ([item]) => keyOf(item)));
    return table(
      [heading, ...others.map(({ name }) => `${name} against A`)],
      unique(groups.flatMap((group) => [...group.keys()])).map((key) => [
        key,
        ...groups.map((group) => {
          const own = group.get(key);
          return own ? `${describeSpeedOf(own)}, ${plural(own.length, 'case')}` : 'not run';
        }),
      ]),
    );
  };
  return section(
    'speed',
    'Speed by table and by workload',
    'Each ratio is a geometric mean over the cases that both runs timed. Its 95% interval covers the noise between their rounds, and not what another day would change.',
    pairs.flat().length > 0
      ? box(
          'panels',
          tableBy('Table', ({ table }) => table),
          tableBy('Workload', ({ workload }) => workload),
        )
      : note('The runs timed no case in common.'),
  );
}

function winnersSection(sides: readonly Side[]): Child {
  const { changed, agreed, undecided } = winnersOf(sides.map(({ result }) => result));
  const listed = (title: string, groups: Ranking[][]): Child =>
    groups.length > 0 && [
      element('h3', {}, `${title}: ${plural(groups.length, 'group')}`),
      box(
        'rows',
        table(
          ['Work', ...sides.map(({ label }) => label)],
          groups.map((rankings) => [describeWork(at(rankings, 0).work), ...rankings.map(describeLeaders)]),
        ),
      ),
    ];
  return section(
    'winners',
    'Who wins where',
    'Each cell names the tables that no other was shown to beat in that run. The winner changes where no table is unbeaten on every machine.',
    listed('Where the winner changes', changed) || note('The winner changes nowhere.'),
    listed('Where the machines agree', agreed),
    listed('Where a run shows no winner', undecided),
  );
}

function sizeCurves(sides: readonly Side[], isOn: (table: string) => boolean, looks: Looks): Child {
  const cache = mostDifferentCache(machinesOf(sides));
  const entries = sides.flatMap((side, dash) =>
    side.result.cases.filter(isMeasured).flatMap((item) => (isOn(item.table) ? [{ side, dash, item }] : [])),
  );
  const lines = groupBy(
    entries,
    ({ side, item }) => `${side.name} ${tableLabel(item)} ${workKey({ ...item, slots: 1 })}`,
  );
  const onLines = [...lines.values()].filter((line) => line.length > 1).flat();
  const all = [...groupBy(onLines, ({ item }) => workKey({ ...item, slots: 1 })).values()];
  const sizes = (sweep: typeof entries): number => unique(sweep.map(({ item }) => item.slots)).length;
  const longest = Math.max(2, ...all.map((sweep) => sizes(sweep) - 1));

  function curves(sweep: typeof entries, relativeTo?: typeof cache): Child {
    const points = sweep.map(
      ({ side, dash, item }): Point => ({
        ...item.nsPerOp,
        x: bytesOf(item) / (relativeTo?.bytes[dash] ?? 1),
        series: `${side.name}: ${tableLabel(item)}`,
        look: looks(item.table),
        dash,
        title: `${side.name}: ${hoverText(item)}`,
      }),
    );
    const places = points.map((point) => point.x);
    const x = relativeTo
      ? doublingScale(
          `the table's size over that machine's ${relativeTo.basis} L${relativeTo.level}`,
          places,
          (tick) => (tick < 1 ? `1/${1 / tick}` : `${tick}×`),
        )
      : bytesScale("the table's size", places);
    return figure(
      describeSweep(
        sweep.map(({ item }) => item),
        'slots',
      ),
      { x, y: valueScale(TIME.label, endsOf(points)), marks: seriesMarks(points) },
      legendOf(points),
    );
  }

  const sweeps = all.filter((sweep) => sizes(sweep) >= longest);
  return section(
    'sizes',
    'Time against size',
    "Colour is the table, and the kind of line is the machine. The second chart of each pair divides the sizes by each machine's cache, so that the steps which that cache causes line up.",
    sweeps.length > 0
      ? panels(sweeps, (sweep) => [curves(sweep), cache && curves(sweep, cache)])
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

export function machinesPage(results: readonly Result[], folders?: readonly string[]): Child {
  const sides = sidesOf(results, folders);
  const names = sides.map(({ label }) => label);
  const tables = unique(results.flatMap((result) => result.cases.map((item) => item.table)));
  const [looks, machineLooks] = [looksFor(tables), looksFor(names, [])];
  const machines = sides.map(({ result, label }) => ({
    machine: result.machine,
    name: label,
    look: machineLooks(label),
  }));
  const first = at(results, 0);
  const unlike = sides.flatMap(({ name, result }) =>
    [...workloadChanges(first, result), ...changedKeyFiles(first, result)].map(
      (change) => `A and ${name} did different work (${change}).`,
    ),
  );
  return [
    element('h1', {}, `hashbench on ${results.length} machines`),
    unlike.length > 0 && box('alert', bullets(unlike)),
    note(sides.map(describeSide).join(' · ')),
    box('card', element('h2', {}, 'Findings'), bullets(machineFindings(sides))),
    section(
      'machine',
      'The hardware',
      'Ratios are over A, and what differs beyond the noise of measuring is marked. A measured size is what one core got, which a busy neighbour makes smaller.',
      hardware(sides),
      box('panels', latencyFigure(machines), parallelismFigure(machines), bandwidthFigure(machines)),
    ),
    speedSection(sides),
    winnersSection(sides),
    withBar(
      {
        links: [
          ['hardware', 'machine'],
          ['speed', 'speed'],
          ['winners', 'winners'],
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
