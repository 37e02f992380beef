// The first thing on a run's page: one chart, and the answer beside it.
import type { Overview } from '../../analysis/summary/overview.ts';
import { describeAnswers } from '../wording/answers.ts';
import { box, type Child, opening } from './dom.ts';
import { panelWidth } from './figure.ts';
import { groupBars, settingBars } from './groups.ts';
import { THROUGHPUT, TIME } from './metrics.ts';
import { sweepFigure } from './sweeps.ts';
import type { View } from './view.ts';

export function overviewPanel(overview: Overview, view: View): Child {
  const { sweep, groups, settings } = overview;
  const size = { width: panelWidth(640), height: 330 };
  return box(
    'overview',
    sweep && sweepFigure(sweep.cases, sweep.axis, sweep.axis === 'threads' ? THROUGHPUT : TIME, view, size),
    settings.length > 0 ? settingBars(groups, settings, view) : groups.map((group) => groupBars(group, TIME, view)),
    opening(describeAnswers(overview, view.result)),
  );
}
