// The bar that stays at the top: links, and check boxes that redraw the page below without the tables that are off.
import { switches } from './controls.ts';
import { box, type Child, element, fill } from './dom.ts';
import { define } from './glossary.ts';
import { badge, type Looks } from './looks.ts';

export interface Toolbar {
  /** Each section has a link. These are the words of those that are not called by their id. */
  names: Record<string, string>;
  tables: readonly string[];
  looks: Looks;
  /** More controls, which also redraw the page. */
  extra?: Child;
}

export function withBar({ names, tables, looks, extra }: Toolbar, draw: (shown: readonly string[]) => Child): Child {
  const body = box('switchable', draw(tables));
  const sections = (): HTMLElement[] => [...body.querySelectorAll('section')];
  const shown = switches(tables, (name) =>
    element('span', { title: define('tables', name) }, badge(name, looks(name))),
  );
  const links = sections().map(({ id }) => element('a', { href: `#${id}` }, names[id] ?? id));
  const bar = box('bar', element('nav', {}, links, extra), tables.length > 1 && box('controls switches', shown.nodes));
  // The section that is being read stays where it is on the screen.
  bar.oninput = () => {
    const reading = sections().findLast((each) => each.getBoundingClientRect().top < 200);
    const top = reading?.getBoundingClientRect().top ?? 0;
    fill(body, draw(shown.on()));
    const now = reading && document.getElementById(reading.id);
    if (now) window.scrollBy(0, now.getBoundingClientRect().top - top);
  };
  return [bar, body];
}
