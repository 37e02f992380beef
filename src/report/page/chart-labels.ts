// Keeps the labels of a drawn chart apart and inside it, whatever its width and its numbers.

import type * as Plot from '@observablehq/plot';
import { at, range, splitIntoGroups } from '../../common/collections.ts';
import { BOLD_WIDENING, FONT_PIXELS, LINE_PIXELS, widestLine } from './text-width.ts';

const GAP_PIXELS = 5;

/** A label, and where it starts and ends along one direction. */
interface Extent {
  text: Element;
  start: number;
  end: number;
}

/** An element and its ancestors, up to the chart. */
function lineage(node: Element | null): Element[] {
  return node ? [node, ...lineage(node.parentElement)] : [];
}

/** Plot places every text by translations alone. */
function measure(text: Element, direction: 'x' | 'y'): Extent {
  const nodes = lineage(text);
  const inherited = (name: string): string | undefined => nodes.flatMap((node) => node.getAttribute(name) ?? [])[0];
  let position = 0;
  for (const node of nodes) {
    const [, x = 0, y = 0] = /translate\(([^,]+),([^)]+)\)/.exec(node.getAttribute('transform') ?? '') ?? [];
    position += Number(direction === 'x' ? x : y);
  }
  if (direction === 'y') return { text, start: position - LINE_PIXELS / 2, end: position + LINE_PIXELS / 2 };
  const lines = text.children.length > 0 ? [...text.children] : [text];
  const width =
    widestLine(lines.map((line) => line.textContent ?? '')) * (inherited('font-weight') ? BOLD_WIDENING : 1);
  const start = position - width * ({ start: 0, end: 1 }[inherited('text-anchor') ?? ''] ?? 0.5);
  return { text, start, end: start + width };
}

/** Keeps every second, third or further label, as many as stand apart. A ratio's axis keeps its 1. */
function thinOut(labels: readonly Extent[], gap: number): void {
  const anchor = Math.max(
    labels.findIndex(({ text }) => text.textContent === '1×'),
    0,
  );
  const choices = range(labels.length).map((skipped) =>
    labels.filter((_, index) => (index - anchor) % (skipped + 1) === 0),
  );
  const kept = choices.find((some) => some.slice(1).every(({ start }, index) => start >= at(some, index).end + gap));
  for (const label of labels) if (!kept?.includes(label)) label.text.remove();
}

/** A name cannot be guessed from its neighbours as a number can, so names are made smaller and none is left out. */
function shrink(labels: readonly Extent[]): void {
  const shares = labels.slice(1).map((label, index) => {
    const before = at(labels, index);
    const distance = (label.start + label.end - before.start - before.end) / 2;
    return (distance - 2) / ((label.end - label.start + before.end - before.start) / 2);
  });
  const share = Math.min(...shares);
  if (share < 1) for (const { text } of labels) text.setAttribute('font-size', (FONT_PIXELS * share).toFixed(1));
}

/** Widens the chart by whatever text would stick out of it. */
function enclose(chart: Element): void {
  const extents = [...chart.querySelectorAll('text')].map((text) => measure(text, 'x'));
  const left = Math.floor(Math.min(0, ...extents.map(({ start }) => start)));
  const right = Math.ceil(Math.max(Number(chart.getAttribute('width')), ...extents.map(({ end }) => end)));
  chart.setAttribute('width', String(right - left));
  chart.setAttribute('viewBox', `${left} 0 ${right - left} ${chart.getAttribute('height')}`);
}

export function fitLabels(chart: Element & Plot.Plot): void {
  for (const axis of ['x', 'fx', 'y'] as const) {
    const hasNames = chart.scale(axis)?.bandwidth !== undefined;
    const texts = [...chart.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`)];
    // Each facet has its own copy of an axis of numbers.
    for (const own of splitIntoGroups(texts, (text) => axis === 'fx' || text.parentElement)) {
      const labels = own.map((text) => measure(text, axis === 'y' ? 'y' : 'x'));
      labels.sort((left, right) => left.start + left.end - right.start - right.end);
      if (!hasNames) thinOut(labels, axis === 'y' ? 1 : GAP_PIXELS);
      else if (axis !== 'y') shrink(labels);
    }
  }
  enclose(chart);
}
