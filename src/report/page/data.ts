// Every case as a row, to filter, sort, download and reproduce.

import { reportedTime } from '../../analysis/statistics/estimate.ts';
import { holdsAskedLoad, ownLoad } from '../../analysis/summary/subject.ts';
import { formatMaybe, formatSlots, plural } from '../../common/units.ts';
import { isMeasured, searchText, tableLabel } from '../../results/cases.ts';
import { commandFor } from '../../results/reproduce.ts';
import type { CaseResult } from '../../results/schema.ts';
import { CASE_FIGURES } from '../case-rows.ts';
import { casesToCsv } from '../exports/csv.ts';
import { describeConditions, interval } from '../wording/words.ts';
import { copyCommand, searchBox } from './controls.ts';
import { box, button, type Child, download, element, fill, note, section, type TableRow, table, wide } from './dom.ts';
import { DEFINITIONS } from './glossary.ts';
import type { View } from './view.ts';

/** A row takes about a millisecond to draw, so a run with more than MAX_ROWS cases starts with FIRST_ROWS. */
const MAX_ROWS = 300;
const FIRST_ROWS = 50;

interface Column {
  name: string;
  isText?: true;
  value(item: CaseResult): string | number | null | undefined;
  show?(item: CaseResult): string;
  /** A column with this is shown only if some case needs it. */
  isNeededBy?(item: CaseResult): unknown;
}

const formatConditions = (item: CaseResult): string => describeConditions({ ...item, maps: undefined });

const loadOf = (item: CaseResult): number | null => (isMeasured(item) ? ownLoad(item) : item.load);

const FIGURE_COLUMNS = ['probes', 'textbook', 'max probes', 'lines', 'B/entry'] as const;
const COLUMNS: Column[] = [
  { name: 'table', isText: true, value: tableLabel },
  { name: 'workload', isText: true, value: (item) => item.workload },
  { name: 'keys', isText: true, value: (item) => `${item.keyType}\u00a0${item.keys}` },
  { name: 'entries', value: (item) => item.entries },
  { name: 'maps', value: (item) => item.maps ?? 1, isNeededBy: (item) => item.maps },
  { name: 'conditions', isText: true, value: formatConditions, isNeededBy: formatConditions },
  {
    name: 'slots',
    value: (item) => item.slots,
    show: (item) => (!isMeasured(item) || holdsAskedLoad(item) ? formatSlots(item.slots) : 'its own'),
  },
  { name: 'load', value: loadOf, show: (item) => loadOf(item)?.toFixed(2) ?? '' },
  {
    name: 'threads',
    value: (item) => item.threads,
    isNeededBy: (item) => item.concurrent,
    show: (item) => `${item.threads}${item.concurrent ? ' shared' : ''}`,
  },
  { name: 'ns/op', value: (item) => item.nsPerOp?.median },
  {
    name: 'interval',
    value: (item) => (isMeasured(item) ? reportedTime(item).low : null),
    show: (item) => (isMeasured(item) ? interval(reportedTime(item)) : ''),
  },
  ...FIGURE_COLUMNS.map((name) => ({ name, value: CASE_FIGURES[name] })),
];

function formatCell(column: Column, item: CaseResult): string {
  const value = column.value(item);
  return column.show?.(item) ?? (typeof value === 'string' ? value : formatMaybe(value));
}

/** Cases without a value come last, whichever the direction. */
function ordered(cases: CaseResult[], column: Column, direction: number): CaseResult[] {
  return cases.toSorted((first, second) => {
    const left = column.value(first) ?? null;
    const right = column.value(second) ?? null;
    if (left === null || right === null) return Number(left === null) - Number(right === null);
    return direction * (column.isText ? String(left).localeCompare(String(right)) : Number(left) - Number(right));
  });
}

/** These outlast a redrawing of the page. */
const state: { sorting?: { column: Column; direction: number }; showsAll: boolean } = { showsAll: false };

export function dataSection({ result, cases }: View): Child {
  if (result.cases.length === 0) return null;
  const columns = COLUMNS.filter(({ isNeededBy }) => !isNeededBy || result.cases.some(isNeededBy));
  const untimed = columns.findIndex(({ name }) => name === 'ns/op');
  const rows = box('rows');
  const count = element('span', { className: 'note' });
  const command = element('output', { className: 'command' });
  const filter = searchBox('data', 'Filter, as in: cuckoo miss');
  filter.node.addEventListener('input', draw);

  function current(): CaseResult[] {
    const shown = cases.filter((item) => filter.matches(searchText(item)));
    return state.sorting ? ordered(shown, state.sorting.column, state.sorting.direction) : shown;
  }

  function heading(column: Column, index: number): Child {
    const direction = state.sorting?.column === column ? state.sorting.direction : 0;
    const made = button(`${column.name}${[' ▾', '', ' ▴'][direction + 1]}`, () => {
      state.sorting = { column, direction: direction === 1 ? -1 : 1 };
      draw();
      rows.querySelectorAll<HTMLElement>('th button')[index]?.focus({ preventScroll: true });
    });
    made.title = (DEFINITIONS as Record<string, string>)[column.name] ?? '';
    return made;
  }

  function renderRow(item: CaseResult): TableRow {
    const cells = columns.map((column) => formatCell(column, item));
    const why = wide(columns.length - untimed, `${item.status}: ${item.reason}`);
    return [
      ...(item.status === 'ok' ? cells : [...cells.slice(0, untimed), why]),
      button('Copy command', () => copyCommand(command, commandFor(result, [item]))),
    ];
  }

  function draw(): void {
    const shown = current();
    const limit = state.showsAll || cases.length <= MAX_ROWS ? shown.length : FIRST_ROWS;
    const showAll = (): void => {
      state.showsAll = true;
      draw();
    };
    count.textContent = `${Math.min(shown.length, limit)} of ${plural(cases.length, 'case')}`;
    fill(
      rows,
      table(
        [...columns.map(heading), ''],
        shown.slice(0, limit).map(renderRow),
        columns.map((column) => (column.isText ? 'l' : 'r')).join(''),
      ) || note('No case to show.'),
      shown.length > limit &&
        element('button', { type: 'button', className: 'show-all', onclick: showAll }, `Show all ${shown.length}`),
    );
  }

  draw();
  return section(
    'cases',
    'The data',
    'A heading sorts by its column, and Terms, below, defines it. Probes and cache lines are per operation, and exact for the seed.',
    box(
      'controls',
      filter.node,
      button('Download CSV', () => download('hashbench.csv', 'text/csv', casesToCsv(result, current()))),
      count,
    ),
    command,
    rows,
  );
}
