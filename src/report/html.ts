// A page is one file: its data as JSON, and the script and style that the build bundled from page/.
import { readFileSync } from 'node:fs';
import type { MachineComparison } from '../analysis/hardware/lab.ts';
import { labelSides } from '../analysis/hardware/machines.ts';
import type { History } from '../analysis/history/series.ts';
import { unique } from '../common/collections.ts';
import { packagePath } from '../common/node/paths.ts';
import { hostName } from '../results/environment.ts';
import type { Result } from '../results/schema.ts';
import { list } from './wording/words.ts';

export const REPORT_FILE = 'report.html';

export type PageData =
  { kind: 'run'; result: Result } | ({ kind: 'machines' } & MachineComparison) | { kind: 'history'; history: History };

/** Tells a page from the others in a row of tabs: what ran, where and when. */
function formatTitle(data: PageData): string {
  if (data.kind === 'history')
    return `hashbench history: ${list(unique(data.history.machines.map(({ machine }) => machine)))}`;
  if (data.kind === 'machines')
    return `hashbench: ${list(labelSides(data.results, data.folders).map(({ origin }) => origin))}`;
  const { run, machine, suites, cases } = data.result;
  const isAdHoc = suites.every(({ name }) => name === 'cases');
  const names = unique(isAdHoc ? cases.map(({ table }) => table) : suites.map(({ name }) => name));
  const what = run.pair ? `${run.pair[1]} against ${run.pair[0]}` : list(names);
  const when = new Date(run.startedAt).toISOString().slice(0, 16).replace('T', ' ');
  return `hashbench: ${[what, hostName(machine) ?? machine.cpu, when].filter(Boolean).join(' · ')}`;
}

export function renderPage(data: PageData): string {
  const asset = (name: string): string => readFileSync(packagePath('dist', 'page', name), 'utf8');
  // With no "<" in it, nothing in the data can end its element. The page puts text in by textContent alone.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${formatTitle(data).replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</title>
<style>${asset('style.css')}</style>
</head>
<body>
<noscript>This report draws itself with JavaScript. "hashbench export" gives the same data as CSV or Markdown.</noscript>
<script type="application/json" id="data">${json}</script>
<script>${asset('page.js')}</script>
</body>
</html>
`;
}
