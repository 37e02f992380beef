// A suite's section.

import { reportedEstimate } from '../../analysis/statistics/estimate.ts';
import { isReference, type Ranking, rankGroups } from '../../analysis/summary/ranking.ts';
import { byMerit, groupIntoSweeps } from '../../analysis/summary/subject.ts';
import { groupBy, unique } from '../../common/collections.ts';
import { formatMaybe, formatNumber, plural } from '../../common/units.ts';
import { casesOf, describeWork, isMeasured, NO_HASH, OWN_HASH, tableLabel } from '../../results/cases.ts';
import { currentReading } from '../../results/releases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { describeKeys, interval, listAll, operationOf } from '../wording/words.ts';
import { chooser } from './controls.ts';
import { bullets, type Child, element, note, section, table } from './dom.ts';
import { panels } from './figure.ts';
import { groupBars } from './groups.ts';
import { memoryFigure } from './memory.ts';
import {
  BYTES,
  type ChartMetric,
  countedMetrics,
  PAUSE,
  PROBES,
  THROUGHPUT,
  TIME,
  timeOver,
  unluckyProbes,
} from './metrics.ts';
import { ratioCharts } from './ratios.ts';
import { STUDY_CHARTS } from './studies.ts';
import { sweepFigure } from './sweeps.ts';
import type { View } from './view.ts';

type ResultSuite = Result['suites'][number];
type Chart = ResultSuite['chart'];

/** How to read each kind of chart. Whether more or less is better depends on the figure that the reader chooses. */
const READINGS = {
  slots: 'The bands are the measured cache levels, and each upright line is an interval.',
  load: "Beside the times are the probes, where dashed lines are the textbook's.",
  threads: 'Each upright line is an interval.',
  bars: 'Each thin line is the interval of a time; the ratio beside it is paired, and far surer.',
  memory: 'Points further left take fewer bytes.',
  entries: 'Beside the times are the bytes an entry.',
  maps: 'Each operation goes to a random one of the maps.',
  pauses: 'A bar is the longest that one operation took.',
  ratio: "Each point is a table's time over another's.",
};

/** The chosen metric, and the one that a sweep of this kind draws beside it. */
function sweepMetrics(chart: Chart, metric: ChartMetric): ChartMetric[] {
  if (chart === 'load' && (metric === TIME || metric.isRatio)) return [metric, PROBES];
  if (chart === 'entries' && metric !== BYTES) return [metric, BYTES];
  return [metric];
}

function charts(cases: CaseResult[], chart: Chart, metric: ChartMetric, view: View): Child {
  const timed = (some: CaseResult[]): Ranking[] =>
    rankGroups(view.result, some).filter(({ ranked }) => ranked.length > 0);
  const hashes = unique(cases.map((item) => item.hash)).filter((hash) => hash !== OWN_HASH && hash !== NO_HASH);
  const sizeKey = ({ work }: Ranking): string => [work.workload, work.slots, work.load].join();
  function bars(some: CaseResult[]): Child {
    const alike = groupBy(timed(some), sizeKey);
    return panels(timed(some), (ranking) => [
      chart === 'memory' && memoryFigure(ranking, metric),
      groupBars(ranking, metric, view, { hashes, alike: alike.get(sizeKey(ranking)) }),
    ]);
  }
  if (chart === 'ratio') return (metric === TIME && ratioCharts(cases, view)) || bars(cases);
  if (chart === null || chart === 'bars' || chart === 'memory' || chart === 'pauses') return bars(cases);

  const isLine = (sweep: CaseResult[]): boolean =>
    unique(sweep.filter(isMeasured).map((item) => item[chart])).length > 1;
  const sweeps = groupIntoSweeps(cases, chart);
  const metrics = sweepMetrics(chart, metric);
  return [
    panels(sweeps.filter(isLine), (sweep) => metrics.map((each) => sweepFigure(sweep, chart, each, view))),
    bars(sweeps.filter((sweep) => !isLine(sweep)).flat()),
  ];
}

