// The first thing on a run's page: the table of times and its reasons, with one chart beside them.
import type { Overview } from '../../analysis/summary/overview.ts';
import { at } from '../../common/collections.ts';
import { isMeasured } from '../../results/cases.ts';
import { describeTimesTable, TIMES_UNIT, type TimeCell, type TimesText, wordsOf } from '../times-text.ts';
import { describeAnswers } from '../wording/answers.ts';
import { describeEffects } from '../wording/effects.ts';
import type { Explainer } from '../wording/terms.ts';
import { plainText, type Statement } from '../wording/words.ts';
import { box, type Child, element, note, opening, tableWithHeads } from './dom.ts';
import { panelWidth } from './figure.ts';
import { define } from './glossary.ts';
import { groupBars, settingBars } from './groups.ts';
import { badge, type Looks } from './looks.ts';
import { hoverText, THROUGHPUT, TIME } from './metrics.ts';
import { sweepFigure } from './sweeps.ts';
import type { View } from './view.ts';

const markBox = (marks: string): Child => element('span', { className: 'mark' }, marks);

/** A rule sets off the first column of each place. */
const columnClass = (isFirst: boolean): string => (isFirst ? 'number first' : 'number');

function timeCell({ item, text, mark, form }: TimeCell, isFirst: boolean): Child {
  const title = item && (isMeasured(item) ? hoverText(item) : item.reason);
  return element(
    'td',
    { className: `${columnClass(isFirst)}${mark && ' fastest'}`, ...(title && { title }) },
    text,
    markBox(mark + form),
  );
}

function timesTable({ places, rows }: TimesText, looks: Looks): Child {
  const headings = places.map(({ heading, workloads }) => {
    const [first, ...others] = heading.filter(Boolean);
    return element(
      'th',
      { colSpan: workloads.length, className: 'first' },
      first,
      element('span', { className: 'note' }, ` ${others.join(', ')}`),
    );
  });
  const workloads = places.flatMap((place) => place.workloads);
  const isFirst = places.flatMap((place) => place.workloads.map((_, column) => column === 0));
  const names = workloads.map((name, column) =>
    element('th', { className: columnClass(at(isFirst, column)) }, name, markBox('')),
  );
  return tableWithHeads(
    [...(places.some(({ heading }) => heading.length > 0) ? [['', ...headings]] : []), [TIMES_UNIT, ...names]],
    rows.map(({ label, table, cells }) => [
      element('span', { title: define('tables', table) }, badge(label, looks(table))),
      ...cells.map((cell, column) => timeCell(cell, at(isFirst, column))),
    ]),
  );
}

/** A note on what the new words of these texts mean, if they have any. */
export function termsNote(explain: Explainer, texts: readonly string[]): Child {
  const terms = explain(...texts).map(({ word, meaning }) => [element('dfn', {}, word), `: ${meaning}. `]);
  return terms.length > 0 && element('p', { className: 'note meanings' }, terms);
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
      box(
        'times',
        timesTable(text, view.looks),
        text.key.length > 0 && note(text.key.join(' ')),
        termsNote(explain, wordsOf(text)),
      ),
      stated(describeAnswers(overview, view.result)),
    ),
    sweep && sweepFigure(sweep.cases, sweep.axis, sweep.axis === 'threads' ? THROUGHPUT : TIME, view, size),
    settings.length > 0 ? settingBars(groups, settings, view) : groups.map((group) => groupBars(group, TIME, view)),
  );
}
