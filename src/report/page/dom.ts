// Elements. Text goes in as text nodes, so nothing of a user's can become markup.
import { at } from '../../common/collections.ts';

export type Child = Node | string | false | null | undefined | readonly Child[];

function nodesOf(child: Child): (Node | string)[] {
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  return child ? [child as Node | string] : [];
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...nodesOf(children));
  return made;
}

export function fill(parent: HTMLElement, ...children: Child[]): void {
  parent.replaceChildren(...nodesOf(children));
}

export const box = (className: string, ...children: Child[]): HTMLElement => element('div', { className }, children);
export const note = (...children: Child[]): HTMLElement => element('p', { className: 'note' }, children);

export function bullets(lines: readonly string[], className = ''): Child {
  return (
    lines.length > 0 &&
    element(
      'ul',
      { className },
      lines.map((line) => element('li', {}, line)),
    )
  );
}

export function section(id: string, title: string, reading: string | null, ...children: Child[]): HTMLElement {
  return element('section', { id }, element('h2', {}, title), reading && note(reading), children);
}

export function folded(summary: string, ...children: Child[]): HTMLElement {
  return element('details', {}, element('summary', {}, summary), children);
}

/** `right` has an "r" for each column of numbers. Without rows there is no table. */
export function table(head: readonly Child[], rows: readonly (readonly Child[])[], right = ''): Child {
  const row = (tag: 'th' | 'td', cells: readonly Child[]): HTMLElement =>
    element(
      'tr',
      {},
      cells.map((cell, column) => element(tag, { className: right[column] === 'r' ? 'number' : '' }, cell)),
    );
  const body = element(
    'tbody',
    {},
    rows.map((cells) => row('td', cells)),
  );
  return (
    rows.length > 0 &&
    box('scroll', element('table', {}, head.length > 0 && element('thead', {}, row('th', head)), body))
  );
}

export function button(label: string, onclick: (event: MouseEvent) => unknown): HTMLButtonElement {
  return element('button', { type: 'button', onclick }, label);
}

/** A menu, unless there is only one choice, and what is drawn for the chosen one. */
export function chooser<Choice extends { label: string }>(
  name: string,
  choices: readonly Choice[],
  draw: (choice: Choice) => Child,
): Child {
  const drawn = box('chosen', draw(at(choices, 0)));
  const menu = element(
    'select',
    {},
    choices.map(({ label }) => element('option', {}, label)),
  );
  menu.onchange = () => fill(drawn, draw(at(choices, menu.selectedIndex)));
  return [choices.length > 1 && element('label', { className: 'controls' }, name, menu), drawn];
}

export function searchBox(label: string, onWords: (matches: (text: string) => boolean) => void): HTMLElement {
  const input = element('input', { type: 'search', size: label.length, placeholder: label, ariaLabel: label });
  input.oninput = () => {
    const words = input.value.toLowerCase().split(/\s+/);
    onWords((text) => words.every((word) => text.toLowerCase().includes(word)));
  };
  return input;
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
