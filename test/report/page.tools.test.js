// In real Chromium.

import { afterAll, expect } from 'vitest';
import { buildHistory } from '../../src/analysis/history/history.ts';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { renderPage } from '../../src/report/html.ts';
import { readResult } from '../../src/results/file.ts';
import { clustering } from '../../src/workloads/studies/clustering.ts';
import { closeBrowser, inChromium, open, run, saved, unfold } from '../support/browser.js';
import { compareResults } from '../support/gate.js';
import { withHashbench } from '../support/installed.js';
import { manyMaps } from '../support/many-maps.js';
import { makeCase, makeResult, night, steady } from '../support/results.js';
import { workspace } from '../support/tables.js';

const example = readResult(packagePath('test', 'fixtures', 'default-run'));
afterAll(closeBrowser);

const downloaded = async (page, button) => (await saved(page, button)).text;

inChromium('a real run has its findings, a section a suite, and works on a dark phone', async () => {
  const page = await run(example);
  expect(await page.innerText('.cards')).toMatch(/rules out absent keys .* faster than .*every sample checked/s);
  expect(await page.locator('section[id^=suite] h2').allInnerTexts()).toEqual(
    example.suites.map(({ question }) => question),
  );
  const phone = await run(example, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
  const paper = (each) => each.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await paper(phone)).not.toBe(await paper(page));
});

inChromium('the first screen has the four schemes, and the lecture is answered below it', async () => {
  workspace.rewind();
  const page = await run(
    { ...example, ...clustering({ workspace, seed: 1 }) },
    { viewport: { width: 1280, height: 720 } },
  );
  expect(await page.innerText('h1')).toContain('linear, quadratic, double or cuckoo');
  const { y, height } = await page.locator('.overview').boundingBox();
  expect(y + height).toBeLessThan(720);
  expect(await page.textContent('.overview svg')).toMatch(/L1.*L2.*memory/);
  expect(await page.locator('.answers p').count()).toBe(3);
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeLessThan(4500);
  expect(await page.innerText('#probes')).toMatch(/1\.\d\d cache lines in linear/);
  const full = await page.$$eval('.strip', (strips) =>
    strips.map((each) => each.querySelectorAll(':not([title$=empty])').length),
  );
  expect(full).toEqual([230, 230, 230, 115]);
  expect(await page.innerText('#cuckoo')).toMatch(/40 by load 0\.5\d/);

  const without = await run({ ...example, slotStrips: [], placements: [] });
  expect(await without.locator('#clustering figure').count()).toBe(1);
  expect(await without.locator('.strip, #cuckoo').count()).toBe(0);
});

inChromium("a hash's bad draw is drawn and named", async () => {
  const lucky = { hash: 'multiply-shift', probes: { mean: 6.6, byDraw: [1.6, 1.6, 22.2, 1] } };
  const page = await run(makeResult([makeCase(steady(10)), makeCase([...steady(8), 55], lucky)]));
  expect(await page.innerText('#suite-0')).toContain('1, 1.60, 1.60 and 22.2 probes');
  expect(await page.locator('#suite-0 [aria-label=dot] > *').count()).toBe(19);
});

inChromium('many small maps have a chart, and an answer of their own', async () => {
  const cases = manyMaps();
  const suite = { name: 'maps', question: 'Many maps?', chart: 'maps', cases: cases.map(({ id }) => id), studies: [] };
  const page = await run({ ...makeResult(cases), suites: [suite] });
  expect(await page.locator('#suite-0 figure', { hasText: 'number of maps' }).count()).toBe(4);
  expect(await page.innerText('#advice .answer')).toMatch(/^Use a/);
  expect(await page.innerText('.many-maps')).toMatch(/100 u32 keys in each of 32,768 maps\. Use b/);
  await page.locator('#advice select', { hasText: 'one map' }).selectOption('each of 32,768 maps');
  expect(await page.innerText('#advice .answer')).toMatch(/^Use b/);
  expect(await page.innerText('#advice code')).toContain('--maps 32768');
});

inChromium('hovering, switching, filtering, sorting and downloading work', async () => {
  const page = await run(example);
  await unfold(page, 'data', 'size');
  await page.locator('#suite-0 [aria-label=dot] > *').first().hover({ force: true });
  await page.locator('#suite-0 [aria-label=tip] text').first().waitFor();
  expect(await page.locator('#suite-0 [aria-label=tip]').first().textContent()).toMatch(/ns \([\d.]+ to [\d.]+\)/);

  await page.locator('.switches label', { hasText: 'quadratic' }).click();
  expect(await page.innerText('#suite-0')).not.toContain('quadratic');
  expect(await page.innerText('#advice')).toContain('quadratic is hidden');
  await page.fill('#cases input', 'double miss');
  await page.getByRole('button', { name: 'ns/op' }).click();
  const times = example.cases
    .filter(({ table, workload }) => table === 'double' && workload.includes('miss'))
    .map(({ nsPerOp }) => nsPerOp.median);
  const csv = await downloaded(page, page.getByRole('button', { name: 'Download CSV' }));
  expect(
    csv
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => Number(line.split(',')[15])),
  ).toEqual(times.sort((a, b) => a - b));
  expect(await downloaded(page, page.locator('#suite-0 figcaption button').first())).toMatch(/^<svg.*xmlns=.*linear/s);
});

