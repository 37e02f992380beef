// What must hold of every kind of page, at any width and on paper, in real Chromium.
import { afterAll, describe, expect } from 'vitest';
import { closeBrowser, inChromium, open } from '../support/browser.js';
import { execute, scratch } from '../support/command.js';
import { findCrowdedLabels, findHiddenText, findHoverOnly, findShrunkCharts } from '../support/layout.js';
import { findProgram, needs } from '../support/needs.js';
import { SAMPLE_PAGES } from '../support/pages.js';

const withPoppler = findProgram('pdftocairo') ? inChromium : needs('Poppler', false);
const sized = (width) => ({ width, height: 700 });
afterAll(closeBrowser);

async function openUnfolded(data, options) {
  const page = await open(data, options);
  await page.$$eval('details', (all) => {
    for (const details of all) details.open = true;
  });
  return page;
}

async function resize(page, width) {
  await page.setViewportSize(sized(width));
  await page.evaluate(() => new Promise(requestAnimationFrame));
}

/** The texts of the first cell and the first chart that have a tooltip are shown by a tap. */
async function expectTapsToShow(page) {
  for (const titled of await page.locator('td[title], td [title]:not([title=""])').last().all()) {
    await titled.tap();
    expect(await page.locator('.tip').textContent()).toBe(await titled.getAttribute('title'));
    expect(await page.locator('.tip').isVisible()).toBe(true);
  }
  const chart = page.locator('figure').first();
  await chart.locator('[aria-label=dot] > *, [aria-label=bar] > *').last().tap({ force: true });
  await expect.poll(() => chart.locator('[aria-label=tip] text').count()).toBeGreaterThan(0);
}

describe.each(Object.keys(SAMPLE_PAGES))('the page of %s', (name) => {
  inChromium('hides nothing on a phone, keeps its labels apart, and answers a tap', async () => {
    const page = await openUnfolded(SAMPLE_PAGES[name](), { viewport: sized(360), hasTouch: true });
    expect(await page.evaluate(findHiddenText)).toEqual([]);
    expect(await page.evaluate(findCrowdedLabels)).toEqual([]);
    await expectTapsToShow(page);
    await page.close();
  });

  inChromium('gives the keyboard every tooltip, and hides nothing in a narrower window or on paper', async () => {
    const page = await openUnfolded(SAMPLE_PAGES[name](), { viewport: sized(1280) });
    expect(await page.evaluate(findCrowdedLabels)).toEqual([]);
    await page.keyboard.press('Tab');
    expect(await page.evaluate(findHoverOnly)).toEqual([]);
    for (const width of [1280, 770, 320]) {
      await resize(page, width);
      expect(await page.evaluate(findHiddenText), `at ${width} px`).toEqual([]);
      // A phone draws its charts for its own width, so only wider windows can shrink them.
      if (width > 320) expect(await page.evaluate(findShrunkCharts), `at ${width} px`).toEqual([]);
    }
    await page.emulateMedia({ media: 'print' });
    await resize(page, 718);
    expect(await page.evaluate(findHiddenText), 'on paper').toEqual([]);
    await page.close();
  });
});

inChromium(
  'the checks find a clipped table, crowded numbers, a shrunk chart and a title that no key reaches',
  async () => {
    const page = await open(SAMPLE_PAGES.ab());
    await page.addStyleTag({ content: '.table { width: 50px; overflow: auto } svg text { font-size: 60px }' });
    await page.$eval('h1', (heading) => heading.setAttribute('title', 'hover only'));
    expect((await page.evaluate(findHiddenText)).join()).toMatch(/clipped.*sticks out/s);
    expect((await page.evaluate(findCrowdedLabels)).join()).toContain('is over');
    expect(await page.evaluate(findHoverOnly)).toContain('hover only');
    await page.addStyleTag({ content: 'figure { width: 100px }' });
    expect(await page.evaluate(findShrunkCharts)).not.toEqual([]);
  },
);

inChromium("the arrow keys step through a chart's points, and Escape closes the tooltip", async () => {
  const page = await open(SAMPLE_PAGES.ab());
  await page.locator('#rounds figcaption button').last().focus();
  for (const key of ['Tab', 'ArrowRight', 'ArrowRight', 'ArrowLeft']) await page.keyboard.press(key);
  expect(await page.innerText('.tip')).toMatch(/^round 2: 1\.30×.*2 of 45/s);
  await page.keyboard.press('Escape');
  expect(await page.locator('.tip').isVisible()).toBe(false);
});

withPoppler('A4 has every column of the folded data, and the colours of the keys, even from a dark phone', async () => {
  const data = SAMPLE_PAGES['a run with long headings']();
  const page = await open(data, { viewport: sized(360), colorScheme: 'dark' });
  const { path } = scratch();
  const closed = await page.locator('details:not([open])').count();
  await page.pdf({ path: path('page.pdf'), format: 'A4' });
  expect(await page.locator('details:not([open])').count()).toBe(closed);

  const { stdout: text } = await execute('pdftotext', ['-layout', path('page.pdf'), '-']);
  // The last column of the data is the bytes of an entry, which are 16 in every case.
  expect(text.slice(text.indexOf('B/entry')).match(/ 16$/gm)).toHaveLength(data.result.cases.length);

  expect(text.match(/textbook +max/g).length, 'the head is on every sheet of the data').toBeGreaterThan(1);

  // Left to itself, Chromium prints text in a colour as light as this one darker.
  await page.$eval('h1', (heading) => heading.replaceChildren(document.querySelector('.glyph').cloneNode(true)));
  await page.$eval('h1 .glyph', (glyph) => glyph.style.setProperty('color', '#ddcc77'));
  await page.pdf({ path: path('first.pdf'), format: 'A4', pageRanges: '1' });
  const { stdout: drawing } = await execute('pdftocairo', ['-svg', path('first.pdf'), '-']);
  const colours = [...drawing.matchAll(/rgb\(([^)]+)\)/g)].map(([, parts]) =>
    parts.split(',').map((part) => Math.round(2.55 * Number.parseFloat(part))),
  );
  expect(colours).toContainEqual([0xdd, 0xcc, 0x77]);
});