function buildTable(cases: CaseResult[]): Child {
  const rows = cases.filter(isMeasured).flatMap((item) => {
    const time = item.build && reportedEstimate(item.build.nsPerEntry, item.build.rounds.length);
    return time
      ? [[tableLabel(item), describeWork(item), formatNumber(time.median), interval(time), formatMaybe(item.draws)]]
      : [];
  });
  return table(['Static table', 'Case', 'Build, ns per entry', 'Interval', 'Functions drawn'], rows, 'llrrr');
}

function absences(cases: CaseResult[], status: 'failed' | 'infeasible'): Child {
  const groups = groupBy(
    cases.filter((item) => item.status === status),
    (item) => String(item.reason),
  );
  const lines = [...groups].map(
    ([reason, same]) =>
      `${unique(same.map(tableLabel)).join(', ')}: ${status} in ${plural(same.length, 'case')}: ${reason}`,
  );
  return bullets(lines, status === 'failed' ? 'bad' : 'note');
}

/** A mean or a median hides a hash that is sometimes very bad, so the worst such case is named. */
function unluckiestDraw(cases: CaseResult[]): Child {
  const unlucky = cases.filter(isMeasured).filter(unluckyProbes);
  const [item] = byMerit(unlucky, (each) => [unluckyProbes(each) ?? 0]);
  if (!item) return null;
  const draws = (item.probes?.byDraw ?? []).toSorted((left, right) => left - right).map(formatNumber);
  return element(
    'p',
    {},
    `${tableLabel(item)} depends on luck with ${describeKeys(item)}: under ${draws.length} seeds of the hash, ${operationOf(item)} made ${listAll(draws)} probes. `,
    `Its rounds took from ${formatNumber(Math.min(...item.rounds))} to ${formatNumber(Math.max(...item.rounds))} ns an operation.`,
  );
}

/** The ratios to each table that a sweep could be drawn as, the reference's first. */
function ratioMetrics(cases: CaseResult[], chart: Chart, { result }: View): ChartMetric[] {
  const tables = unique(cases.filter(isMeasured).map((item) => item.table));
  if (tables.length < 2 || !['slots', 'load', 'threads', 'entries', 'maps'].includes(chart ?? '')) return [];
  const rankings = rankGroups(result, cases);
  const { reference } = result.run;
  const first = reference !== null && cases.some((item) => isReference(item, reference)) ? [reference] : [];
  return unique([...first, ...tables]).map((name) => timeOver(name, rankings));
}

export function suiteSection(view: View, suite: ResultSuite, id: string): HTMLElement {
  const { result, looks } = view;
  const cases = casesOf(view, suite);
  const ratios = ratioMetrics(cases, suite.chart, view);
  const isRatioFirst = result.run.reference !== null && ratios[0]?.label === timeOver(result.run.reference, []).label;
  const first = [...(suite.chart === 'pauses' ? [PAUSE] : []), suite.chart === 'threads' ? THROUGHPUT : TIME];
  const metrics = unique([...first, ...countedMetrics(cases.filter(isMeasured))]).toSpliced(
    isRatioFirst ? 0 : 1,
    0,
    ...ratios,
  );
  const studies = suite.studies.map((name) => {
    const state = result.studies.find((study) => study.name === name);
    if (state?.status === 'ok') return STUDY_CHARTS.get(name)?.(result, looks);
    return state
      ? bullets([`The study ${name} failed: ${state.reason}`], 'bad')
      : note(`The study ${name} has not run.`);
  });
  const made = section(
    id,
    suite.question,
    currentReading(suite) ?? (suite.chart && READINGS[suite.chart]),
    suite.cases.length > 0 &&
      !cases.some(isMeasured) &&
      note(
        casesOf(result, suite).some(isMeasured)
          ? 'The tables that were timed here are hidden.'
          : 'No case was timed here.',
      ),
    unluckiestDraw(cases),
    chooser(id, 'Show', metrics, (metric) => [
      cases.some(isMeasured) && note(`${metric === THROUGHPUT ? 'More' : 'Less'} is better: ${metric.label}.`),
      charts(cases, suite.chart, metric, view),
    ]),
    buildTable(cases),
    absences(cases, 'failed'),
    absences(cases, 'infeasible'),
    studies,
  );
  made.dataset.name = suite.name;
  return made;
}
