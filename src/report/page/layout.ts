// Fits the page to the screen and to paper. Nothing scrolls sideways, so nothing can be out of sight.

import { addTabStops } from './tips.ts';

/** A table's text shrinks to no less than this. Paper has finer dots than a screen. */
const SMALLEST_FONT_PIXELS = { screen: 10.5, paper: 7 };
/** A taller bar scrolls away with the page. */
const MAX_BAR_SHARE = 0.22;

/** The room that each table was last fitted to. */
let fitted = new WeakMap<Element, number>();

/** Gives each cell its columns' headings, which it shows when the rows are stacked. */
function labelCells(table: HTMLTableElement): void {
  const headings: string[][] = [];
  for (const row of table.rows) {
    let column = 0;
    for (const cell of row.cells) {
      if (row.parentElement === table.tHead)
        for (let each = column; each < column + cell.colSpan; each++)
          headings[each] = [...(headings[each] ?? []), cell.textContent ?? ''];
      else if (cell.colSpan === 1) cell.dataset.label = headings[column]?.filter(Boolean).join(' · ') ?? '';
      column += cell.colSpan;
    }
  }
}

/** A table wraps its text first, then shrinks it, and at last stacks each row's cells under their own headings. */
function fitTable(table: HTMLTableElement, smallestFont: number): void {
  const room = table.parentElement?.clientWidth ?? 0;
  if (room === 0 || fitted.get(table) === room) return;
  fitted.set(table, room);
  table.classList.remove('stacked');
  table.style.fontSize = '';
  let font = Number.parseFloat(getComputedStyle(table).fontSize);
  while (table.offsetWidth > room) {
    font *= room / table.offsetWidth - 0.01;
    table.style.fontSize = font < smallestFont ? '' : `${font}px`;
    if (font >= smallestFont) continue;
    labelCells(table);
    table.classList.add('stacked');
    return;
  }
}

/** Links and the keyboard's focus scroll to just below the bar, however many lines it has. */
function fitBar(): void {
  const bar = document.querySelector<HTMLElement>('.bar');
  const height = bar?.offsetHeight ?? 0;
  const isSticky = height <= MAX_BAR_SHARE * window.innerHeight;
  bar?.classList.toggle('sticky', isSticky);
  document.documentElement.style.setProperty('--bar', `${isSticky ? height : 0}px`);
}

function fit(main: HTMLElement): void {
  const smallestFont = SMALLEST_FONT_PIXELS[main.classList.contains('paper') ? 'paper' : 'screen'];
  for (const table of main.querySelectorAll('table')) fitTable(table, smallestFont);
  fitBar();
  addTabStops(main);
}

/** A browser lays out paper where no script can measure it, so the page takes the paper's width beforehand. */
function prepareForPaper(main: HTMLElement): void {
  let closed: HTMLDetailsElement[] = [];
  function setPaper(isPaper: boolean): void {
    if (isPaper === main.classList.contains('paper')) return;
    if (isPaper) {
      for (const more of main.querySelectorAll<HTMLElement>('.show-all')) more.click();
      closed = [...main.querySelectorAll<HTMLDetailsElement>('details:not([open])')];
    }
    for (const details of closed) details.open = isPaper;
    main.classList.toggle('paper', isPaper);
    fitted = new WeakMap();
    fit(main);
  }
  window.addEventListener('beforeprint', () => setPaper(true));
  window.addEventListener('afterprint', () => setPaper(false));
  // A browser's tools can show the page as printed without printing it.
  const media = window.matchMedia('print');
  media.addEventListener('change', () => setPaper(media.matches));
  setPaper(media.matches);
}

/** Fits the page now, and whenever it or the window changes. */
export function keepFitted(main: HTMLElement): void {
  const observer = new MutationObserver((changes) => {
    if (changes.every(({ target }) => target instanceof SVGElement)) return;
    // What opens inside a cell makes its table wider.
    for (const { target } of changes) fitted.delete((target as Element).closest('table') ?? main);
    fit(main);
  });
  observer.observe(main, { subtree: true, childList: true, attributeFilter: ['open'] });
  window.addEventListener('resize', () => fit(main));
  prepareForPaper(main);
  fit(main);
}
