// Times and ratios with their intervals, as a LaTeX tabular that needs no package.

import type { Effect } from '../../analysis/statistics/effects.ts';
import { type ReportedEstimate, reportedTime } from '../../analysis/statistics/estimate.ts';
import { rivalName } from '../../analysis/summary/conditions.ts';
import { summariseSettings } from '../../analysis/summary/effects.ts';
import { type Ranking, rankGroups } from '../../analysis/summary/ranking.ts';
import { lastOf, sumOf } from '../../common/collections.ts';
import { formatNumber, formatRatio } from '../../common/units.ts';
import { isMeasured, tableLabel } from '../../results/cases.ts';
import { describeHardware, hostName } from '../../results/environment.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { describeChangeParts, describeVerdict, nameSetting } from '../wording/effects.ts';
import { describeGroup } from '../wording/words.ts';
import { type ReferenceRatio, referenceRatios } from './reference-ratios.ts';

const HEAD = ['Table', 'ns/op', '95\\% interval', 'Ratio', '95\\% interval', 'Verdict'];
/** A tabular cannot break across pages, so a longer one is printed as several. A page of `article` has 45 lines. */
const MAX_LINES = 40;
/** The letters that fit in the first column and in a heading, on the 345 pt that `article` has for a line. */
const NAME_LETTERS = 12;
const HEADING_LETTERS = 60;
/** A longer word may break anywhere. */
const LONGEST_WORD = 30;

const COMMANDS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\texttt{"}',
  '`': '\\textasciigrave{}',
  // After the \\ that ends a row, these two would be read as its options.
  '[': '{[}',
  '*': '{*}',
  ...Object.fromEntries([...'#$%&_{}'].map((character) => [character, `\\${character}`])),
};

/** All but printable ASCII, and the accented letters that pdfLaTeX can set in its default font encoding. */
const UNSETTABLE = /[^ -~µÀ-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ġİıĹĺĽľŁ-ńŇňŌ-ŕŘ-šŤťŨ-űŴ-ž]/gu;

const codePoint = (character: string): string =>
  `[U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}]`;

/** A text as LaTeX, and the lines of `letters` that it takes. A character that would stop pdfLaTeX is written as its code point. */
function typeset(text: string, letters: number): { source: string; lines: number } {
  const plain = text.normalize().replaceAll(/\s+/g, ' ').replaceAll(UNSETTABLE, codePoint);
  const words = plain.split(' ').map((word) => {
    const escaped = [...word].map((character) => COMMANDS[character] ?? character);
    return escaped.join(word.length > Math.min(letters, LONGEST_WORD) ? '\\allowbreak{}' : '');
  });
  // Two hyphens would become a dash.
  return { source: words.join(' ').replaceAll(/-(?=-)/g, '-{}'), lines: Math.ceil(plain.length / letters) };
}

/** Some rows of a tabular, and the lines that they take on the page. */
interface Rows {
  source: string[];
  lines: number;
}

const joinRows = (all: readonly Rows[]): Rows => ({
  source: all.flatMap(({ source }) => source),
  lines: sumOf(all, ({ lines }) => lines),
});

function heading(text: string, style: 'textbf' | 'textit'): Rows {
  const { source, lines } = typeset(text, HEADING_LETTERS);
  const escaped = source.replaceAll(/\b2\\textasciicircum\{\}(\d+)(?= slots)/g, '$$2^{$1}$$');
  const cell = `\\multicolumn{${HEAD.length}}{@{}p{0.95\\linewidth}@{}}{\\raggedright\\${style}{${escaped}}}`;
  return { source: ['\\hline', `${cell} \\\\`], lines };
}

function interval({ low, high }: Partial<Record<'low' | 'high', number | null>>, format: typeof formatNumber): string {
  return low && high ? `${format(low)}--${format(high)}` : 'none';
}

