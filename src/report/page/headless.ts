// Builds a page in Node, for the sake of its charts. The build bundles this with Plot and with headless-dom.ts.

import type { ChartFile } from '../charts.ts';
import type { PageData } from '../html.ts';
import { buildPage } from './pages.ts';
import { chartFiles } from './saving.ts';

export const listCharts = (data: PageData): ChartFile[] => chartFiles(buildPage(data));
