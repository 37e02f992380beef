// A table's colour and shape, the same in every chart. The colours are Okabe and Ito's and then Paul Tol's,
// which colour-blind readers can tell apart, and a few more. With seven shapes, over a hundred tables all differ.
import type { SymbolName } from '@observablehq/plot';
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
const USUAL = ['linear', 'quadratic', 'double', 'cuckoo', 'tuned', 'boost', 'c-tuned'];

export interface Look {
  colour: string;
  shape: SymbolName;
  glyph: string;
}

export type Looks = (table: string) => Look;

export function looksFor(tables: readonly string[], usual: readonly string[] = USUAL): Looks {
  const order = unique([...usual, ...tables]);
  const shapes = Object.entries(SHAPES) as [SymbolName, string][];
  return (table) => {
    const place = Math.max(order.indexOf(table), 0);
    const [shape, glyph] = at(shapes, place % shapes.length);
    return { colour: at(COLOURS, place % COLOURS.length), shape, glyph };
  };
}

export function badge(name: string, look: Look): HTMLElement {
  const glyph = element('span', { className: 'glyph', ariaHidden: 'true' }, look.glyph);
  glyph.style.color = look.colour;
  return element('span', { className: 'badge' }, glyph, name);
}
