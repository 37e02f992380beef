import {
  casesIn,
  geometricMean,
  type Ranking,
  rankingsOf,
  relativeTime,
  withSameTables,
} from '../../analysis/ranking.ts';
import { groupBy, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { isMeasured, tableLabel } from '../../results/cases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { box, type Child, chooser, element, section, table } from './dom.ts';
import { badge, type Looks } from './looks.ts';

const READING =
  "A cell is a table's time over the fastest's, as a geometric mean; more orange is slower. " +
  'Bold: it won or tied every case. = marks a tie, and * a mean without its infeasible cases.';

interface Entry {
  ranking: Ranking;
  item: CaseResult;
}

function cell(own: Entry[]): Child {
  const timed = own.flatMap(({ ranking, item }) => (isMeasured(item) ? [{ ranking, item }] : []));
  if (own.some(({ item }) => item.status === 'failed')) return element('span', { className: 'cell bad' }, 'failed');
  if (timed.length === 0)
    return element('span', { className: 'cell note', title: String(own[0]?.item.reason) }, 'infeasible');
  const relative = geometricMean(timed.map(({ ranking, item }) => relativeTime(item, ranking)));
  const led = timed.filter(({ ranking, item }) => ranking.leaders.includes(item));
  const ties = led.filter(({ ranking }) => ranking.leaders.length > 1).length;
  const leads = led.length === timed.length;
  const title = `${plural(timed.length, 'case')}: ${plural(led.length - ties, 'win')}, ${plural(ties, 'tie')}`;
  const text = `${leads && ties > 0 ? '= ' : ''}${relative.toFixed(2)}×${timed.length < own.length ? '*' : ''}`;
  const made = element('span', { className: leads ? 'cell lead' : 'cell', title }, text);
  made.style.background = `rgb(213 94 0 / ${Math.min(0.04 + 0.26 * Math.log2(relative), 0.7)})`;
  return made;
}

function grid(rankings: readonly Ranking[], looks: Looks): Child {
  const entries = rankings.flatMap((ranking) =>
    [...ranking.ranked, ...ranking.unranked].map((item) => ({ ranking, item })),
  );
  const workloads = unique(rankings.map(({ work }) => work.workload));
  const rows = [...groupBy(entries, ({ item }) => tableLabel(item))].map(([name, own]) => [
    badge(name, looks(own[0].item.table)),
    ...workloads.map((workload) => cell(own.filter(({ item }) => item.workload === workload))),
  ]);
  const corner = `${unique(rankings.map(({ work }) => work.keyType)).join(', ')}; ${plural(rankings.length, 'group')}`;
  return table([corner, ...workloads], rows, 'l'.padEnd(workloads.length + 1, 'r'));
}

/** One suite at a time, and first the one with the most workloads. */
export function heatmap(result: Result, suites: Result['suites'], looks: Looks): Child {
  const workloads = (cases: CaseResult[]): number => unique(cases.map((item) => item.workload)).length;
  const choices = suites
    .map((suite) => ({ label: suite.name, cases: casesIn(result, suite) }))
    .filter(({ cases }) => cases.length > 0)
    .sort((left, right) => workloads(right.cases) - workloads(left.cases));
  return (
    choices.length > 0 &&
    section(
      'heatmap',
      'Tables against workloads',
      READING,
      chooser('Suite', choices, ({ cases }) =>
        box(
          'grids',
          withSameTables(rankingsOf(cases)).map((rankings) => grid(rankings, looks)),
        ),
      ),
    )
  );
}
