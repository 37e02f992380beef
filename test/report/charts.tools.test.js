// What a chart saves, the scale that it shares, and the words above it.
import { afterAll, expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { readResult } from '../../src/results/file.ts';
import { closeBrowser, inChromium, run, saved, unfold } from '../support/browser.js';
import { makeCase, makeResult, steady } from '../support/results.js';

const example = readResult(packagePath('test', 'fixtures', 'default-run'));
afterAll(closeBrowser);

const save = (page, figure, name) => saved(page, figure.getByRole('button', { name }));

inChromium('a saved SVG has its key and no tooltip, and the CSV beside it has its numbers', async () => {
  const page = await run(example);
  await unfold(page, 'why?');
  const parts = page.locator('#why figure').first();
  await parts.locator('[aria-label=bar] > *').first().click({ force: true });
  await parts.locator('[aria-label=tip] text').waitFor();
  const svg = await save(page, parts, 'SVG');
  expect(svg.text).toMatch(/fill="#44aa99">■<\/text><text[^>]*>waiting for memory/);
  expect(svg.text).not.toContain('unexplained');
  expect((await save(page, parts, 'CSV')).text).toMatch(
    /^table,ns per operation,.*work \(ns\).*waiting for memory \(ns\).*cache lines per operation/,
  );

  const { text } = await save(page, page.locator('.overview figure'), 'CSV');
  const { bytes, nsPerOp } = example.cases.find(({ id }) => id === 'double/mix/u32/uniform/hit/2^16/0.45');
  expect(text).toMatch(/^series,the table's size \(bytes\),ns per operation,ns per operation \(95% low\),/);
  expect(text).toContain(`double,${bytes},${nsPerOp.median},${nsPerOp.low},${nsPerOp.high}`);
});

inChromium('every chart saves numbers, under a name of its own', async () => {
  const page = await run(example);
  const files = await page.evaluate(async () => {
    const names = [];
    const blobs = [];
    URL.createObjectURL = (blob) => String(blobs.push(blob));
    HTMLAnchorElement.prototype.click = function () {
      names.push(this.download);
    };
    for (const button of document.querySelectorAll('figcaption button:last-child')) button.click();
    return Promise.all(blobs.map(async (blob, index) => ({ name: names[index], text: await blob.text() })));
  });
  expect(files).toHaveLength(await page.locator('figure').count());
  expect(new Set(files.map(({ name }) => name)).size).toBe(files.length);
  expect(files.filter(({ text }) => !/^.+,.+\n.*\d/.test(text))).toEqual([]);
});

inChromium('the ways of a run that varies a setting are on one scale', async () => {
  const page = await run(makeResult([makeCase(steady(10)), makeCase(steady(40), { pressure: 2 ** 25 })]));
  expect(await page.innerText('h1')).toContain('cache pressure');
  for (const place of ['.overview', '#suite-0']) {
    const [short, long] = await page.$$eval(`${place} [aria-label=bar] rect`, (bars) =>
      bars.map((bar) => bar.width.baseVal.value),
    );
    expect(long / short).toBeCloseTo(4, 1);
  }
});

inChromium('the words above a chart follow what it shows, and state no result', async () => {
  const cases = [1, 2].map((threads) =>
    makeCase(steady(10 / threads), { threads, concurrent: true, probes: { mean: 1 } }),
  );
  const reading = 'Higher is faster. The table that touches the fewest cache lines wins.';
  const suite = { name: 'threads', question: '?', reading, chart: 'threads', cases: cases.map(({ id }) => id) };
  const page = await run(makeResult(cases, { suites: [suite] }));
  expect(await page.innerText('#suite-0')).toContain('More is better');
  await page.selectOption('#suite-0 select', 'probes per operation');
  expect(await page.innerText('#suite-0')).toContain('Less is better');
  expect(await page.innerText('#suite-0')).not.toMatch(/faster|wins/);
});
