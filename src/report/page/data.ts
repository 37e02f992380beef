// Every case as a row, to filter, sort, download and reproduce.

import { formatLoad, formatMaybe, formatSlots } from '../../common/units.ts';
import { toCsv } from '../../exports/csv.ts';
import { bytesPerEntry, tableLabel } from '../../results/cases.ts';
import { commandFor } from '../../results/reproduce.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { box, button, type Child, download, element, fill, note, searchBox, section, table } from './dom.ts';
import { interval } from './metrics.ts';

/** A row takes about a millisecond to draw, so a run with more than MOST_ROWS cases starts with FIRST_ROWS. */
const MOST_ROWS = 300;
const FIRST_ROWS = 50;

interface Column {
  name: string;
  isText?: true;
  value(item: CaseResult): string | number | null | undefined;
  show?(item: CaseResult): string;
}

const COLUMNS: Column[] = [
  { name: 'table', isText: true, value: tableLabel },
  { name: 'workload', isText: true, value: (item) => item.workload },
  { name: 'keys', isText: true, value: (item) => `${item.keyType} ${item.keys}` },
  { name: 'slots', value: (item) => item.slots, show: (item) => formatSlots(item.slots) },
  { name: 'load', value: (item) => item.load, show: (item) => formatLoad(item.load) },
  {
    name: 'threads',
    value: (item) => item.threads,
    show: (item) => `${item.threads}${item.concurrent ? ' shared' : ''}`,
  },
  {
    name: 'ns/op',
    value: (item) => item.nsPerOp?.median,
    show: (item) => formatMaybe(item.nsPerOp?.median, item.status),
  },
  {
    name: 'interval',
    value: (item) => item.nsPerOp?.low,
    show: (item) => (item.nsPerOp ? interval(item.nsPerOp) : ''),
  },
  { name: 'probes', value: (item) => item.probes?.mean },
  { name: 'textbook', value: (item) => item.probes?.expected },
  { name: 'most', value: (item) => item.probes?.max },
  { name: 'lines', value: (item) => item.lines?.mean },
  { name: 'B/entry', value: (item) => bytesPerEntry(item) },
];

function textOf(column: Column, item: CaseResult): string {
  const value = column.value(item);
  return column.show?.(item) ?? (typeof value === 'string' ? value : formatMaybe(value));
}

/** Cases without a value come last, whichever the direction. */
function ordered(cases: CaseResult[], column: Column, direction: number): CaseResult[] {
  return cases.toSorted((first, second) => {
    const [left, right] = [column.value(first) ?? null, column.value(second) ?? null];
    if (left === null || right === null) return Number(left === null) - Number(right === null);
    return direction * (column.isText ? String(left).localeCompare(String(right)) : Number(left) - Number(right));
  });
}

export function dataSection(result: Result): HTMLElement {
  const [rows, count] = [box('rows'), element('span', { className: 'note' })];
  const command = element('output', { className: 'command' });
  let shown = result.cases;
  let limit = result.cases.length > MOST_ROWS ? FIRST_ROWS : MOST_ROWS;
  let sorting: { column: Column; direction: number } | undefined;
  const current = (): CaseResult[] => (sorting ? ordered(shown, sorting.column, sorting.direction) : shown);

  /** Where the browser forbids the clipboard, the command is still there, selected. */
  async function copy(item: CaseResult): Promise<void> {
    command.textContent = commandFor(result, item);
    getSelection()?.selectAllChildren(command);
    await navigator.clipboard?.writeText(command.textContent).catch(() => {});
  }

  function heading(column: Column): Child {
    const direction = sorting?.column === column ? sorting.direction : 0;
    return button(`${column.name}${[' ▾', '', ' ▴'][direction + 1]}`, () => {
      sorting = { column, direction: direction === 1 ? -1 : 1 };
      draw();
    });
  }

  function draw(): void {
    const cells = current()
      .slice(0, limit)
      .map((item) => [
        ...COLUMNS.map((column) => textOf(column, item)),
        button('Copy command', () => copy(item)),
        item.status !== 'ok' && item.reason,
      ]);
    const showAll = (): void => {
      limit = Number.POSITIVE_INFINITY;
      draw();
    };
    count.textContent = `${cells.length} of ${result.cases.length} cases`;
    fill(
      rows,
      table([...COLUMNS.map(heading), '', ''], cells, COLUMNS.map((column) => (column.isText ? 'l' : 'r')).join('')) ||
        note('No case to show.'),
      shown.length > limit && button(`Show all ${shown.length}`, showAll),
    );
  }

  const filter = searchBox('Filter, as in: cuckoo miss', (matches) => {
    shown = result.cases.filter((item) => matches(`${item.id} ${item.status}`));
    draw();
  });
  draw();
  return section(
    'cases',
    'The data',
    'A heading sorts by its column. Probes and cache lines are per operation, and exact for the seed.',
    box(
      'controls',
      filter,
      button('Download CSV', () => download('hashbench.csv', 'text/csv', toCsv({ cases: current() }))),
      count,
    ),
    command,
    rows,
  );
}
