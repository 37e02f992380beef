// The first thing on a run's page: the table of times and its reasons, with one chart beside them.
import type { Overview } from '../../analysis/summary/overview.ts';
import { isMeasured } from '../../results/cases.ts';
import { describeTimesTable, TIMES_UNIT, type TimeCell, type TimesText, wordsOf } from '../times-text.ts';
import { describeAnswers } from '../wording/answers.ts';
import { describeEffects } from '../wording/effects.ts';
import type { Explainer } from '../wording/terms.ts';
import { plainText, type Statement } from '../wording/words.ts';
import { box, type Child, element, note, opening, tableWithHeads } from './dom.ts';
import { panelWidth } from './figure.ts';
import { groupBars, settingBars } from './groups.ts';
import { badge, type Looks } from './looks.ts';
import { hoverText, THROUGHPUT, TIME } from './metrics.ts';
import { sweepFigure } from './sweeps.ts';
import type { View } from './view.ts';

const markBox = (marks: string): Child => element('span', { className: 'mark' }, marks);

function timeCell({ item, text, mark, form }: TimeCell): Child {
  const title = item && (isMeasured(item) ? hoverText(item) : item.reason);
  return element(
    'td',
    { className: mark ? 'number fastest' : 'number', ...(title && { title }) },
    text,
    markBox(mark + form),
  );
}

function timesTable({ places, rows }: TimesText, looks: Looks): Child {
  const headings = places.map(({ heading, workloads }) => {
    const [first, ...others] = heading.filter(Boolean);
    return element(
      'th',
      { colSpan: workloads.length },
      first,
      element('span', { className: 'note' }, ` ${others.join(', ')}`),
    );
  });
  const workloads = places.flatMap((place) => place.workloads);
  return tableWithHeads(
    [
      ...(places.some(({ heading }) => heading.length > 0) ? [['', ...headings]] : []),
      [TIMES_UNIT, ...workloads.map((name) => [name, markBox('')])],
    ],
    rows.map(({ label, table, cells }) => [badge(label, looks(table)), ...cells.map(timeCell)]),
    'l'.padEnd(workloads.length + 1, 'r'),
  );
}

/** A note on what the new words of these texts mean, if they have any. */
export function termsNote(explain: Explainer, texts: readonly string[]): Child {
  const terms = explain(...texts);
  return terms.length > 0 && note(terms.map(({ word, meaning }) => [element('dfn', {}, word), `: ${meaning}. `]));
}

export function overviewPanel(overview: Overview, view: View, explain: Explainer): Child {
  const { times, sweep, groups, settings } = overview;
  const text = describeTimesTable(times, view.result);
  const stated = (statements: readonly Statement[]): Child =>
    statements.length > 0 && [opening(statements), termsNote(explain, statements.map(plainText))];
  const size = { width: panelWidth(465), height: 360 };
  return box(
    'overview',
    box(
      '',
      stated(describeEffects(view.result)),
      box('times', timesTable(text, view.looks), text.key && note(text.key), termsNote(explain, wordsOf(text))),
      stated(describeAnswers(overview, view.result)),
    ),
    sweep && sweepFigure(sweep.cases, sweep.axis, sweep.axis === 'threads' ? THROUGHPUT : TIME, view, size),
    settings.length > 0 ? settingBars(groups, settings, view) : groups.map((group) => groupBars(group, TIME, view)),
  );
}