inChromium('menus, the filter and the focus outlast a redrawing, and the bar stays in view', async () => {
  const page = await run(example, { viewport: { width: 1300, height: 800 } });
  await unfold(page, 'size', 'terms', 'data');
  await page.selectOption('#suite-0 select', "time over linear's");
  await page.fill('#cases input', 'cuckoo');
  await page.getByRole('button', { name: 'entries' }).press('Enter');
  expect(await page.evaluate(() => document.activeElement.textContent)).toBe('entries ▴');
  expect((await page.locator('.bar').boundingBox()).y).toBe(0);
  await page.locator('.switches label', { hasText: 'quadratic' }).click();
  expect(await page.inputValue('#suite-0 select')).toBe("time over linear's");
  expect(await page.inputValue('#cases input')).toBe('cuckoo');
  expect(await page.locator('#suite-0 [aria-label="y-axis tick label"]').first().textContent()).toContain('1×');
  expect(await page.innerText('#cases')).toMatch(/entries ▴.*infeasible: cuckoo hashing/s);
  expect(await page.locator('#cases .table').evaluate((node) => node.scrollWidth - node.clientWidth)).toBe(0);
  for (const name of ['zipf', 'churn', 'tuned', 'fks', 'longest pause'])
    expect(await page.locator('#terms dt').allInnerTexts()).toContain(name);
});

inChromium('"which table?" ranks what was measured, and gives a command for what was not', async () => {
  const page = await run(example);
  await page.getByLabel('Number of keys').fill('1M');
  await page.locator('#advice').getByLabel('Operations').selectOption('mostly misses');
  expect(await page.innerText('#advice .answer')).toMatch(/^Use tuned/);
  expect(await page.locator('#advice tbody tr').count()).toBe(5);
  const planned = async () =>
    JSON.parse((await withHashbench().shell(`${await page.innerText('#advice code')} --dry-run --json`)).stdout).cases;
  const { cases: million } = example.suites.find(({ name }) => name === 'million');
  expect((await planned()).map(({ id }) => id).sort()).toEqual(
    million.filter((id) => /\/(hit|miss)\//.test(id)).sort(),
  );
  await page.getByLabel('of type').selectOption('u64');
  expect(await page.innerText('#advice .answer')).toContain('not measured');
  expect(await planned()).toMatchObject(
    Array(10).fill({ entries: expect.closeTo(1e6, -4), keyType: 'u64', status: 'planned' }),
  );
});

inChromium('a standing with other sizes in it still fits the page, and pauses are in order', async () => {
  const other = ['a', 'b'].map((table) => makeCase(steady(1), { table, workload: 'rare' }));
  const result = { ...example, cases: [...example.cases, ...makeResult(other).cases] };
  const page = await run(result, { viewport: { width: 1300, height: 900 } });
  const hidden = await page.$$eval('#heatmap table', (tables) =>
    tables.map((table) => table.scrollWidth > table.closest('section').clientWidth),
  );
  expect(hidden).toEqual([false, false]);
  const section = page.locator(`#suite-${example.suites.findIndex(({ name }) => name === 'pauses')}`);
  const widths = await section
    .locator('figure')
    .first()
    .locator('[aria-label=bar] rect')
    .evaluateAll((bars) => bars.map((bar) => bar.width.baseVal.value));
  expect(widths.length).toBeGreaterThan(4);
  expect(widths).toEqual(widths.toSorted((left, right) => left - right));
});

inChromium('same and inconclusive look different', async () => {
  const rounds = { linear: steady(10), double: steady(10.1), cuckoo: [8, 13, 9, 12, 10.5, 11, 8.5, 12.5, 11] };
  const page = await run(makeResult(Object.entries(rounds).map(([table, own]) => makeCase(own, { table }))));
  expect(await page.locator('#heatmap td .same').allInnerTexts()).toEqual(['=1.01×']);
  expect(await page.locator('#heatmap td .inconclusive').allInnerTexts()).toEqual([expect.stringMatching(/×\?$/)]);
});

inChromium("the theory has charts and tolerances, and ab's page names both tables and draws the rounds", async () => {
  const old = readResult(packagePath('test', 'fixtures', 'formats', '1'));
  const theory = await run({ ...old, cases: [], suites: old.suites.filter(({ name }) => name === 'theory') });
  expect(await theory.locator('#suite-0 figure').count()).toBe(2);
  expect(await theory.innerText('main')).toMatch(/Tolerance.*≥ [\d.]+\s+−[\d.]+/s);
  expect(await theory.innerText('main')).not.toContain('0 of 0');
  const pair = ['old</title>', 'new'];
  const ab = await run(
    makeResult(
      pair.map((table) => makeCase(steady(10), { table })),
      { run: { pair } },
    ),
  );
  expect(await ab.title()).toBe('hashbench: new against old</title> · A processor · 2026-01-01 00:00');
  expect(await ab.locator('#rounds [aria-label=dot] > *').count()).toBe(18);
});

inChromium('a lost case is not also called missing', async () => {
  const base = makeResult(['linear', 'cuckoo', 'double'].map((table) => makeCase(steady(10), { table })));
  const next = makeResult([
    makeCase(steady(10)),
    makeCase([], { table: 'cuckoo', status: 'infeasible', reason: 'full' }),
  ]);
  const page = await run({ ...next, ...compareResults([base], next) });
  expect(await page.innerText('#verdicts .alert')).toContain('cuckoo');
  expect(await page.textContent('#verdicts details')).toMatch(/^Missing: 1double/);
});

inChromium('a copied command measures that very case', async () => {
  const item = makeCase([1], { table: 'double', hash: 'tabulation', keyType: 'u64', keys: 'grid', workload: 'miss' });
  const page = await run(makeResult([item]));
  await unfold(page, 'data');
  await page.getByRole('button', { name: 'Copy command' }).click();
  const { stdout } = await withHashbench().shell(`${await page.innerText('.command')} --dry-run --json`);
  expect(JSON.parse(stdout).cases).toMatchObject([{ id: item.id }]);
});

inChromium('no case, one case, failures, studies and hostile names all draw', async () => {
  expect(await (await run(makeResult([]))).innerText('main')).toContain('No case was timed');
  expect(await (await run(makeResult([makeCase([5])]))).locator('.overview figure').count()).toBe(1);
  expect(await (await run(readResult(packagePath('test', 'fixtures', 'formats', '1')))).textContent('main')).toMatch(
    /forgetful: failed.*cuckoo: infeasible/s,
  );
  const name = '</script><img src=x onerror=alert(1)><!--';
  const page = await run(
    makeResult([makeCase([5], { table: name }), makeCase([], { table: `${name}2`, status: 'failed', reason: name })]),
  );
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.textContent('#cases')).toContain(name);
});

