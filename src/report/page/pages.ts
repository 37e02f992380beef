import type { PageData } from '../html.ts';
import { type Child, element } from './dom.ts';
import { historyPage } from './history.ts';
import { machinesPage } from './machines.ts';
import { runPage } from './run.ts';

function pageFor(data: PageData): Child {
  if (data.kind === 'run') return runPage(data.result);
  return data.kind === 'machines' ? machinesPage(data.results, data.folders, data.lab) : historyPage(data.history);
}

export const buildPage = (data: PageData): HTMLElement => element('main', {}, pageFor(data));
