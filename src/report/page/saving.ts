// A chart's name and its two files, for the buttons on the page and for `export` alike.

import { groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import type { ChartFile } from '../charts.ts';
import { csvText } from '../exports/csv.ts';
import { toSvg } from './chart-svg.ts';
import { button, type Child, download } from './dom.ts';

/** A row of a chart's CSV. Each key is the heading of a column, and names its unit. */
export type ChartRow = Record<string, string | number | boolean | null | undefined>;

export interface SavedChart {
  caption: string;
  /** What it measures, such as "ns per operation". */
  quantity: string;
  rows: readonly ChartRow[];
  legend: readonly HTMLElement[];
  draw(): Element;
}

const MAX_NAME_LENGTH = 160;

const charts = new WeakMap<Element, SavedChart>();

/** A column that is empty in every row is left out. */
function toCsv(rows: readonly ChartRow[]): string {
  const head = unique(rows.flatMap(Object.keys)).filter((name) => rows.some((row) => (row[name] ?? '') !== ''));
  return csvText([head, ...rows.map((row) => head.map((name) => row[name]))]);
}

function toName(...texts: (string | undefined)[]): string {
  const text = texts.join(' ').toLowerCase().replaceAll('%', ' percent ').replaceAll('µ', 'u');
  const words = text.replaceAll(/['’]|(?<=\d),(?=\d)/g, '').match(/[\p{L}\p{N}]+(?:\.\d+\p{L}*)?/gu) ?? [];
  return words.join('-').slice(0, MAX_NAME_LENGTH);
}

/** The chart's section, its caption, and its quantity unless that is the usual time of an operation. */
function nameOf(figure: Element, { caption, quantity }: SavedChart): string {
  const section = figure.closest<HTMLElement>('section');
  const place = figure.closest('.overview') ? 'overview' : (section?.dataset.name ?? section?.id);
  const measured = quantity.replace(/^ns per operation$| per operation$/, '');
  return toName(place, caption.split('; ')[0], toName(caption).includes(toName(measured)) ? '' : measured);
}

/** Every chart below `root`. Different charts of one name are told apart by the menu's choice that shows them, or else by a number. */
export function chartFiles(root: Element): (ChartFile & { figures: Element[] })[] {
  const all = [...root.querySelectorAll('figure')].flatMap((figure) => {
    const chart = charts.get(figure);
    const choice = figure.closest<HTMLElement>('[data-choice]')?.dataset.choice;
    return chart ? { ...chart, figure, choice, name: nameOf(figure, chart) } : [];
  });
  return [...groupBy(all, ({ name }) => name)].flatMap(([shared, namesakes]) => {
    const different = splitIntoGroups(namesakes, ({ rows }) => JSON.stringify(rows));
    const isByChoice = unique(different.map(([{ choice }]) => toName(choice))).length === different.length;
    return different.map((same, index) => {
      const [{ caption, legend, rows, choice, draw }] = same;
      const ending = isByChoice ? toName(choice) : String(index + 1);
      return {
        figures: same.map(({ figure }) => figure),
        name: different.length > 1 && ending ? `${shared}-${ending}` : shared,
        svg: () => toSvg(draw(), caption, legend),
        csv: () => toCsv(rows),
      };
    });
  });
}

/** Notes that `figure` shows this chart, and returns the buttons that save it. */
export function offerSaving(figure: Element, chart: SavedChart): Child {
  charts.set(figure, chart);
  function save(format: 'svg' | 'csv', type: string): void {
    const file = chartFiles(document.body).find((each) => each.figures.includes(figure));
    if (file) download(`${file.name}.${format}`, type, file[format]());
  }
  return [button('SVG', () => save('svg', 'image/svg+xml')), button('CSV', () => save('csv', 'text/csv'))];
}