inChromium('machines are compared, with where the winner differs', async () => {
  const machine = (cpu, ns) =>
    makeResult(
      [1024, 4096].flatMap((slots) => [
        makeCase(steady(10), { slots, bytes: 8 * slots }),
        makeCase(steady(slots > 1024 ? ns : 20), { slots, bytes: 8 * slots, table: 'cuckoo' }),
      ]),
      { machine: { ...example.machine, cpu } },
    );
  const page = await open({ kind: 'machines', results: [machine('Old', 20), machine('New', 5)] });
  expect(await page.innerText('.answers')).toMatch(/changes in 1 of 2 comparisons.*linear on A, and cuckoo on B/s);
  expect(await page.innerText('#winners')).toMatch(/linear\s+cuckoo.*agree.*linear\s+linear/s);
  expect(await page.locator('#sizes figure').count()).toBe(2);
  expect(await page.locator('.answers p').count()).toBe(3);
  expect((await page.locator('.answers').boundingBox()).y).toBeGreaterThan(
    (await page.locator('figure').nth(1).boundingBox()).y,
  );
  await page.locator('.machines label').first().click();
  expect(await page.locator('figure .legend').allInnerTexts()).toEqual(
    Array(2).fill(expect.not.stringContaining('A:')),
  );
});

inChromium('the heatmap compares a table only with those that did the same work', async () => {
  const times = [
    ['direct', 1, 8],
    ['tuned', 3, 8],
    ['linear', 6, 8],
    ['linear', 6, 16],
    ['double', 9, 16],
  ];
  const page = await run(makeResult(times.map(([table, ns, slots]) => makeCase(steady(ns), { table, slots }))));
  expect(await page.locator('#heatmap td .cell').allInnerTexts()).toEqual([
    '1',
    '-',
    '3.0×',
    '-',
    '6.0×',
    '1',
    '-',
    '1.50×',
  ]);
});

inChromium('history shows its change points', async () => {
  const storedRuns = range(12).map((index) =>
    makeResult([makeCase(steady(index < 6 ? 10 : 15))], { run: { startedAt: night(index), commit: `c${index}` } }),
  );
  const page = await open({
    kind: 'history',
    history: { ...buildHistory(storedRuns, 0.05), skipped: [] },
  });
  expect(await page.innerText('#attention')).toContain('1.50x slower');
  expect(await page.innerText('#machine-0 table')).toMatch(/2026-01-07\s+c5\s+c6\s+1.50× slower/);
  expect(await page.locator('[aria-label=area] path').count()).toBe(1);
});

inChromium('a report draws itself in a sandboxed frame, where it has no storage', async () => {
  const result = makeResult([makeCase(steady(10))]);
  const page = await run(result);
  await page.setContent('<iframe sandbox="allow-scripts"></iframe>');
  await page
    .locator('iframe')
    .evaluate((frame, html) => frame.setAttribute('srcdoc', html), renderPage({ kind: 'run', result }));
  expect(await page.frameLocator('iframe').locator('h1').innerText({ timeout: 5000 })).not.toBe('');
});
