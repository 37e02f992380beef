// Charts as files, with no browser.
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { listCharts } from '../../../src/report/charts.ts';
import { scratch } from '../../support/command.js';
import { SAMPLE_PAGES } from '../../support/pages.js';
import { makeCase, makeResult, steady } from '../../support/results.js';

const result = makeResult([
  makeCase(steady(10), { probes: { mean: 1.5 } }),
  makeCase(steady(20), { table: 'double', probes: { mean: 1.25 } }),
  makeCase([], { table: 'cuckoo', status: 'infeasible', reason: 'full' }),
]);
const exported = (...words) => scratch({ 'a.json': result }).hashbench('export', 'a.json', ...words);

test('a chart is an SVG with its title and its own colours, and leaves no DOM in the process', async () => {
  const { stdout } = await exported('--format', 'svg', '--chart', 'overview');
  expect(stdout).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*<title>hit, 512 entries.*#0072b2.*20 · 2\.0×/s);
  expect(stdout).not.toMatch(/currentColor|var\(|<style/);
  expect(globalThis.document).toBeUndefined();
});

test("a chart's CSV has its bars' times, ratios and remarks, under headings with units", async () => {
  const { stdout } = await exported('--format', 'csv', '--chart', 'overview');
  expect(Papa.parse(stdout.trim(), { header: true, dynamicTyping: true }).data).toMatchObject([
    { name: 'linear', 'ns per operation': 10, remark: 'wins', 'probes per operation': 1.5, 'size (bytes)': 8192 },
    { name: 'double', 'ns per operation (95% low)': 19.85, against: 'linear', 'ratio of times': 2, verdict: 'slower' },
    { name: 'cuckoo', 'ns per operation': null, remark: 'infeasible' },
  ]);
});

test('an unknown name lists the charts, with those behind a menu, and each name that it lists works', async () => {
  const { code, stdout, stderr } = await exported('--format', 'svg', '--chart', 'nothing');
  expect(code).toBe(2);
  expect(stdout).toBe('');
  const names = stderr.trim().split(/\n +/).slice(1);
  expect(names).toContain('cases-hit-512-entries-u32-uniform-keys-2-10-slots-load-0.5-probes');
  for (const name of names) expect((await exported('--format', 'svg', '--chart', name)).stdout).toMatch(/^<svg/);
  expect((await exported('--format', 'svg', '--chart', 'cases')).stdout).toContain('>ns per operation<');
});

/** The numbers in a chart's own texts, apart from its axes, its title and its key. */
function printedNumbers(svg) {
  const marks = svg.split('\n').filter((line) => line.startsWith('<g aria-label="text"'));
  const texts = marks.flatMap((line) => [...line.matchAll(/>([^<]+)</g)].map(([, text]) => text));
  return texts.flatMap((text) => text.replaceAll(',', '').match(/(?<![\w.^])\d+(?:\.\d+)?(?![\w.^])/g) ?? []);
}

test.each(Object.keys(SAMPLE_PAGES))('every kind of chart of %s has in its CSV each number that it prints', (name) => {
  const charts = listCharts(SAMPLE_PAGES[name]());
  expect(new Set(charts.map((chart) => chart.name)).size).toBe(charts.length);
  const sections = new Map(charts.toReversed().map((chart) => [chart.name.split('-')[0], chart]));
  expect(sections.size).toBeGreaterThan(0);
  for (const chart of sections.values()) {
    const [head, ...rows] = Papa.parse(chart.csv().trim()).data;
    expect(rows.length, chart.name).toBeGreaterThan(0);
    expect(
      head.filter((column) => /^(?:|x|y|ns|median|low|high|value)$/.test(column)),
      chart.name,
    ).toEqual([]);
    const saved = rows.flat().flatMap((cell) => cell.replaceAll(',', '').match(/\d+(?:\.\d+)?(?:e-\d+)?/g) ?? []);
    const isSaved = (printed) =>
      saved.some((number) => Number(number).toFixed(printed.split('.')[1]?.length ?? 0) === printed);
    expect(
      printedNumbers(chart.svg()).filter((printed) => !isSaved(printed)),
      chart.name,
    ).toEqual([]);
  }
});
