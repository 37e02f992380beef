// The bar that stays at the top: links, and check boxes that redraw the page below without the tables that are off.
import { box, type Child, element, fill } from './dom.ts';
import { define } from './glossary.ts';
import { badge, type Looks } from './looks.ts';

export interface Bar {
  links: readonly (readonly [name: string, id: string])[];
  tables: readonly string[];
  looks: Looks;
  /** More controls, which call `redraw`. */
  extra?(redraw: () => void): Child;
}

/** A check box for each label, all ticked at first. */
export function switches(
  labels: readonly Child[],
  onchange: () => void,
): { nodes: Child; isOn(index: number): boolean } {
  const inputs = labels.map(() => element('input', { type: 'checkbox', checked: true, onchange }));
  return {
    nodes: labels.map((label, index) => element('label', {}, inputs[index], label)),
    isOn: (index) => inputs[index]?.checked ?? true,
  };
}

export function withBar(
  { links, tables, looks, extra }: Bar,
  draw: (isOn: (table: string) => boolean) => Child,
): Child {
  const body = box('switchable');

  /** The section that is being read stays where it is on the screen. */
  function redraw(): void {
    const reading = [...body.querySelectorAll('section')].findLast((each) => each.getBoundingClientRect().top < 200);
    const top = reading?.getBoundingClientRect().top ?? 0;
    fill(
      body,
      draw((table) => shown.isOn(tables.indexOf(table))),
    );
    const now = reading && document.getElementById(reading.id);
    if (now) window.scrollBy(0, now.getBoundingClientRect().top - top);
  }

  const shown = switches(
    tables.map((name) => element('span', { title: define('tables', name) }, badge(name, looks(name)))),
    redraw,
  );
  const anchors = links.map(([name, id]) => element('a', { href: `#${id}` }, name));
  const bar = box(
    'bar',
    element('nav', {}, anchors, extra?.(redraw)),
    tables.length > 1 && box('controls switches', shown.nodes),
  );
  // Links and the keyboard's focus then scroll to just below the bar, however many lines it has.
  new ResizeObserver(() => document.documentElement.style.setProperty('--bar', `${bar.offsetHeight}px`)).observe(bar);
  redraw();
  return [bar, body];
}
