// Three questions from a lecture on hashing, answered from this run. Each is left out if the run has nothing for it.

import { byMerit, isScheme, leadingSweep, probeExtremes } from '../../analysis/summary/subject.ts';
import { at } from '../../common/collections.ts';
import { formatLoad, formatNumber } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import { describePlacements } from '../wording/clusters.ts';
import { probesAndLines } from '../wording/probes-and-lines.ts';
import { describeKeys, operationOf, sentences } from '../wording/words.ts';
import { placementFigure, probeHistogram, strips } from './clusters.ts';
import { box, type Child, element, note, section } from './dom.ts';
import { panelWidth } from './figure.ts';
import { barFigure } from './groups.ts';
import { caseColumns, hoverText, LINES, PROBES, TIME } from './metrics.ts';
import type { View } from './view.ts';

/** Clusters are plain to see at this load, and most searches still fit in the histogram. */
const CLUSTERED_LOAD = 0.9;

const renderParagraphs = (texts: readonly (string | undefined)[]): Child =>
  texts.map((text) => text && element('p', {}, text));

const CLUSTERING = [
  'A cluster is a run of full slots. Linear probing tries the next slot each time, so a key that hashes anywhere into a run walks to its end and makes it longer. Long runs therefore grow fastest, and merge. That is primary clustering.',
  'Quadratic probing takes ever longer steps, so only keys with the same first slot share a path, which is secondary clustering. Double hashing gives each key its own step, so its runs arise by chance and no search walks along them.',
];
const CUCKOO = [
  'Each key may live in only two slots, so no lookup makes more than two probes. The key alone gives both, so a lookup can read them at once and choose without a branch, at the price of a second cache line every time. If both are full, a new key evicts one of their keys, which moves to its other slot and may evict another.',
  'That fails when some set of keys has fewer slots between them than keys, so that the evictions never end. The table gives up, draws new hash functions and starts again. Well below load one half this is rare. A little above it, a large table fails under nearly every draw, and has to grow.',
];

const beside = (texts: readonly (string | undefined)[], chart: Child): Child =>
  box('panels', box('', renderParagraphs(texts)), chart);

/** A study's rows for the tables that are shown, or all of them in a run of studies alone. */
function shown<TableRow extends { table: string }>(rows: readonly TableRow[], { result, cases }: View): TableRow[] {
  return rows.filter(({ table }) => result.cases.length === 0 || cases.some((item) => item.table === table));
}

function linesLesson({ result, cases, looks }: View): Child {
  const lesson = probesAndLines(result);
  if (!lesson) return null;
  const drawn = lesson.cases.filter((item) => cases.includes(item));
  const keys = describeKeys(at(lesson.cases, 0));
  const figures = Object.entries({ Probes: PROBES, 'Cache lines': LINES, Time: TIME }).map(([name, metric]) =>
    barFigure(
      `${name}, with ${keys}`,
      metric.label,
      drawn.map((item) => ({
        name: tableLabel(item),
        value: metric.of(item),
        remark: metric.of(item) ? '' : 'unknown',
        colour: looks(item.table).colour,
        title: hoverText(item),
        columns: caseColumns(item),
      })),
      { width: panelWidth(350) },
    ),
  );
  return section(
    'probes',
    lesson.question,
    null,
    renderParagraphs(lesson.paragraphs),
    box('panels thirds', figures),
    note(
      "A black line is a time's 95% interval. The machine's speed wanders for all tables alike, so their ratios are known better than their times.",
    ),
  );
}

function describeProbes([moreProbes, fewerProbes]: [MeasuredCase, MeasuredCase]): string {
  const both = (figure: 'mean' | 'max', words: string): string =>
    `${formatNumber(moreProbes.probes?.[figure] ?? 0)} ${words} in ${tableLabel(moreProbes)} and ${formatNumber(fewerProbes.probes?.[figure] ?? 0)} in ${tableLabel(fewerProbes)}`;
  const hasLongest = Boolean(moreProbes.probes?.max && fewerProbes.probes?.max);
  return sentences(
    `In this run, at load ${formatLoad(moreProbes.load)}, ${operationOf(moreProbes)} makes ${both('mean', 'probes on average')}.`,
    hasLongest && `The longest search made ${both('max', 'probes')}. The strips below are much smaller tables.`,
  );
}

function clusteringLesson(view: View): Child {
  const { result, cases, looks } = view;
  const rows = shown(result.slotStrips, view);
  const counted = (leadingSweep(result, 'load')?.points ?? [])
    .map((point) => point.filter((item) => item.probes?.histogram && cases.includes(item)))
    .filter((point) => point.some((item) => isScheme(result, item)));
  const [group] = byMerit(counted, (point) => [-Math.abs(at(point, 0).load - CLUSTERED_LOAD)]);
  if (rows.length === 0 && !group) return null;
  const extremes = probeExtremes(result, group ?? []);
  const text = beside([...CLUSTERING, extremes && describeProbes(extremes)], group && probeHistogram(group, looks));
  return section('clustering', 'What is clustering?', null, text, strips(rows, looks));
}

function cuckooLesson(view: View): Child {
  const rows = shown(view.result.placements, view);
  if (rows.length === 0) return null;
  const text = beside([...CUCKOO, describePlacements(rows)[0]], placementFigure(rows, view.looks));
  return section('cuckoo', 'When does cuckoo hashing fail?', null, text);
}

export const lessons = (view: View): Child[] => [linesLesson(view), clusteringLesson(view), cuckooLesson(view)];
