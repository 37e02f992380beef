// An estimate from too few rounds has no interval on any page.
import { afterAll, expect } from 'vitest';
import { buildHistory } from '../../src/analysis/history/history.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { readResult } from '../../src/results/file.ts';
import { closeBrowser, inChromium, open, run } from '../support/browser.js';
import { makeCase, makeResult, night, steady } from '../support/results.js';

afterAll(closeBrowser);

const stored = (name) => readResult(packagePath('test', 'fixtures', 'formats', '1', name));
/** Two rounds of each case, of a static table's build, and of three studies. */
const twoRounds = stored('result.json');
const RANGE = /\d to \d|±/;

/** The solid lines from one value to another. The charts of seeds and of theorems have such lines that are not intervals. */
const whiskers = (page) =>
  page
    .locator('figure', { hasNotText: /probes per hit|distance from its prediction/ })
    .locator('[aria-label=rule]:not([stroke-dasharray]) line');

async function openTooltip(figure, mark) {
  await figure.locator(`[aria-label=${mark}] > *`).first().click({ force: true });
  return figure.locator('[aria-label=tip] text').textContent();
}

inChromium("a run's page has no whisker, and no interval in its tables or tooltips", async () => {
  const page = await run(twoRounds);
  expect(await page.locator('figure:has-text("False sharing")').count()).toBeGreaterThan(0);
  expect(await page.locator('th:has-text("Build, ns per entry")').count()).toBeGreaterThan(0);
  expect(await whiskers(page).count()).toBe(0);
  expect(await page.locator('td').allTextContents()).not.toContainEqual(expect.stringMatching(/^[\d.]+ to [\d.]+$/));
  expect(await openTooltip(page.locator('figure:visible:has([aria-label=bar])').first(), 'bar')).toContain(
    'no interval',
  );
});

inChromium('of two bars, only the one with enough rounds has a whisker, and both have their time', async () => {
  const page = await run(makeResult([makeCase(steady(10)), makeCase([20, 40], { table: 'cuckoo' })]));
  const figure = page.locator('#suite-0 figure').first();
  expect(await figure.locator('[aria-label=rule] line').count()).toBe(1);
  expect(await figure.locator('[aria-label=text] text').allTextContents()).toEqual([
    expect.stringMatching(/^10/),
    expect.stringMatching(/^30/),
  ]);
});

inChromium('the page of machines gives no interval of a time', async () => {
  const page = await open({ kind: 'machines', results: [twoRounds, twoRounds] });
  const text = await page.locator('#cases').textContent();
  expect(text).toContain('no interval');
  expect(text).not.toMatch(RANGE);
});

inChromium('a trend has a band only where its runs have intervals', async () => {
  async function drawTrend(rounds) {
    const runs = [0, 1, 2].map((day) => makeResult([makeCase(rounds)], { run: { startedAt: night(day) } }));
    const history = { ...buildHistory(runs, 0.05), skipped: [] };
    const figure = (await open({ kind: 'history', history })).locator('figure');
    const bands = await figure.locator('[aria-label=area] path[d]').count();
    return { bands, tooltip: await openTooltip(figure, 'dot') };
  }
  expect(await drawTrend([9, 11])).toEqual({ bands: 0, tooltip: expect.stringContaining('10 ns (no interval)') });
  expect(await drawTrend(steady(10))).toEqual({ bands: 1, tooltip: expect.stringMatching(RANGE) });
});
