// The gate's verdicts, and for `ab` the paired rounds behind them.

import * as Plot from '@observablehq/plot';
import { byGravity, formatChangeCells, gateNotes } from '../../analysis/gate/outcome.ts';
import { sharedRounds } from '../../analysis/statistics/comparisons.ts';
import { at } from '../../common/collections.ts';
import { formatNumber, formatRatio, plural } from '../../common/units.ts';
import { describeWork, OWN_HASH } from '../../results/cases.ts';
import { measuredPairs } from '../../results/pairs.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { describePairedTimes } from '../wording/paired-times.ts';
import { uncomparedCases } from '../wording/words.ts';
import { box, bullets, type Child, element, folded, section, table } from './dom.ts';
import { figure, panels, VALUE_AXIS } from './figure.ts';
import { badge, type Looks } from './looks.ts';
import { TIME } from './metrics.ts';

function pairedFigure(base: MeasuredCase, next: MeasuredCase, looks: Looks): Child {
  const times = sharedRounds(base, next);
  const rounds = times.base.map((ns, index) => ({ round: index + 1, base: ns, next: at(times.next, index) }));
  if (rounds.length === 0) return null;
  const title = (point: (typeof rounds)[number]): string =>
    `round ${point.round}: ${formatRatio(point.next / point.base)}×\n${base.table}: ${formatNumber(point.base)} ns\n${next.table}: ${formatNumber(point.next)} ns`;
  const dots = (side: 'base' | 'next', { table: name }: MeasuredCase): Plot.Markish =>
    Plot.dot(rounds, { x: 'round', y: side, fill: looks(name).colour, symbol: looks(name).shape, r: 3.5 });
  return figure(
    describeWork(next) + (next.hash === OWN_HASH ? '' : `, ${next.hash}`),
    {
      height: 200,
      rows: rounds.map((point) => ({
        round: point.round,
        base: base.table,
        'base (ns per operation)': point.base,
        new: next.table,
        'new (ns per operation)': point.next,
        'ratio of times': point.next / point.base,
      })),
      x: { label: 'round', inset: 10, interval: 1, type: 'linear', tickFormat: 'd' },
      y: { ...VALUE_AXIS, label: TIME.label, ticks: 4, insetBottom: 8 },
      marks: [
        Plot.ruleX(rounds, { x: 'round', y1: 'base', y2: 'next', opacity: 0.5 }),
        dots('base', base),
        dots('next', next),
        Plot.tip(rounds, Plot.pointerX({ x: 'round', y: 'next', title })),
      ],
    },
    [base, next].map(({ table: name }) => badge(name, looks(name))),
  );
}

export function pairedSection(result: Result, looks: Looks): Child {
  const timed = measuredPairs(result);
  if (timed.length === 0) return null;
  return section(
    'rounds',
    'The paired rounds',
    'A line joins the two times of one round. The machine moves both together, so the verdict goes by the lines, and not by the heights.',
    panels(timed, ({ base, next }) => pairedFigure(base, next, looks)),
  );
}

/** The gravest cases are shown, and the others are folded. */
const FIRST_ROWS = 30;

const VERDICT_CLASSES: Record<string, string> = { slower: 'bad', faster: 'good' };

export function verdictSection(result: Result): Child {
  const { changes, comparison } = result;
  if (!changes || !comparison) return null;
  const times = describePairedTimes(measuredPairs(result));
  const rows = byGravity(changes).map((change) => {
    const [id, ratio, verdict, basis] = formatChangeCells(change);
    const className = VERDICT_CLASSES[change.verdict] ?? '';
    return [id, ratio, element('span', { className }, verdict), basis, ...times.cellsOf(id), change.reason];
  });
  const tabled = (some: typeof rows): Child =>
    box('rows', table(['Case', 'Ratio (interval)', 'Verdict', 'By', ...times.head, ''], some, 'lr'));
  const { Lost: lost, ...lists } = uncomparedCases(comparison);
  return section(
    'verdicts',
    'Verdicts',
    `A ratio is new over base. The threshold is ${Number((100 * comparison.threshold).toPrecision(3))}%.`,
    lost.length > 0 && box('alert', 'Timed before, and now infeasible:', bullets(lost)),
    bullets([...comparison.notes, ...gateNotes({ changes, comparison })]),
    tabled(rows.slice(0, FIRST_ROWS)),
    rows.length > FIRST_ROWS && folded(plural(rows.length - FIRST_ROWS, 'more case'), tabled(rows.slice(FIRST_ROWS))),
    Object.entries(lists).map(([title, ids]) => ids.length > 0 && folded(`${title}: ${ids.length}`, bullets(ids))),
  );
}
