// The opening table of times as text.

import { at, range } from '../../common/collections.ts';
import { TIMES_UNIT, type TimeCell, type TimesText } from '../times-text.ts';
import { columns, printable, widthOf } from './text.ts';

/** A wider table is turned on its side, if that makes it narrower. */
const WIDTH = 100;

/** Columns of times under their names. The marks stand to the right of the digits, which stay in line. */
function timeColumns(names: readonly string[], rows: readonly (readonly TimeCell[])[]): string[][] {
  const marks = ({ mark, form }: TimeCell): string => mark + form;
  const room = names.map((_, column) => widthOf(rows.map((cells) => marks(at(cells, column)))));
  return [
    names.map((name, column) => name + ' '.repeat(at(room, column))),
    ...rows.map((cells) => cells.map((cell, column) => cell.text + marks(cell).padEnd(at(room, column)))),
  ];
}

/** The places side by side, each with its heading over its own columns. */
function upright({ places, rows }: TimesText): string[] {
  let start = 0;
  const blocks = places.map(({ heading, workloads }) => {
    const own = rows.map(({ cells }) => cells.slice(start, start + workloads.length));
    start += workloads.length;
    const body = columns(timeColumns(workloads, own), 'r'.repeat(workloads.length));
    return [...heading.map((line) => `  ${printable(line)}`), ...body];
  });
  const labels = [...at(places, 0).heading.map(() => ''), TIMES_UNIT, ...rows.map(({ label }) => label)];
  return columns(labels.map((label, line) => [label, ...blocks.map((block) => at(block, line))]));
}

function turned({ places, rows }: TimesText): string[] {
  const works = places.flatMap(({ heading, workloads }) => workloads.map((workload) => [workload, ...heading]));
  const parts = at(works, 0).length;
  const body = timeColumns(
    rows.map(({ label }) => label),
    works.map((_, column) => rows.map(({ cells }) => at(cells, column))),
  );
  const names = [range(parts).map((part) => (part === 0 ? TIMES_UNIT : '')), ...works];
  return columns(
    body.map((cells, line) => [...at(names, line), ...cells]),
    'l'.repeat(parts) + 'r'.repeat(rows.length),
  );
}

export function timesLines(text: TimesText): string[] {
  const lines = upright(text);
  if (widthOf(lines) <= WIDTH) return lines;
  const others = turned(text);
  return widthOf(others) < widthOf(lines) ? others : lines;
}
