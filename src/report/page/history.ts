// The page of trends.

import * as Plot from '@observablehq/plot';
import { typicalRatio } from '../../analysis/history/events.ts';
import type { History, Series, Step } from '../../analysis/history/series.ts';
import { reportedEstimate } from '../../analysis/statistics/estimate.ts';
import { byMerit } from '../../analysis/summary/subject.ts';
import { at, groupBy, range, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { shortCommit } from '../../results/revisions.ts';
import {
  describeBlame,
  describeCases,
  describeDrifts,
  describeKindOf,
  describeLimits,
  isNewCommit,
  type ListedEvent,
  listEvents,
  ORDERS,
  PACE_NOTE,
  seriesByKind,
  seriesLabel,
} from '../wording/history.ts';
import { describeEstimate, sentences } from '../wording/words.ts';
import { commandBox, controlled, menu, searchBox } from './controls.ts';
import { box, bullets, type Child, element, folded, note, section, type TableRow, table, wide } from './dom.ts';
import { figure, valueScale } from './figure.ts';
import { attentionSection, hostsSection } from './lab.ts';
import { type Looks, looksFor } from './looks.ts';
import { estimateColumns } from './metrics.ts';

const MAX_CHARTS = 12;
const MAX_TICKS = 5;

const describeStep = (ratio: number): string => `${ratio.toFixed(2)}× ${ratio > 1 ? 'slower' : 'as long'}`;

function trend({ runs }: Series, item: Series['cases'][number], steps: readonly Step[], looks: Looks): Child {
  // Runs are drawn evenly in their order, which for back-filled runs is not that of their dates.
  const every = Math.ceil(runs.length / MAX_TICKS);
  const ticks = range(runs.length).filter((run) => run % every === 0);
  const upgrades = range(runs.length).filter((run) => run > 0 && at(runs, run).method !== at(runs, run - 1).method);
  const points = item.nsPerOp.flatMap((ns, run) => {
    if (ns === null) return [];
    const stored = { median: ns, low: item.low[run] ?? ns, high: item.high[run] ?? ns };
    const { low, high } = reportedEstimate(stored, item.rounds[run] ?? 0);
    return { ns, low, high, ...at(runs, run), run };
  });
  const title = (point: (typeof points)[number]): string =>
    `${point.date}\n${point.commit ?? 'no commit'}\n${describeEstimate({ ...point, median: point.ns }, 'ns')}`;
  const { colour, shape } = looks(item.table);
  return figure(item.id, {
    height: 220,
    rows: points.map((point) => ({
      date: point.date,
      commit: point.commit,
      ...estimateColumns('ns per operation', { ...point, median: point.ns }),
      'step (ratio of times)': steps.find(({ run }) => run === point.run)?.ratio,
      'new method': upgrades.includes(point.run),
    })),
    x: {
      label: null,
      domain: [0, runs.length - 1],
      ticks,
      tickFormat: (run: number) => at(runs, run).date.slice(0, 10),
      inset: 16,
    },
    y: valueScale(
      'ns per operation',
      points.flatMap(({ ns, low = ns, high = ns }) => [low, high]),
    ),
    marks: [
      Plot.ruleX(steps, { x: 'run', strokeDasharray: '4 3' }),
      Plot.text(steps, {
        x: 'run',
        text: (step: Step) => `${step.ratio.toFixed(2)}×`,
        frameAnchor: 'bottom',
        dx: -4,
        dy: -6,
        textAnchor: 'end',
      }),
      Plot.text(upgrades, { x: (run: number) => run - 0.5, text: () => 'new method', frameAnchor: 'top' }),
      Plot.areaY(points, { x: 'run', z: 'method', y1: 'low', y2: 'high', fill: colour, fillOpacity: 0.18 }),
      Plot.line(points, { x: 'run', z: 'method', y: 'ns', stroke: colour, strokeWidth: 1 }),
      Plot.dot(points.length > 100 ? [] : points, { x: 'run', y: 'ns', fill: colour, symbol: shape, r: 2.5 }),
      Plot.tip(points, Plot.pointerX({ x: 'run', y: 'ns', title })),
    ],
  });
}

/** An event's row, for those of its cases that are shown. */
function eventRows(
  { series, event, label, isConfirmed }: ListedEvent,
  shown: Series['cases'],
  hasHosts: boolean,
): TableRow[] {
  const cases = shown.filter(({ id }) => event.cases.includes(id));
  if (cases.length === 0) return [];
  const ids = cases.map(({ id }) => id);
  const nearestFirst = isConfirmed ? byMerit(series.changePoints, ({ run }) => [-Math.abs(run - event.run)]) : [];
  const steps = ids.flatMap((id) => nearestFirst.find((step) => step.id === id) ?? []);
  const subject = describeCases(unique(cases.map((item) => item.table)), ids);
  const commits = [event.lastGood.commit, event.commit].map((commit) => commit && shortCommit(commit));
  const changes = isConfirmed ? steps.map(({ id, ratio }) => `${id}: ${describeStep(ratio)}`) : ids;
  const change = isConfirmed ? describeStep(typicalRatio(steps)) : `${describeStep(event.ratio)}, not yet confirmed`;
  const row = [
    event.date.slice(0, 10),
    ...(hasHosts ? [label] : []),
    ...(event.cause === 'code' && isNewCommit(event) ? commits : [wide(2, describeBlame(event))]),
    element('span', { className: event.ratio > 1 ? 'bad' : 'good' }, change),
    [
      ids.length > 1 ? folded(subject, bullets(changes)) : subject,
      event.bisect && folded('Find the commit', commandBox(event.bisect)),
    ],
    event.environment.join('; ') || 'nothing that is recorded',
  ];
  return [row];
}

/** The charts are of `series`, and the changes that are listed are those of `listed`. */
function trends(series: Series, listed: readonly Series[], matches: (id: string) => boolean, looks: Looks): Child {
  const stepsByCase = groupBy(series.changePoints, (step) => step.id);
  const unconfirmed = new Set(series.unconfirmed.flatMap(({ cases }) => cases));
  const latest = (id: string): number =>
    stepsByCase.get(id)?.[0].run ?? (series.drifts.some((drift) => drift.id === id) ? 0 : -1);
  const cases = byMerit(series.cases, ({ id }) => [unconfirmed.has(id), latest(id)]).filter(({ id }) => matches(id));
  if (cases.length === 0) return note('No case matches this filter.');
  const hasHosts = listed.length > 1;
  const rows = listEvents(listed).flatMap((event) => eventRows(event, cases, hasHosts));
  const drifts = listed.flatMap((own) =>
    describeDrifts(
      own.drifts.filter(({ id }) => matches(id)),
      cases,
    ).map((line) => (hasHosts ? `${seriesLabel(own)}: ${line}` : line)),
  );
  const charts = cases.slice(0, MAX_CHARTS).map((item) => trend(series, item, stepsByCase.get(item.id) ?? [], looks));
  const head = [
    'Date',
    ...(hasHosts ? ['Host'] : []),
    'Last good commit',
    'First changed commit',
    'Change',
    'Cases',
    'What else changed',
  ];
  return [
    note(describeSeries(series)),
    box('rows', table(head, rows)),
    bullets(drifts),
    describeLimits(series, cases, series.of === 'kind' ? listed.slice(1) : []).map((line) => note(line)),
    box('panels', charts),
    cases.length > MAX_CHARTS &&
      note(`Of ${plural(cases.length, 'case')}, those that changed last come first. The filter finds the others.`),
  ];
}

function describeSeries({ of, runs, order }: Series): string {
  return sentences(
    of === 'kind'
      ? `The charts show the typical host, without the steps that were one host's own. They have a point for each night and commit, ${ORDERS[order]}.`
      : `${plural(runs.length, 'run')}, ${ORDERS[order]}. The band is each run's interval, where it had the rounds for one.`,
    of === 'pool' && PACE_NOTE,
    'A dashed line is a change point: the first run of at least three at a new level.',
  );
}

/** The first series is the kind's own, if it has several hosts. */
function kindTrends(all: readonly [Series, ...Series[]], index: number, looks: Looks): HTMLElement {
  const [first] = all;
  const { node, matches } = searchBox(`history ${index}`, 'Filter cases');
  const hosts = menu(`history host ${index}`, 'Host', all, seriesLabel);
  const body = controlled(box('controls', all.length > 1 && hosts.node, node), () => {
    const chosen = hosts.chosen();
    return trends(chosen, chosen === first ? all : [first, chosen], matches, looks);
  });
  return section(`machine-${index}`, describeKindOf(first), null, body);
}

export function historyPage(history: History): Child {
  const { machines, threshold } = history;
  const looks = looksFor(machines.flatMap(({ cases }) => cases.map((item) => item.table)));
  return [
    element('h1', {}, 'hashbench history'),
    attentionSection(history),
    hostsSection(history),
    seriesByKind(machines).map((all, index) => kindTrends(all, index, looks)),
    note(`Steps below ${Number((100 * threshold).toPrecision(3))}% are not marked.`),
  ];
}
