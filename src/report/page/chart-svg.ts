// A chart as an SVG file that stands alone. On the page, its caption and its key are HTML, and its colours come from the style sheet.

import { BOLD_WIDENING, FONT_PIXELS, textWidth, wrapText } from './text-width.ts';

const SVG = 'http://www.w3.org/2000/svg';
const INK = '#1c2128';
const MARGIN_PIXELS = 8;
const ROW_PIXELS = 16;
const TITLE_PIXELS = 13;
const GLYPH_PIXELS = 14;

/** XML cannot hold most control characters, even as references. */
function escapeXml(text: string): string {
  return text
    .replaceAll(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replaceAll(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function tag(name: string, attributes: Record<string, string | number>, contents = ''): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`);
  return `<${name}${written.join('')}${contents ? `>${contents}</${name}>` : '/>'}`;
}

/** The serializers of a browser and of linkedom differ, and neither mends what XML forbids. */
function serialize(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeXml(node.textContent ?? '');
  const drawn = node as Element;
  if (drawn.localName === 'style' || drawn.getAttribute('aria-label') === 'tip') return '';
  const attributes = drawn
    .getAttributeNames()
    .toSorted()
    .map((name) => [name, drawn.getAttribute(name)?.replace('currentColor', INK)]);
  return tag(drawn.localName, Object.fromEntries(attributes), [...drawn.childNodes].map(serialize).join(''));
}

/** The key's entries side by side, in as many rows as they need, from `top` down. */
function drawKey(legend: readonly HTMLElement[], width: number, top: number): { texts: string[]; bottom: number } {
  const texts: string[] = [];
  let x = Number.POSITIVE_INFINITY;
  let y = top;
  for (const entry of legend) {
    const glyph = entry.querySelector<HTMLElement>('.glyph');
    const sign = glyph?.textContent ?? '';
    const indent = glyph ? GLYPH_PIXELS : 0;
    const lines = wrapText((entry.textContent ?? '').slice(sign.length), width - 2 * MARGIN_PIXELS - indent).split(
      '\n',
    );
    for (const [index, line] of lines.entries()) {
      if (lines.length > 1 || x + indent + textWidth(line) > width - MARGIN_PIXELS) {
        x = MARGIN_PIXELS;
        y += ROW_PIXELS;
      }
      const fill = glyph?.dataset.colour?.replace('currentColor', INK) || INK;
      if (glyph && index === 0) texts.push(tag('text', { x, y, fill }, escapeXml(sign)));
      texts.push(tag('text', { x: x + indent, y }, escapeXml(line)));
      x += Math.ceil(indent + textWidth(line)) + GLYPH_PIXELS;
    }
  }
  return { texts, bottom: y };
}

export function toSvg(chart: Element, caption: string, legend: readonly HTMLElement[]): string {
  const [left = 0, , chartWidth = 0, chartHeight = 0] = (chart.getAttribute('viewBox') ?? '').split(' ').map(Number);
  const width = chartWidth + 2 * MARGIN_PIXELS;
  const title = wrapText(caption, (chartWidth * FONT_PIXELS) / TITLE_PIXELS / BOLD_WIDENING).split('\n');
  const titleLines = title.map((line, index) =>
    tag('text', { x: MARGIN_PIXELS, y: 4 + ROW_PIXELS * (index + 1) }, escapeXml(line)),
  );
  const top = ROW_PIXELS * title.length + MARGIN_PIXELS + 4;
  const marks = [...chart.childNodes].map(serialize).join('\n');
  const key = drawKey(legend, width, top + chartHeight);
  const height = key.bottom + MARGIN_PIXELS;
  const parts = [
    tag('title', {}, escapeXml(caption)),
    tag('rect', { width, height, fill: '#ffffff' }),
    tag('g', { 'font-size': TITLE_PIXELS, 'font-weight': 'bold' }, titleLines.join('')),
    tag('g', { transform: `translate(${MARGIN_PIXELS - left},${top})`, 'text-anchor': 'middle' }, marks),
    tag('g', { 'aria-label': 'key' }, key.texts.join('')),
  ];
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const font = { 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': FONT_PIXELS, fill: INK };
  return `${tag('svg', { xmlns: SVG, ...size, ...font }, `\n${parts.join('\n')}\n`)}\n`;
}
