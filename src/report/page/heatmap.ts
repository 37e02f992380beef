// Tables against workloads, sizes or loads.

import type { Ratio } from '../../analysis/statistics/comparisons.ts';
import { comparisonsOf } from '../../analysis/statistics/comparisons.ts';
import { percent } from '../../analysis/statistics/verdict.ts';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { rankingsOf } from '../../analysis/summary/ranking.ts';
import { type Cell, type Standing, standingOf, standingOver } from '../../analysis/summary/standing.ts';
import { describeTimes } from '../../analysis/wording/words.ts';
import { at, groupBy } from '../../common/collections.ts';
import { casesOf, describeWork, tableLabel } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { cellText, headingsOf } from '../standing-text.ts';
import { chooser } from './controls.ts';
import { box, type Child, element, section, tableWithHeads } from './dom.ts';
import { define } from './glossary.ts';
import type { Looks } from './looks.ts';
import { badge } from './looks.ts';
import { hoverText } from './metrics.ts';
import type { View } from './view.ts';

const verdictKey = (threshold: number): Child =>
  box(
    'legend',
    element('span', {}, element('span', { className: 'cell slower' }, '1.34×'), ' slower'),
    element('span', {}, element('span', { className: 'cell faster' }, '0.80×'), ' faster'),
    element(
      'span',
      {},
      element('span', { className: 'cell same' }, '=1.02×'),
      ` the same mean time, within ${percent(threshold)}`,
    ),
    element('span', {}, element('span', { className: 'cell inconclusive' }, '1.08×?'), ' inconclusive: not known'),
  );

export function ratioCell(ratio: Ratio, text: string, title = ''): HTMLElement {
  const made = element('span', { className: `cell ${ratio.verdict}`, title }, text);
  made.style.setProperty('--depth', String(Math.min(0.14 + 0.24 * Math.abs(Math.log2(ratio.ratio)), 0.7)));
  return made;
}

function cellNode(cell: Cell, ranking: Ranking): Child {
  const text = cellText(cell, '×');
  if (cell.kind === 'ratio') {
    const { item, base, ratio } = cell;
    return ratioCell(
      ratio,
      text,
      `${describeTimes(ratio)} as long as ${tableLabel(base)}: ${ratio.verdict}\n${hoverText(item)}`,
    );
  }
  if (cell.kind === 'base')
    return element(
      'span',
      { className: cell.item === ranking.winner ? 'cell lead' : 'cell', title: hoverText(cell.item) },
      text,
    );
  const title = cell.kind === 'untimed' ? String(cell.item.reason) : '';
  return element('span', { className: text === 'failed' ? 'cell bad' : 'cell note', title }, text);
}

function grid({ columns, rows }: Standing, looks: Looks): Child {
  const { shared, rows: headings } = headingsOf(columns);
  const heads = headings.map((row) => [
    '',
    ...row.map((text) => element('span', { title: define('workloads', text) }, text)),
  ]);
  const body = rows.map(({ label, table, cells }) => [
    element('span', { title: define('tables', table) }, badge(label, looks(table))),
    ...cells.map((cell, column) => cellNode(cell, at(columns, column))),
  ]);
  return [element('h3', {}, shared), tableWithHeads(heads, body, 'l'.padEnd(columns.length + 1, 'r'))];
}

const MOST_COLUMNS = 10;

/** Columns that all have one size and load need no headings for them. So a wide standing is split, to fit the page. */
function splitIfWide(result: Result, standing: Standing): Standing[] {
  if (standing.columns.length <= MOST_COLUMNS) return [standing];
  const parts = groupBy(standing.columns, ({ work }) => describeWork(work, ['workload']));
  return [...parts.values()].map((columns) => standingOver(result, columns));
}

/** First every workload, and then each suite with all of its groups. */
export function heatmap(view: View, suites: Result['suites']): Child {
  const { result, cases, looks } = view;
  const bySuite = suites.map((suite) => ({
    label: `suite: ${suite.name}`,
    standings(): Standing[] {
      const rankings = rankingsOf(result, casesOf(view, suite));
      const parts =
        rankings.length > MOST_COLUMNS
          ? groupBy(rankings, ({ work }) =>
              suite.chart === 'bars' ? work.keyType : `${work.workload} ${work.keyType}`,
            ).values()
          : [rankings];
      return [...parts].map((columns) => standingOver(result, columns));
    },
  }));
  const choices = [
    { label: 'every workload', standings: () => splitIfWide(result, standingOf(result, cases)) },
    ...bySuite.filter((_, index) => at(suites, index).cases.length > 0 && rankingsOf(result).length > MOST_COLUMNS),
  ];
  return (
    result.cases.length > 0 &&
    section(
      'heatmap',
      'Tables against workloads',
      `A cell is a table's time over that of ${result.run.reference ?? 'the fastest'}, from the rounds in which they took turns. A bold 1 beat every other. Hover for the interval, and for what a name means.`,
      chooser('heatmap', 'Show', choices, ({ standings }) => standings().map((standing) => grid(standing, looks))),
      verdictKey(comparisonsOf(result).threshold),
    )
  );
}
