// A report on a screen 390 px wide.
import { afterAll, expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { readResult } from '../../src/results/file.ts';
import { closeBrowser, inChromium, run, unfold } from '../support/browser.js';
import { compareResults } from '../support/gate.js';
import { makeCase, makeResult, steady } from '../support/results.js';

const PHONE = { viewport: { width: 390, height: 700 } };
const example = readResult(packagePath('test', 'fixtures', 'default-run'));
afterAll(closeBrowser);

const measureBoxes = (locator) =>
  locator.evaluateAll((nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON()));

inChromium('the names of the caches stand apart, and tooltips stay on the screen and on top', async () => {
  const page = await run(example, PHONE);
  const labels = await measureBoxes(page.locator('.overview [aria-description="cache levels"] text'));
  expect(labels.length).toBeGreaterThan(3);
  for (const [index, { left }] of labels.slice(1).entries()) expect(left).toBeGreaterThan(labels[index].right - 1);

  await unfold(page, 'operations');
  const section = page.locator(`#suite-${example.suites.findIndex(({ name }) => name === 'operations')}`);
  const marks = [
    page.locator('.overview [aria-label=dot] > *'),
    section.locator('figure').first().locator('[aria-label=bar] > *'),
  ];
  for (const mark of [marks[0].first(), marks[0].nth(14), marks[0].last(), marks[1].first(), marks[1].last()]) {
    await mark.hover({ force: true });
    const tip = page.locator('[aria-label=tip] > g:has(text)');
    const isClear = (node) => {
      const { left, right, top, bottom } = node.getBoundingClientRect();
      node.style.pointerEvents = 'all';
      const isOnTop = [top + 12, bottom - 12].every((y) =>
        node.contains(document.elementFromPoint((left + right) / 2, y)),
      );
      node.style.pointerEvents = '';
      return left >= 0 && right <= window.innerWidth && isOnTop;
    };
    await expect.poll(() => tip.evaluate(isClear)).toBe(true);
  }
});

inChromium(
  'a table that is too wide stacks its cells, each under its heading, and is a table again with room',
  async () => {
    const timed = (ns) =>
      makeResult([makeCase(steady(ns), { table: 'a-table-with-a-long-name', hash: 'multiply-shift' })]);
    const page = await run({ ...timed(30), ...compareResults([timed(10)], timed(30)) }, PHONE);
    await unfold(page, 'data');
    const time = page.locator('#cases td', { hasText: /^30$/ });
    const heading = () => time.evaluate((cell) => getComputedStyle(cell, '::before').content);
    expect(await heading()).toBe('"ns/op"');
    const [verdict] = await measureBoxes(page.locator('#verdicts td .bad'));
    expect(verdict.width).toBeGreaterThan(0);
    expect(verdict.right).toBeLessThan(390);
    await page.setViewportSize({ width: 1280, height: 700 });
    await expect.poll(heading).toBe('none');
  },
);

inChromium("the keyboard's focus never hides under the bar", async () => {
  const page = await run(makeResult(['linear', 'double'].map((table) => makeCase(steady(10), { table }))), PHONE);
  await unfold(page, 'data', 'terms');
  expect((await page.locator('.bar').boundingBox()).y).toBe(0);
  await page.locator('#terms summary').focus();
  for (let step = 0; step < 20; step++) {
    await page.keyboard.press('Shift+Tab');
    const [focus] = await measureBoxes(page.locator(':focus'));
    const [bar] = await measureBoxes(page.locator('.bar'));
    expect(focus.top).toBeGreaterThanOrEqual(bar.bottom);
  }
});
