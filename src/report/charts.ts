// The charts of a page as files, drawn with no browser by the page's own code.

import { InputError } from '../common/errors.ts';
import { packagePath } from '../common/node/paths.ts';
import { requirePackage } from '../common/node/require.ts';
import type { PageData } from './html.ts';

export interface ChartFile {
  name: string;
  svg(): string;
  csv(): string;
}

/** Every chart of the page, with those that its menus offer. The build bundles page/headless.ts into this file. */
export function listCharts(data: PageData): ChartFile[] {
  return requirePackage<{ listCharts: typeof listCharts }>(packagePath('dist', 'page', 'charts.cjs')).listCharts(data);
}

/** The chart of this name. Its first words are enough, where the other charts that start with them only add to its name. */
export function findChart(data: PageData, name: string | undefined): ChartFile {
  const all = listCharts(data);
  if (all.length === 0)
    throw new InputError('There is no chart to draw, since nothing was measured. "hashbench show" says why.');
  const matching = all.filter((chart) => chart.name.startsWith(`${name}-`));
  const found =
    all.find((chart) => chart.name === name) ??
    matching.find((chart) => matching.every((other) => `${other.name}-`.startsWith(`${chart.name}-`)));
  if (found) return found;
  const listed = (charts: ChartFile[]): string => charts.map((chart) => `\n  ${chart.name}`).join('');
  if (matching.length > 0) throw new InputError(`Several charts start with "${name}". Choose from:${listed(matching)}`);
  const problem = name === undefined ? 'Give --chart NAME.' : `Unknown chart "${name}".`;
  throw new InputError(`${problem} Choose from:${listed(all)}`);
}
