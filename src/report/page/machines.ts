// The page that compares machines.

import { type ComparedCache, hardwareRows, mostDifferentCache } from '../../analysis/hardware/hardware-rows.ts';
import type { LabHost, LabKind, MachineComparison } from '../../analysis/hardware/lab.ts';
import { describeSide, labelSides, type Side } from '../../analysis/hardware/machines.ts';
import { type CasePair, commonCases } from '../../analysis/hardware/speed-ratio.ts';
import { compareWinners, type Standings } from '../../analysis/hardware/winners.ts';
import { reportedTime } from '../../analysis/statistics/estimate.ts';
import { byMerit, estimateTableBytes } from '../../analysis/summary/subject.ts';
import { at, groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { formatRatio, plural } from '../../common/units.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import { changedKeyFiles, describeDifference, workloadChanges } from '../../results/environment.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { CaseResult, MeasuredCase } from '../../results/schema.ts';
import { factRows } from '../machine-rows.ts';
import { describeLab, labFindings } from '../wording/lab.ts';
import {
  byPlace,
  describeLeaders,
  describeSpeedWithInterval,
  INTERVAL_LIMIT,
  machineFindings,
  otherChanges,
} from '../wording/machines.ts';
import { trust } from '../wording/trust.ts';
import { describeEstimate, describeGroup, listAll, sentences } from '../wording/words.ts';
import { withBar } from './bar.ts';
import { chooser, controlled, switches } from './controls.ts';
import { box, bullets, type Child, element, folded, note, opening, section, type TableRow, table } from './dom.ts';
import { bytesScale, doublingScale, panels } from './figure.ts';
import { fold } from './folds.ts';
import { type LinePoint, lineFigure } from './lines.ts';
import { badge, type Looks, looksFor } from './looks.ts';
import { curveFigure } from './machine.ts';
import { caseColumns, hoverText, TIME } from './metrics.ts';
import { describeRun } from './run.ts';
import { describeSweep } from './sweeps.ts';

const machinesOf = (sides: readonly Side[]): Machine[] => sides.map(({ result }) => result.machine);

/** A long table with a column for each machine. */
const bySide = (heading: string, sides: readonly Side[], rows: TableRow[], right = ''): Child =>
  box('rows', table([heading, ...sides.map(({ label }) => label)], rows, right));

function hardware(sides: readonly Side[]): Child {
  const cell = (text: string, differs?: boolean): Child => element(differs ? 'mark' : 'span', {}, text);
  const figures = hardwareRows(machinesOf(sides)).map(({ name, size, texts, ratios }) => [
    size ? `${name}, ${size.basis}` : name,
    ...ratios.map((each, index) =>
      cell(sentences(texts[index], each && `(${formatRatio(each.ratio)}×)`), each?.differs),
    ),
  ]);
  const columns = machinesOf(sides).map(factRows);
  const facts = at(columns, 0).map(([name, first], row) => {
    const differs = (text: string): boolean =>
      name !== 'Host' && text !== first && !`${text} ${first}`.includes('unknown, unknown');
    return [name, ...columns.map((column) => at(column, row)[1]).map((text) => cell(text, differs(text)))];
  });
  const runs = sides.map(({ result }) => `${describeRun(result)}${result.run.complete ? '' : ' · incomplete'}`);
  return [
    table(['', ...sides.map(({ label }) => label)], [...figures, ...facts, ['Run', ...runs]]),
    sides.slice(1).map((other) => {
      const changes = otherChanges(at(sides, 0), other).map(describeDifference);
      return changes.length > 0 && folded(`What else differs on ${other.name}`, bullets(changes));
    }),
    sides.map(({ label, result }) =>
      folded(`How far to trust ${label}`, bullets([trust(result), ...result.run.warnings])),
    ),
  ];
}

function speedSection(sides: readonly Side[]): Child {
  const first = at(sides, 0);
  const others = sides.slice(1);
  const pairs = (other: Side): CasePair[] => commonCases(first.result, other.result);
  const tableBy = (heading: string, groupsOn: (other: Side) => Map<string, CasePair[]>): Child => {
    const groups = others.map(groupsOn);
    return table(
      [heading, ...others.map(({ name }) => `${name} against ${first.name}`)],
      unique(groups.flatMap((group) => [...group.keys()])).map((key) => [
        key,
        ...groups.map((group) => {
          const own = group.get(key);
          return own ? `${describeSpeedWithInterval(own)}, ${plural(own.length, 'case')}` : '-';
        }),
      ]),
    );
  };
  return section(
    'speed',
    'Speed by size, table and workload',
    `Each ratio is a geometric mean over the cases that both runs timed. ${INTERVAL_LIMIT}`,
    tableBy('Where the table is', (other) => byPlace(first, other)),
    box(
      'panels',
      tableBy('Table', (other) => groupBy(pairs(other), ([item]) => item.table)),
      tableBy('Workload', (other) => groupBy(pairs(other), ([item]) => item.workload)),
    ),
  );
}

function winnersSection(sides: readonly Side[]): Child {
  const { changed, agreed, undecided } = compareWinners(sides.map(({ result }) => result));
  function listed(title: string, groups: Standings[]): Child {
    const rows = groups.map((standings) => {
      const { work, ranked } = at(standings, 0).ranking;
      const among = `among ${listAll(ranked.map(tableLabel).sort())}`;
      return [[describeGroup(work, ranked), note(among)], ...standings.map(describeLeaders)];
    });
    const heading = element('h3', {}, `${title}: ${plural(groups.length, 'comparison')}`);
    return rows.length > 0 && [heading, bySide('Work', sides, rows)];
  }
  return section(
    'winners',
    'Who wins where',
    'Of the tables that every run timed, each cell names those that no other was shown to beat. The winner changes where no table is unbeaten on every machine.',
    listed('Where the winner changes', changed) || note('The winner changes nowhere.'),
    listed('Where the machines agree', agreed),
    listed('Where a run shows no winner', undecided),
  );
}

type Timed = { side: Side; item: MeasuredCase };

/** The longest sweeps over size, each with the cases of every machine. Hits come first. */
function sizeSweeps(sides: readonly Side[]): Timed[][] {
  const entries = sides.flatMap((side) => side.result.cases.filter(isMeasured).map((item) => ({ side, item })));
  const sweepKey = ({ item }: Timed): string => workKey({ ...item, slots: 1 });
  const lines = groupBy(entries, (each) => `${each.side.name} ${tableLabel(each.item)} ${sweepKey(each)}`);
  const all = splitIntoGroups([...lines.values()].filter((line) => line.length > 1).flat(), sweepKey);
  const sizes = (sweep: Timed[]): number => unique(sweep.map(({ item }) => item.slots)).length;
  const longest = Math.max(2, ...all.map((sweep) => sizes(sweep) - 1));
  return byMerit(
    all.filter((sweep) => sizes(sweep) >= longest),
    ([{ item }]) => [item.workload === 'hit'],
  );
}

type Style = (each: Timed) => Pick<LinePoint, 'look' | 'dash'>;

/** With `cache`, the sizes are divided by each machine's own. */
function sizeFigure(sweep: readonly Timed[], styleOf: Style, cache?: ComparedCache): Child {
  const points = sweep.map(({ side, item }) => ({
    series: `${side.name}: ${tableLabel(item)}`,
    x: estimateTableBytes(item, side.result.cases) / (cache?.bytes.get(side.result.machine) ?? 1),
    ...reportedTime(item),
    ...styleOf({ side, item }),
    title: `${side.name}: ${hoverText(item)}`,
    columns: caseColumns(item),
  }));
  const cases = sweep.map(({ item }) => item);
  const multiple = (tick: number): string => (tick < 1 ? `1/${1 / tick}` : `${tick}×`);
  return lineFigure(describeSweep(cases, 'slots'), points, {
    x: (places) =>
      cache
        ? doublingScale(`the table's size over that machine's ${cache.basis} L${cache.level}`, places, multiple)
        : bytesScale("the table's size", places),
    y: TIME,
  });
}

const NO_SWEEP = 'These results have no size sweep. Run "hashbench run size" on each machine.';

/** One table at a time, in the machines' colours. */
function openingCurves(sides: readonly Side[], machineLooks: Looks): Child {
  const [sweep] = sizeSweeps(sides);
  if (!sweep) return note(NO_SWEEP);
  const tables = [...groupBy(sweep, ({ item }) => tableLabel(item))].map(([label, own]) => ({ label, own }));
  const styleOf: Style = ({ side }) => ({ look: machineLooks(side.label) });
  return box(
    'menu-below',
    chooser('opening', 'Table', tables, ({ own }) => sizeFigure(own, styleOf)),
  );
}

function sizeCurves(sides: readonly Side[], shown: readonly string[], looks: Looks): Child {
  const cache = mostDifferentCache(machinesOf(sides));
  const sweeps = sizeSweeps(sides).map((sweep) => sweep.filter(({ item }) => shown.includes(item.table)));
  const styleOf: Style = ({ side, item }) => ({ look: looks(item.table), dash: sides.indexOf(side) });
  return section(
    'sizes',
    'Time against size',
    "Colour is the table, and the kind of line is the machine. The second chart of each pair divides the sizes by each machine's cache, so that any steps which that cache causes line up.",
    sweeps.length === 0 && note(NO_SWEEP),
    panels(
      sweeps.filter((sweep) => sweep.length > 0),
      (sweep) => [sizeFigure(sweep, styleOf), cache && sizeFigure(sweep, styleOf, cache)],
    ),
  );
}

function machinesDataSection(sides: readonly Side[], shown: readonly string[]): Child {
  const indexes = sides.map(({ result }) => new Map(result.cases.map((item) => [item.id, item])));
  const cases = sides.flatMap(({ result }) => result.cases.filter((item) => shown.includes(item.table)));
  const formatTime = (item?: CaseResult): string =>
    item && isMeasured(item) ? describeEstimate(reportedTime(item)) : (item?.status ?? 'not run');
  const rows = unique(cases.map(({ id }) => id)).map((id) => [
    id,
    ...indexes.map((index) => formatTime(index.get(id))),
  ]);
  const times = bySide('Case', sides, rows, 'l'.padEnd(sides.length + 1, 'r'));
  return section('cases', 'The data', 'Nanoseconds per operation, with intervals.', times);
}

function comparison(sides: readonly Side[], machineLooks: Looks): Child {
  const [first] = sides;
  if (!first) return note('Every machine is hidden.');
  const tables = unique(sides.flatMap(({ result }) => result.cases.map((item) => item.table)));
  const looks = looksFor(tables);
  const machines = sides.map(({ result, label }) => ({
    machine: result.machine,
    name: label,
    look: machineLooks(label),
  }));
  const pictures = box('panels', curveFigure('latency', machines), openingCurves(sides, machineLooks));
  if (sides.length < 2) return [pictures, note('Switch on another machine to compare this one with.')];
  const unlike = sides.flatMap(({ name, result }) =>
    [...workloadChanges(first.result, result), ...changedKeyFiles(first.result, result)].map(
      (change) => `${first.name} and ${name} did different work (${change}).`,
    ),
  );
  return [
    pictures,
    opening(machineFindings(sides)),
    unlike.length > 0 && box('alert', bullets(unlike)),
    withBar({ names: { machine: 'hardware', cases: 'data' }, tables, looks }, (shown) => [
      section(
        'machine',
        'The hardware',
        `Ratios are over ${first.name}, and what differs beyond the noise of measuring is marked. A measured size is what one core got, which a busy neighbour makes smaller.`,
        hardware(sides),
        box('panels', curveFigure('parallelism', machines), curveFigure('bandwidth', machines)),
      ),
      speedSection(sides),
      winnersSection(sides),
      sizeCurves(sides, shown, looks),
      fold(machinesDataSection(sides, shown)),
    ]),
  ];
}

function labSection(lab: readonly LabKind[]): Child {
  const row = ({ name, ratio, outlier, failures, isComplete }: LabHost): TableRow => [
    name,
    ratio?.toFixed(2) ?? '-',
    element(
      'span',
      { className: 'bad' },
      [outlier && 'outlier', failures.length > 0 && 'failed', !isComplete && 'incomplete'].filter(Boolean).join(', '),
    ),
  ];
  return [
    opening(labFindings(lab)),
    lab.map(
      ({ heading, hosts }) =>
        hosts.length > 1 &&
        folded(`${heading}: each host`, table(['Host', 'Time over the typical time', 'State'], hosts.map(row), 'lr')),
    ),
    element(
      'h2',
      {},
      lab.length > 1 ? 'The typical host of each kind' : 'The typical host beside those that differ most',
    ),
  ];
}

export function machinesPage(
  results: MachineComparison['results'],
  folders?: readonly string[],
  lab?: readonly LabKind[],
): Child {
  const sides = labelSides(results, folders);
  const machineLooks = looksFor(
    sides.map(({ label }) => label),
    [],
  );
  const machines = switches(sides, (side) => badge(describeSide(side), machineLooks(side.label)));
  return [
    element('h1', {}, `How do these ${lab ? describeLab(lab) : `${results.length} machines`} differ?`),
    lab && labSection(lab),
    controlled(box('controls machines', machines.nodes), () => comparison(machines.on(), machineLooks)),
  ];
}
