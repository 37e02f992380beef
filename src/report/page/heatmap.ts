// Tables against workloads, sizes or loads.

import { compareAllPairs, type Ratio } from '../../analysis/statistics/comparisons.ts';
import { percent } from '../../analysis/statistics/verdict.ts';
import { type Ranking, rankGroups } from '../../analysis/summary/ranking.ts';
import { buildStanding, type Cell, MAX_COLUMNS, type Standing, standingOver } from '../../analysis/summary/standing.ts';
import { at, splitIntoGroups } from '../../common/collections.ts';
import { casesOf, describeWork, tableLabel } from '../../results/cases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { buildHeadings, cellText, markedRatio } from '../standing-text.ts';
import { describeTimes } from '../wording/words.ts';
import { chooser } from './controls.ts';
import { box, type Child, element, section, tableWithHeads } from './dom.ts';
import { define } from './glossary.ts';
import { badge, type Looks } from './looks.ts';
import { hoverText } from './metrics.ts';
import type { View } from './view.ts';

function verdictKey(threshold: number): Child {
  const entry = (verdict: string, example: string, words = verdict): Child =>
    element('span', {}, element('span', { className: `cell ${verdict}` }, example), ` ${words}`);
  return box(
    'legend',
    entry('slower', '1.34×'),
    entry('faster', '0.80×'),
    entry('same', '=1.02×', `the same mean time, within ${percent(threshold)}`),
    entry('inconclusive', '1.08×?', 'inconclusive: not known'),
  );
}

export function ratioCell(ratio: Ratio, title = ''): HTMLElement {
  const made = element('span', { className: `cell ${ratio.verdict}`, title }, markedRatio(ratio, '×'));
  made.style.setProperty('--depth', String(Math.min(0.14 + 0.24 * Math.abs(Math.log2(ratio.ratio)), 0.7)));
  return made;
}

export const baseCell = (hasWon = false, title = ''): HTMLElement =>
  element('span', { className: hasWon ? 'cell lead' : 'cell', title }, '1');

function cellNode(cell: Cell, ranking: Ranking): Child {
  if (cell.kind === 'ratio') {
    const { item, base, ratio } = cell;
    const title = `${describeTimes(ratio)} as long as ${tableLabel(base)}: ${ratio.verdict}\n${hoverText(item)}`;
    return ratioCell(ratio, title);
  }
  if (cell.kind === 'base') return baseCell(cell.item === ranking.winner, hoverText(cell.item));
  const text = cellText(cell);
  const title = cell.kind === 'untimed' ? String(cell.item.reason) : '';
  return element('span', { className: text === 'failed' ? 'cell bad' : 'cell note', title }, text);
}

function grid({ columns, rows }: Standing, looks: Looks): Child {
  const { shared, rows: headings } = buildHeadings(columns);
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

/** First every workload, and then each suite with all of its groups. */
export function heatmap(view: View, suites: Result['suites']): Child {
  const { result, cases, looks } = view;
  if (result.cases.length === 0) return null;
  /** Too many columns for the page are split into several grids. */
  function grids(columns: Ranking[], partKey: (work: CaseResult) => string): Child {
    const parts = columns.length > MAX_COLUMNS ? splitIntoGroups(columns, ({ work }) => partKey(work)) : [columns];
    return parts.map((part) => grid(standingOver(result, part), looks));
  }
  const whole = {
    label: 'every workload',
    // Columns that all have one size and load need no headings for them.
    draw: () => grids(buildStanding(result, cases).columns, (work) => describeWork(work, ['workload'])),
  };
  const offered = rankGroups(result).length > MAX_COLUMNS ? suites.filter((suite) => suite.cases.length > 0) : [];
  const bySuite = offered.map((suite) => {
    const partKey = ({ workload, keyType }: CaseResult): string =>
      suite.chart === 'bars' ? keyType : `${workload} ${keyType}`;
    return { label: `suite: ${suite.name}`, draw: () => grids(rankGroups(result, casesOf(view, suite)), partKey) };
  });
  return section(
    'heatmap',
    'Tables against workloads',
    `A cell is a table's time over that of ${result.run.reference ?? 'the fastest'}, from the rounds in which they took turns. A bold 1 beat every other. Point at a cell, tap it or tab to it for its interval, and at a name for what it means.`,
    chooser('heatmap', 'Show', [whole, ...bySuite], ({ draw }) => draw()),
    verdictKey(compareAllPairs(result).threshold),
  );
}
