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

export function withBar(
  { links, tables, looks, extra }: Bar,
  draw: (isOn: (table: string) => boolean) => Child,
): Child {
  const off = new Set<string>();
  const body = box('switchable');

  /** The section that is being read stays where it is on the screen. */
  function redraw(): void {
    const reading = [...body.querySelectorAll('section')].findLast((each) => each.getBoundingClientRect().top < 200);
    const top = reading?.getBoundingClientRect().top ?? 0;
    fill(
      body,
      draw((table) => !off.has(table)),
    );
    const now = reading && document.getElementById(reading.id);
    if (now) window.scrollBy(0, now.getBoundingClientRect().top - top);
  }

  const switches = tables.map((name) => {
    const input = element('input', { type: 'checkbox', checked: true });
    input.onchange = () => {
      if (!off.delete(name)) off.add(name);
      redraw();
    };
    return element('label', { title: define('tables', name) }, input, badge(name, looks(name)));
  });
  const anchors = links.map(([name, id]) => element('a', { href: `#${id}` }, name));
  const bar = box(
    'bar',
    element('nav', {}, anchors, extra?.(redraw)),
    tables.length > 1 && box('controls switches', switches),
  );
  redraw();
  return [bar, body];
}
