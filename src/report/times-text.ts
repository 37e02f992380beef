// The words of the opening table of times, for the terminal and the page alike.

import { compareAllPairs } from '../analysis/statistics/comparisons.ts';
import { lacksHugePages } from '../analysis/statistics/effects.ts';
import { percent } from '../analysis/statistics/verdict.ts';
import { levelOfGroup } from '../analysis/summary/overview.ts';
import type { Times, TimesColumn } from '../analysis/summary/times.ts';
import { at, unique } from '../common/collections.ts';
import { formatNumber, plural } from '../common/units.ts';
import { VARIANT_SETTINGS } from '../results/axes.ts';
import { isMeasured, tableLabel, workKey } from '../results/cases.ts';
import type { CaseResult, Result } from '../results/schema.ts';
import { buildHeadings } from './standing-text.ts';
import { capitalised, describeLevel, list, SETTING_WORDS, sentences } from './wording/words.ts';

export const TIMES_UNIT = 'ns per operation';

const MARKS: Partial<Record<TimesColumn['outcome'], string>> = { winner: '*', same: '=', undecided: '?' };
const OTHER_FORM = '†';

export interface TimeCell {
  item: CaseResult | undefined;
  /** The time, or why there is none. */
  text: string;
  /** Empty unless it is the fastest of its column, or ties for that. */
  mark: string;
  /** Empty unless the time is that of another form of the row's scheme. */
  form: string;
}

export interface TimesText {
  /** Each place has the same number of lines in its heading. */
  places: { heading: string[]; workloads: string[] }[];
  rows: { label: string; table: string; cells: TimeCell[] }[];
  /** Sentences on what the marks mean, and on what all the columns share. */
  key: string[];
}

function describePlaces(result: Result, places: Times['places']): { headings: string[][]; shared: string } {
  const works = places.map((columns) => at(columns, 0).work);
  // A setting that differs between the places has a line of its own, which also names its default.
  const varied = VARIANT_SETTINGS.filter((setting) => unique(works.map((work) => work[setting])).length > 1);
  const settings = varied.map((setting) => works.map(SETTING_WORDS[setting].of));
  const without = Object.fromEntries(varied.map((setting) => [setting, undefined]));
  const joined = places.map((columns) => {
    const first = at(columns, 0);
    return {
      ...first,
      work: { ...first.work, ...without, workload: '' },
      ranked: columns.flatMap(({ ranked }) => ranked),
    };
  });
  const { shared, rows } = buildHeadings(joined);
  // Cache pressure evicts a table from the level that its size would put it in.
  const hasLevels = !works.some(({ pressure }) => pressure);
  const levels = joined.map(({ ranked }) => {
    const level = hasLevels && levelOfGroup(result, ranked);
    return level ? describeLevel(level) : '';
  });
  const [level = '', ...otherLevels] = unique(levels);
  const isOneLevel = otherLevels.length === 0;
  const lines = [isOneLevel ? [] : levels, ...rows, ...settings]
    .map((line) => line.map((text) => text.trim()))
    .filter((line) => line.some(Boolean));
  return {
    headings: places.map((_, place) => lines.map((line) => at(line, place))),
    shared: sentences(isOneLevel && level, shared && `with ${shared}`),
  };
}

export function describeTimesTable({ places, rows, leftOut }: Times, result: Result): TimesText {
  const columns = places.flat();
  const described = rows.map(({ label, table, cells }) => ({
    label,
    table,
    cells: cells.map((item, index): TimeCell => {
      if (!item || !isMeasured(item)) return { item, text: item?.status ?? '-', mark: '', form: '' };
      const { fastest, outcome } = at(columns, index);
      const mark = (fastest.includes(item) && MARKS[outcome]) || '';
      return {
        item,
        text: formatNumber(item.nsPerOp.median),
        mark,
        form: tableLabel(item) === label ? '' : OTHER_FORM,
      };
    }),
  }));
  const cells = described.flatMap((row) => row.cells);
  const has = (outcome: TimesColumn['outcome']): boolean => columns.some((column) => column.outcome === outcome);
  const forms = unique(cells.flatMap(({ item, form }) => (item && form ? item.table : [])));
  const { headings, shared } = describePlaces(result, places);
  const shownWork = new Set(columns.map(({ work }) => workKey(work)));
  // Whoever asked for cases by name will look for all of them.
  const others =
    result.suites.length > 1 ? [] : result.cases.filter((item) => isMeasured(item) && !shownWork.has(workKey(item)));
  const key = [
    has('winner') && `${MARKS.winner} fastest.`,
    has('same') && `${MARKS.same} tied for fastest, within ${percent(compareAllPairs(result).threshold)}.`,
    has('undecided') && `${MARKS.undecided} tied for fastest, as far as this run can tell.`,
    forms.length > 0 && `${OTHER_FORM} as ${list(forms, 'disjunction')}.`,
    cells.some(({ item }) => !item) && '- not run.',
    has('few-rounds') &&
      `The rounds are too few to mark the fastest${cells.some(({ mark }) => mark) ? ' in some columns' : ''}.`,
    columns.some(({ ranked }) => ranked.some(lacksHugePages)) &&
      'The system did not give all the huge pages that were asked for.',
    leftOut > 0 && `${capitalised(plural(leftOut, 'more table'))} ran.`,
    shared && `All ${shared}.`,
    others.length > 0 &&
      `This table leaves out ${plural(others.length, 'case')} of other workloads, sizes or settings.`,
  ].flatMap((sentence) => sentence || []);
  return {
    places: places.map((own, place) => ({
      heading: at(headings, place),
      workloads: own.map(({ work }) => work.workload),
    })),
    rows: described,
    key,
  };
}

/** All of a table's words, for explaining them. */
export const wordsOf = ({ places, rows, key }: TimesText): string[] => [
  ...places.flatMap(({ workloads, heading }) => [...workloads, ...heading]),
  ...rows.map(({ label }) => label),
  ...key,
];
