// The page of trends.

import * as Plot from '@observablehq/plot';
import {
  describeCases,
  describeCommits,
  describeDrifts,
  describeLimits,
  isNewCommit,
  typicalRatio,
} from '../../analysis/history/events.ts';
import { ORDERS } from '../../analysis/history/history.ts';
import type { History, Series, Step } from '../../analysis/history/series.ts';
import { reportedEstimate } from '../../analysis/statistics/estimate.ts';
import { byMerit } from '../../analysis/summary/subject.ts';
import { at, groupBy, range, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { shortCommit } from '../../results/revisions.ts';
import { describeEstimate } from '../wording/words.ts';
import { commandBox, controlled, searchBox } from './controls.ts';
import { box, bullets, type Child, element, folded, note, section, type TableRow, table, wide } from './dom.ts';
import { figure, valueScale } from './figure.ts';
import { type Looks, looksFor } from './looks.ts';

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
function eventRows({ changePoints }: Series, event: Series['events'][number], shown: Series['cases']): TableRow[] {
  const nearestFirst = byMerit(changePoints, ({ run }) => [-Math.abs(run - event.run)]);
  const cases = shown.filter(({ id }) => event.cases.includes(id));
  const steps = cases.flatMap(({ id }) => nearestFirst.find((step) => step.id === id) ?? []);
  if (steps.length === 0) return [];
  const ids = steps.map(({ id }) => id);
  const subject = describeCases(unique(cases.map((item) => item.table)), ids);
  const commits = [event.lastGood.commit, event.commit].map((commit) => commit && shortCommit(commit));
  const changes = steps.map(({ id, ratio }) => `${id}: ${describeStep(ratio)}`);
  const row = [
    event.date.slice(0, 10),
    ...(isNewCommit(event) ? commits : [wide(2, describeCommits(event))]),
    element('span', { className: event.ratio > 1 ? 'bad' : 'good' }, describeStep(typicalRatio(steps))),
    [
      ids.length > 1 ? folded(subject, bullets(changes)) : subject,
      event.bisect && folded('Find the commit', commandBox(event.bisect)),
    ],
    event.environment.join('; ') || 'nothing',
  ];
  return [row];
}

function trends(series: Series, matches: (id: string) => boolean, looks: Looks): Child {
  const stepsByCase = groupBy(series.changePoints, (step) => step.id);
  const drifts = series.drifts.filter(({ id }) => matches(id));
  const latest = (id: string): number =>
    stepsByCase.get(id)?.[0].run ?? (drifts.some((drift) => drift.id === id) ? 0 : -1);
  const cases = byMerit(series.cases, ({ id }) => [latest(id)]).filter(({ id }) => matches(id));
  if (cases.length === 0) return note('No case matches this filter.');
  const rows = series.events.flatMap((event) => eventRows(series, event, cases));
  const charts = cases.slice(0, MAX_CHARTS).map((item) => trend(series, item, stepsByCase.get(item.id) ?? [], looks));
  return [
    box(
      'rows',
      table(['Date', 'Last good commit', 'First changed commit', 'Change', 'Cases', 'What else changed'], rows),
    ),
    bullets(describeDrifts(drifts, cases)),
    describeLimits(series, cases).map((line) => note(line)),
    box('panels', charts),
    cases.length > MAX_CHARTS &&
      note(`Of ${plural(cases.length, 'case')}, those that changed last come first. The filter finds the others.`),
  ];
}

function machineTrends(series: Series, index: number, looks: Looks): HTMLElement {
  const { node, matches } = searchBox(`history ${index}`, 'Filter cases');
  const reading = `${plural(series.runs.length, 'run')}, ${ORDERS[series.order]}. The band is each run's interval, where it had the rounds for one. A dashed line is a change point: the first run of at least three at a new level.`;
  const body = controlled(box('controls', node), () => trends(series, matches, looks));
  return section(`machine-${index}`, series.machine, reading, body);
}

export function historyPage({ machines, skipped, threshold }: History): Child {
  const looks = looksFor(machines.flatMap(({ cases }) => cases.map((item) => item.table)));
  return [
    element('h1', {}, 'hashbench history'),
    note(`One series a machine. Steps below ${Number((100 * threshold).toPrecision(3))}% are not marked.`),
    skipped.length > 0 && box('alert', `${plural(skipped.length, 'file')} skipped:`, bullets(skipped)),
    machines.map((series, index) => machineTrends(series, index, looks)),
  ];
}
