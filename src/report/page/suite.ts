// A suite's section.
import { casesIn, rankingsOf } from '../../analysis/ranking.ts';
import { groupBy, unique } from '../../common/collections.ts';
import { formatMaybe, formatNumber, plural } from '../../common/units.ts';
import { describeWork, isMeasured, tableLabel } from '../../results/cases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { bullets, type Child, chooser, note, section, table } from './dom.ts';
import { panels } from './figure.ts';
import { groupBars, memoryFigure } from './groups.ts';
import type { Looks } from './looks.ts';
import { explanations, interval, type Metric, PROBES, THROUGHPUT, TIME } from './metrics.ts';
import { ratioCharts } from './ratios.ts';
import { STUDY_CHARTS } from './studies.ts';
import { sweepFigure, sweepsOf } from './sweeps.ts';

type Suite = Result['suites'][number];

const READINGS = {
  slots: 'Lower is faster. The bands are the measured cache levels, and each upright line is an interval.',
  load: "Lower is faster. Beside the times are the probes, where dashed lines are the textbook's.",
  threads: 'Higher is faster. Each upright line is an interval.',
  bars: 'Shorter is faster. Each thin line is an interval, and tables whose intervals overlap are tied.',
  memory: 'Lower left is better: faster, in fewer bytes.',
  ratio: "Each point is a kernel's time over its peer's. Below 1, the kernel is faster.",
};

function charts(
  cases: CaseResult[],
  chart: Suite['chart'],
  metric: Metric,
  setting: { looks: Looks; machine: Result['machine'] },
): Child {
  const { looks } = setting;
  const timed = (some: CaseResult[]): ReturnType<typeof rankingsOf> =>
    rankingsOf(some).filter((ranking) => ranking.ranked.length > 0);
  const bars = (some: CaseResult[]): Child => panels(timed(some), (ranking) => groupBars(ranking, metric, looks));
  if (chart === 'memory')
    return panels(timed(cases), (ranking) => [memoryFigure(ranking, metric, looks), groupBars(ranking, metric, looks)]);
  if (chart === 'ratio') return (metric === TIME && ratioCharts(cases, looks)) || bars(cases);
  if (chart === null || chart === 'bars') return bars(cases);

  const isLine = (sweep: CaseResult[]): boolean =>
    unique(sweep.filter(isMeasured).map((item) => item[chart])).length > 1;
  const sweeps = sweepsOf(cases, chart);
  const metrics = chart === 'load' && metric === TIME ? [TIME, PROBES] : [metric];
  return [
    panels(sweeps.filter(isLine), (sweep) => metrics.map((each) => sweepFigure(sweep, chart, each, setting))),
    bars(sweeps.filter((sweep) => !isLine(sweep)).flat()),
  ];
}

function buildTable(cases: CaseResult[]): Child {
  const rows = cases
    .filter(isMeasured)
    .flatMap((item) =>
      item.build
        ? [
            [
              tableLabel(item),
              describeWork(item),
              formatNumber(item.build.nsPerEntry.median),
              interval(item.build.nsPerEntry),
              formatMaybe(item.draws),
            ],
          ]
        : [],
    );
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

/** `result` holds only the cases of tables that are switched on. */
export function suiteSection(result: Result, suite: Suite, id: string, looks: Looks): HTMLElement {
  const cases = casesIn(result, suite);
  const metrics = [suite.chart === 'threads' ? THROUGHPUT : TIME, ...explanations(cases.filter(isMeasured))];
  const studies = suite.studies.map((name) => {
    const state = result.studies.find((study) => study.name === name);
    if (state?.status === 'ok') return STUDY_CHARTS.get(name)?.(result, looks);
    return state
      ? bullets([`The study ${name} failed: ${state.reason}`], 'bad')
      : note(`The study ${name} has not run.`);
  });
  return section(
    id,
    suite.question,
    suite.reading ?? (suite.chart && READINGS[suite.chart]),

    suite.cases.length > 0 && !cases.some(isMeasured) && note('No timed case to show here.'),
    chooser('Show', metrics, (metric) => charts(cases, suite.chart, metric, { looks, machine: result.machine })),
    buildTable(cases),
    absences(cases, 'failed'),
    absences(cases, 'infeasible'),
    studies,
  );
}
