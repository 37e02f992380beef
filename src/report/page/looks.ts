// A table's colour and shape, the same in every chart. The colours are Okabe and Ito's and then Paul Tol's,
// which colour-blind readers can tell apart, and a few more. With seven shapes, over a hundred tables all differ.
import { at, unique } from '../../common/collections.ts';
import { element } from './dom.ts';

const COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#d55e00',
  '#cc79a7',
  '#56b4e9',
  '#999933',
  '#cc6677',
  '#888888',
  '#aa4499',
  '#44aa99',
  '#8c6d31',
  '#7b6fd0',
  '#ddcc77',
  '#117733',
  '#ee3377',
  '#99bbcc',
];
const SHAPES = { circle: '●', square: '■', triangle: '▲', diamond: '◆', star: '★', cross: '✚', wye: 'Y' };
/** These keep their looks from report to report. */
const COMMON_TABLES = ['linear', 'quadratic', 'double', 'cuckoo', 'tuned', 'boost', 'c-tuned'];

type MarkerShape = keyof typeof SHAPES;

export interface Look {
  colour: string;
  shape: MarkerShape;
}

export type Looks = (table: string) => Look;

export function looksFor(tables: readonly string[], common: readonly string[] = COMMON_TABLES): Looks {
  const order = unique([...common, ...tables]);
  const shapes = Object.keys(SHAPES) as MarkerShape[];
  return (table) => {
    const place = Math.max(order.indexOf(table), 0);
    return { colour: at(COLOURS, place % COLOURS.length), shape: at(shapes, place % shapes.length) };
  };
}

export function badge(name: string, { colour, shape }: Look, sign = SHAPES[shape]): HTMLElement {
  const glyph = element('span', { className: 'glyph', ariaHidden: 'true' }, sign);
  glyph.style.color = colour;
  glyph.dataset.colour = colour;
  return element('span', { className: 'badge' }, glyph, name);
}
