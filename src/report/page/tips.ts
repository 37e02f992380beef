// What a mouse gets by hovering, a finger gets by a tap and the keyboard by its focus.

import type * as Plot from '@observablehq/plot';
import { clamp } from '../../common/units.ts';
import { box, element, fill, note } from './dom.ts';

interface Tip {
  text: string;
  /** What it is about, on the screen. */
  locate(): DOMRect;
}

const CONTROLS = 'a, button, label, summary';
const TITLED = '[title]:not([title=""])';
const MARGIN_PIXELS = 4;
const POINT_PIXELS = 12;

const chartTips = new WeakMap<Element, Tip[]>();

/** Moves Plot's tooltip, where it must, to within the screen and below the bar. */
function keepOnScreen(chart: Element): void {
  for (const tip of chart.querySelectorAll<SVGElement>(
    '[aria-label=tip] > g:has(text), [aria-label=tip] > g > g:has(text)',
  )) {
    tip.style.translate = '';
    const { left, right, top, bottom } = tip.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const bar = document.querySelector('.bar')?.getBoundingClientRect();
    const ceiling = bar && bar.top < 1 ? Math.max(bar.bottom, 0) : 0;
    const dx = Math.max(2 - left, Math.min(0, clientWidth - 2 - right));
    tip.style.translate = `${dx}px ${Math.max(ceiling + 2 - top, Math.min(0, clientHeight - 2 - bottom))}px`;
  }
}

type TipMark = Plot.RenderableMark & { tip?: unknown; ariaLabel?: string };

/** Calls `draw`, and notes where it puts each point of those marks that have tooltips, for the keyboard to step through. */
export function drawWithTips(marks: Plot.Markish[], draw: () => SVGSVGElement & Plot.Plot): SVGSVGElement & Plot.Plot {
  const tips: Tip[] = [];
  function locate(x: number, y: number): DOMRect {
    const point = new DOMPoint(x, y).matrixTransform(chart.getScreenCTM() ?? undefined);
    return new DOMRect(point.x - POINT_PIXELS / 2, point.y - POINT_PIXELS / 2, POINT_PIXELS, POINT_PIXELS);
  }
  for (const mark of (marks as unknown[]).flat(4) as (TipMark | null | undefined)[]) {
    if (!mark?.tip && mark?.ariaLabel !== 'tip') continue;
    const { render } = mark;
    mark.render = (index, scales, values, dimensions, context) => {
      const facet = index as { fx?: unknown; fy?: unknown };
      const dx = (scales.fx ? scales.fx(facet.fx) - dimensions.marginLeft : 0) + (scales.scales.x?.bandwidth ?? 0) / 2;
      const dy = (scales.fy ? scales.fy(facet.fy) - dimensions.marginTop : 0) + (scales.scales.y?.bandwidth ?? 0) / 2;
      for (const point of index) {
        const x = dx + ((values.x2 ?? values.x)?.[point] ?? dimensions.marginLeft);
        const y = dy + ((values.y2 ?? values.y)?.[point] ?? dimensions.marginTop);
        tips.push({ text: String(values.title?.[point] ?? ''), locate: () => locate(x, y) });
      }
      return render.call(mark, index, scales, values, dimensions, context);
    };
  }
  const chart = draw();
  chartTips.set(chart, tips);
  chart.addEventListener('input', () => requestAnimationFrame(() => keepOnScreen(chart)));
  return chart;
}

const tipOf = (titled: Element): Tip => ({
  text: titled.getAttribute('title') ?? '',
  locate: () => titled.getBoundingClientRect(),
});

/** A chart's points, a picture's parts, or the title of an element or of its label. */
function tipsOf(focused: Element): Tip[] {
  const holder = focused.closest('label') ?? focused;
  if (holder.matches(TITLED)) return [tipOf(holder)];
  const titled = holder.matches(`[role=img], ${CONTROLS}`) ? [...holder.querySelectorAll(TITLED)] : [];
  return chartTips.get(focused) ?? titled.map(tipOf);
}

/** Each title is one stop for the Tab key, and so is a whole chart or picture. A control is a stop already. */
export function addTabStops(root: Element): void {
  for (const node of root.querySelectorAll(`:is(${TITLED}, svg.chart, [role=img]):not([tabindex])`))
    if (!node.closest(CONTROLS) && !node.parentElement?.closest('[role=img]')) node.setAttribute('tabindex', '0');
}

/** Adds the one tooltip that the whole page shares. */
export function showTips(): void {
  const bubble = element('div', { className: 'tip', role: 'status', hidden: true });
  const ring = box('ring');
  ring.hidden = true;
  document.body.append(bubble, ring);
  let shown: Tip | undefined;
  let step = 0;

  function place(): void {
    const target = shown?.locate();
    bubble.hidden = !target?.width || target.bottom < 0 || target.top > window.innerHeight;
    ring.hidden = bubble.hidden;
    if (!target) return;
    const { clientWidth, clientHeight } = document.documentElement;
    const { offsetWidth, offsetHeight } = bubble;
    const below = target.bottom + MARGIN_PIXELS;
    const top = below + offsetHeight < clientHeight ? below : target.top - MARGIN_PIXELS - offsetHeight;
    const left = clamp(target.left, MARGIN_PIXELS, clientWidth - MARGIN_PIXELS - offsetWidth);
    bubble.style.translate = `${left}px ${Math.max(top, 0)}px`;
    ring.style.cssText = `translate: ${target.left}px ${target.top}px; width: ${target.width}px; height: ${target.height}px`;
  }

  function show(tips: readonly Tip[], index = 0): void {
    step = clamp(index, 0, tips.length - 1);
    shown = tips[step];
    fill(bubble, shown?.text, tips.length > 1 && note(`${step + 1} of ${tips.length}. The arrow keys move.`));
    place();
  }

  document.addEventListener('focusin', ({ target }) => {
    if (target instanceof Element && target.matches(':focus-visible')) show(tipsOf(target));
  });
  document.addEventListener('focusout', () => show([]));
  document.addEventListener('scroll', place, { passive: true });
  window.addEventListener('resize', place);
  document.addEventListener('click', ({ target, pointerType, detail }) => {
    // A click that a key made, or that a label passed on, has no count.
    if (!(target instanceof Element) || detail === 0) return;
    const titled = target.closest(TITLED);
    show(titled && !(pointerType === 'mouse' && titled.closest(CONTROLS)) ? [tipOf(titled)] : []);
    // Plot keeps a tooltip that a tap opened, until it is told that a mouse has left.
    for (const chart of document.querySelectorAll('svg.chart:has([aria-label=tip] text)'))
      if (!chart.contains(target)) chart.dispatchEvent(new PointerEvent('pointerleave', { pointerType: 'mouse' }));
  });
  document.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') show([]);
    const tips = event.target instanceof Element ? tipsOf(event.target) : [];
    // The keys that scroll the page still do, until a tooltip shows.
    const scrolling = shown && { ArrowUp: step - 1, ArrowDown: step + 1, Home: 0, End: tips.length - 1 };
    const steps: Record<string, number | undefined> = { ArrowLeft: step - 1, ArrowRight: step + 1, ...scrolling };
    const next = steps[event.key];
    if (tips.length < 2 || next === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    show(tips, shown ? next : 0);
  });
}