const timeCells = (time: ReportedEstimate): string[] => [formatNumber(time.median), interval(time, formatNumber)];

function ratioCells(item: CaseResult, ratio: ReferenceRatio | undefined): string[] {
  if (!ratio) return ['', '', ''];
  if (ratio.base.id === item.id) return ['1', '', 'reference'];
  return [formatRatio(ratio.ratio), interval(ratio, formatRatio), ratio.verdict];
}

function row(name: string, cells: readonly string[]): Rows {
  const { source: escaped, lines } = typeset(name, NAME_LETTERS);
  const first = lines > 1 ? `\\parbox[t]{6.2em}{\\raggedright ${escaped}\\strut}` : escaped;
  return { source: [`${[first, ...cells].join(' & ')} \\\\`], lines };
}

function caseRow(item: CaseResult, ratio: ReferenceRatio | undefined): Rows {
  if (!isMeasured(item)) return row(tableLabel(item), ['', '', '', '', item.status]);
  return row(tableLabel(item), [...timeCells(reportedTime(item)), ...ratioCells(item, ratio)]);
}

/** The table's time at the setting's new value, and its ratio to the time at the first. */
function effectRow(effect: Effect): Rows {
  const { item, axis, ratio, isWithheld } = effect;
  const figures = isWithheld ? ['', ''] : [formatRatio(ratio.ratio), interval(ratio, formatRatio)];
  return row(rivalName(item, axis), [...timeCells(reportedTime(item)), ...figures, describeVerdict(effect)]);
}

function describeRun({ machine, run }: Result): string {
  const date = `${new Date(run.startedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  return [hostName(machine), describeHardware(machine), date, !run.complete && 'incomplete'].filter(Boolean).join(', ');
}

/** Rows that are longer than a page repeat their heading. */
function underHeading(text: string, rows: readonly Rows[]): Rows[] {
  const title = heading(text, 'textit');
  return paginate(rows, MAX_LINES - 6).map((some) => joinRows([title, ...some]));
}

function groupRows({ work, ranked, unranked }: Ranking, ratios: Map<string, ReferenceRatio>): Rows[] {
  const rows = [...ranked, ...unranked].map((item) => caseRow(item, ratios.get(item.id)));
  return underHeading(describeGroup(work, ranked), rows);
}

function effectRows(result: Result): Rows[] {
  return summariseSettings(result).flatMap(({ axis, changes }) =>
    changes.flatMap((change) => {
      const text = `The effect of ${nameSetting(axis)}: ${describeChangeParts(change, result).join(', ')}`;
      return underHeading(text, change.map(effectRow));
    }),
  );
}

function paginate(parts: readonly Rows[], maxLines: number): Rows[][] {
  const pages: Rows[][] = [[]];
  for (const part of parts) {
    const page = lastOf(pages);
    if (page.length > 0 && joinRows([...page, part]).lines > maxLines) pages.push([part]);
    else page.push(part);
  }
  return pages;
}

function tabular({ source }: Rows): string {
  const head = `${HEAD.join(' & ')} \\\\`;
  const begin = '\\noindent{\\small\\setlength{\\tabcolsep}{4pt}\\begin{tabular}{@{}lrrrrl@{}}';
  return [begin, '\\hline', head, ...source, '\\hline', '\\end{tabular}}', ''].join('\n');
}

/** Each run's rows stand under its machine and date, which every tabular repeats. */
export function toLatex(...results: Result[]): string {
  const runs = results.flatMap((result) => {
    const ratios = referenceRatios(result);
    const title = heading(describeRun(result), 'textbf');
    const groups = rankGroups(result).flatMap((ranking) => groupRows(ranking, ratios));
    return paginate([...groups, ...effectRows(result)], MAX_LINES - title.lines).map((some) =>
      joinRows([title, ...some]),
    );
  });
  return paginate(runs, MAX_LINES).map(joinRows).map(tabular).join('\n\\bigskip\n');
}
