import type { Statement } from '../wording/words.ts';

/** True in Node, where the page is built only for its charts. */
export const IS_HEADLESS = typeof window === 'undefined';

export type Child = Node | string | false | null | undefined | readonly Child[];

function flattenNodes(child: Child): (Node | string)[] {
  if (Array.isArray(child)) return child.flatMap(flattenNodes);
  return child ? [child as Node | string] : [];
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...flattenNodes(children));
  return made;
}

export function fill(parent: HTMLElement, ...children: Child[]): void {
  parent.replaceChildren(...flattenNodes(children));
}

export const box = (className: string, ...children: Child[]): HTMLElement => element('div', { className }, children);

/** A browser breaks a line after any hyphen, so each flag in a sentence is kept whole. */
function withWholeFlags(text: Child): Child {
  if (typeof text !== 'string') return text;
  const pieces = text.split(/((?<!\S)--[a-z][a-z-]{0,19}(?![a-z-]))/);
  return pieces.map((piece, index) => (index % 2 === 1 ? element('span', { className: 'flag' }, piece) : piece));
}

export const note = (...children: Child[]): HTMLElement =>
  element('p', { className: 'note' }, children.map(withWholeFlags));

/** A finding: its headline in bold, then the rest, and where it was measured in italics. */
export const stated = ({ headline, detail, scope }: Statement): Child => [
  element('b', {}, headline),
  detail && withWholeFlags(` ${detail}`),
  scope && element('i', { className: 'note' }, ` (${scope})`),
];

/** The statements that a page opens with. */
export const opening = (statements: readonly Statement[]): HTMLElement =>
  box('answers', ...statements.map((statement) => element('p', {}, stated(statement))));

export function bullets(lines: readonly Child[], className = ''): Child {
  const items = lines.map((line) => element('li', {}, withWholeFlags(line)));
  return items.length > 0 && element('ul', { className }, items);
}

export function section(id: string, title: string, reading: string | null, ...children: Child[]): HTMLElement {
  return element('section', { id }, element('h2', {}, title), reading && note(reading), children);
}

export function folded(summary: string, ...children: Child[]): HTMLElement {
  return element('details', {}, element('summary', {}, summary), children);
}

/** A cell that takes several columns. */
export const wide = (colSpan: number, child: Child): HTMLElement =>
  element('td', { className: 'wide', colSpan }, child);

export type TableRow = readonly Child[];

/** A longer text may break anywhere, and keeps a width at which it can still be read. */
const SHORT_CELL_LETTERS = 26;

/** `right` has an "r" for each column of numbers. Without rows there is no table. */
export function tableWithHeads(heads: readonly TableRow[], rows: readonly TableRow[], right = ''): Child {
  function renderCell(tag: 'th' | 'td', cell: Child, column: number): Child {
    const isCell = cell instanceof HTMLElement && cell.matches('th, td');
    const made = isCell ? cell : element(tag, { className: right[column] === 'r' ? 'number' : '' }, cell);
    if ((made.textContent ?? '').length > SHORT_CELL_LETTERS) made.classList.add('long');
    return made;
  }
  const renderRows = (tag: 'th' | 'td', some: readonly TableRow[]): Child =>
    some.map((cells) => element('tr', {}, ...cells.map((cell, column) => renderCell(tag, cell, column))));
  const head = heads.length > 0 && element('thead', {}, renderRows('th', heads));
  return rows.length > 0 && box('table', element('table', {}, head, element('tbody', {}, renderRows('td', rows))));
}

export const table = (head: TableRow, rows: readonly TableRow[], right = ''): Child =>
  tableWithHeads(head.length > 0 ? [head] : [], rows, right);

export function button(label: string, onclick: (event: MouseEvent) => unknown): HTMLButtonElement {
  return element('button', { type: 'button', onclick }, label);
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
