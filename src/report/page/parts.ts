// Where the time goes: the parts as stacked bars, beside the measured time and the counts.

import * as Plot from '@observablehq/plot';
import { explainCases } from '../../analysis/model/explanations.ts';
import { summariseErrors } from '../../analysis/model/model.ts';
import { type Explanation, isInDoubt, PARTS, type Part, reportedPart } from '../../analysis/model/parts.ts';
import { reportedTime, tidy } from '../../analysis/statistics/estimate.ts';
import { percent } from '../../analysis/statistics/verdict.ts';
import { groupIntoSweeps } from '../../analysis/summary/subject.ts';
import { at, groupBy, range } from '../../common/collections.ts';
import { formatBytes, formatNumber, plural } from '../../common/units.ts';
import { casesOf, isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { describeFault } from '../wording/reasons.ts';
import { describeEstimate, describeGroup, PART_NAMES, tenths } from '../wording/words.ts';
import { chooser } from './controls.ts';
import { type Child, note, section } from './dom.ts';
import { figure, panels } from './figure.ts';
import { barScale, rowLayout } from './groups.ts';
import { badge } from './looks.ts';
import { estimateColumns, LINES, PROBES, TIME } from './metrics.ts';
import type { ChartRow } from './saving.ts';
import { describeSweep } from './sweeps.ts';
import type { View } from './view.ts';

const COLOURS: Record<Part, string> = { work: '#4477aa', branches: '#ee7733', memory: '#44aa99' };
const NOT_KNOWN = '#888888';
/** A sweep with more points than this shows an even choice of them. */
const MAX_GROUPS = 8;

function describeParts(explanation: Explanation): string {
  const { item, by, unexplainedNs, addsUp, faults } = explanation;
  const parts = PARTS.map((part) => {
    const time = reportedPart(explanation, part);
    const words = by === 'controls' ? describeEstimate(time, 'ns', tenths) : `${tenths(time.median)} ns`;
    return `${PART_NAMES[part]}: ${isInDoubt(explanation, part) ? 'not known' : words}`;
  });
  return [
    `${tableLabel(item)}: ${formatNumber(item.nsPerOp.median)} ns, split by ${by === 'controls' ? 'its controls' : 'the model'}`,
    ...parts,
    `unexplained: ${tenths(unexplainedNs)} ns${addsUp ? '' : '; these parts do not explain the time'}`,
    ...faults.map(({ kind }) => describeFault(kind, 'its')),
  ].join('\n');
}

/** Parts are fainter the less sure they are: measured by controls, modelled, or failing a check. */
function partsOpacity({ by, fits }: Explanation): number {
  if (!fits) return 0.2;
  return by === 'controls' ? 1 : 0.55;
}

/** A part that is not known has no figure, but keeps its place among the columns. */
function partsRow(explanation: Explanation): ChartRow {
  const { item, by, unexplainedNs, addsUp, faults, inputs } = explanation;
  const parts = PARTS.flatMap((part) => {
    const columns = Object.entries(estimateColumns(`${PART_NAMES[part]} (ns)`, reportedPart(explanation, part)));
    return columns.map(([name, ns]) => [name, isInDoubt(explanation, part) ? undefined : ns]);
  });
  return {
    table: tableLabel(item),
    ...estimateColumns(TIME.label, reportedTime(item)),
    ...Object.fromEntries(parts),
    'unexplained (ns)': tidy(unexplainedNs),
    [PROBES.label]: item.probes?.mean,
    [LINES.label]: item.lines?.mean,
    'simulated mispredicted branches per operation': inputs?.mispredicts,
    'split by': by,
    'parts add up': addsUp,
    'not known because': faults.map(({ kind }) => describeFault(kind, 'its')).join(' '),
  };
}

function partsFigure(caption: string, explanations: readonly Explanation[]): Child {
  const names = explanations.map(({ item }) => tableLabel(item));
  const segments = explanations.flatMap((explanation) => {
    const { item, parts } = explanation;
    const opacity = partsOpacity(explanation);
    return PARTS.map((part) => ({
      name: tableLabel(item),
      ns: Math.max(parts[part], 0),
      colour: isInDoubt(explanation, part) ? NOT_KNOWN : COLOURS[part],
      opacity,
    }));
  });
  const rows = explanations.map((explanation) => {
    const { item, modelNs, inputs } = explanation;
    return {
      name: tableLabel(item),
      ...reportedTime(item),
      modelNs,
      counts: [item.probes?.mean, item.lines?.mean, inputs?.mispredicts].map(
        (count) => count?.toFixed(count < 99 ? 2 : 0) ?? '-',
      ),
      title: describeParts(explanation),
    };
  });
  const column = (index: number) =>
    ({ frameAnchor: 'right', textAnchor: 'end', dx: at([44, 82, 140], index) }) as const;
  return figure(
    caption,
    {
      ...rowLayout(names, { marginTop: 22, marginRight: 142 }),
      rows: explanations.map(partsRow),
      opacity: { type: 'identity' },
      x: barScale(TIME.label, 1.03 * Math.max(...rows.flatMap((row) => [row.median, row.modelNs]))),
      marks: [
        Plot.barX(segments, { x: 'ns', y: 'name', fill: 'colour', fillOpacity: 'opacity' }),
        Plot.ruleY(rows, { x1: 'modelNs', x2: 'median', y: 'name', strokeDasharray: '2 2' }),
        Plot.tickX(rows, { x: 'median', y: 'name', strokeWidth: 2.5 }),
        ...['probes', 'lines', 'branches'].flatMap((heading, index) => [
          Plot.text([heading], { ...column(index), frameAnchor: 'top-right', dy: -14, opacity: 0.7 }),
          Plot.text(rows, { ...column(index), y: 'name', text: (row: (typeof rows)[number]) => row.counts[index] }),
        ]),
        Plot.tip(rows, Plot.pointerY({ x: 'median', y: 'name', title: 'title' })),
      ],
    },
    [
      ...PARTS.map((part) => badge(PART_NAMES[part], { colour: COLOURS[part], shape: 'square' })),
      ...(explanations.some(({ faults }) => faults.length > 0)
        ? [badge('not known', { colour: NOT_KNOWN, shape: 'square' })]
        : []),
    ],
  );
}

function evenly<Item>(items: readonly Item[]): Item[] {
  const count = Math.min(items.length, MAX_GROUPS);
  return range(count).map((index) => at(items, Math.round((index * (items.length - 1)) / Math.max(count - 1, 1))));
}

interface PartsChoice {
  label: string;
  /** What varies between the groups, if they are a sweep. */
  axis?: 'slots' | 'load';
  groups: MeasuredCase[][];
}

/** Each suite's explained groups, a choice for each workload of a sweep. */
function listChoices(view: View, suites: Result['suites']): PartsChoice[] {
  const explained = explainCases(view.result);
  return suites.flatMap((suite) => {
    const cases = casesOf(view, suite)
      .filter(isMeasured)
      .filter((item) => explained.has(item));
    const groupsIn = (some: CaseResult[]): MeasuredCase[][] => [
      ...groupBy(some.filter(isMeasured), (item) => workKey(item)).values(),
    ];
    const axis = suite.chart === 'slots' || suite.chart === 'load' ? suite.chart : undefined;
    if (!axis) return cases.length > 0 ? [{ label: suite.name, groups: groupsIn(cases) }] : [];
    return groupIntoSweeps(cases, axis).map((sweep) => ({
      label: `across ${axis === 'slots' ? 'sizes' : 'loads'}: ${describeSweep(sweep, axis)}`,
      axis,
      groups: evenly(groupsIn(sweep.toSorted((left, right) => left[axis] - right[axis]))),
    }));
  });
}

export function partsSection(view: View, suites: Result['suites']): Child {
  const { result } = view;
  const explained = explainCases(result);
  const choices = listChoices(view, suites);
  if (choices.length === 0) return null;
  const modelled = [...explained.values()].filter(({ by }) => by === 'model');
  const errors = modelled.length > 0 && summariseErrors(modelled);
  const caches = result.cases.find((item) => item.simulated)?.simulated?.cacheBytes.map(formatBytes);
  const drawGroup = (group: MeasuredCase[]): Child =>
    partsFigure(
      describeGroup(at(group, 0), group),
      group.flatMap((item) => explained.get(item) ?? []),
    );
  const bySize = choices.filter(({ axis }) => axis === 'slots');
  const menus = [bySize, choices.filter((choice) => !bySize.includes(choice))];
  return section(
    'why',
    'Where does the time go?',
    "A strong bar was measured, by timing the same table shrunk into L1 and then again on a few queries that the branch predictor memorises. A lighter bar is the model's estimate from counts, and a pale one is not known: it does not add up to the time, or a control failed its check. The upright mark is the case's time. Beside each bar are the probes, cache lines and mispredicted branches of an operation.",
    menus.map((some, index) => chooser(`why ${index}`, 'Show', some, ({ groups }) => panels(groups, drawGroup))),
    note(
      `Mispredicted branches are simulated${caches ? `, and so are misses, in caches of ${caches.join(', ')}` : ''}. Controls were timed for ${plural(explained.size - modelled.length, 'case')}${errors ? `. Over the other ${modelled.length}, the model's median error is ${percent(errors.median)}` : ''}.`,
    ),
  );
}
