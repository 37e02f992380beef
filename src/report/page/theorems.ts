// The theory's predictions beside the measurements.

import * as Plot from '@observablehq/plot';
import { unique } from '../../common/collections.ts';
import { formatMaybe, formatNumber, plural } from '../../common/units.ts';
import type { Result } from '../../results/schema.ts';
import type { Check, Experiment } from '../../results/study-schema.ts';
import { box, type Child, element, folded, type TableRow, table, wide } from './dom.ts';
import { figure, valueScale } from './figure.ts';
import { rowLayout } from './groups.ts';
import { badge } from './looks.ts';
import type { ChartRow } from './saving.ts';

const RELATIONS = { '=': '', '<=': '≤ ', '>=': '≥ ' };
const HOLDS = '#009e73';
const FAILS = '#d55e00';
/** Tolerances, beyond which a check is drawn at the chart's edge. */
const EDGE = 2;

type Shown = Check & { id: string };

const verdict = (holds: boolean): HTMLElement =>
  element('span', { className: holds ? 'good' : 'bad' }, holds ? '✓ holds' : '✗ does not hold');
const formatFigures = (check: Check): string[] => [
  RELATIONS[check.relation] + formatNumber(check.predicted),
  check.tolerance > 0
    ? `${{ '=': '±', '<=': '+', '>=': '−' }[check.relation]}${formatNumber(check.tolerance)}`
    : 'none',
  formatNumber(check.measured),
  formatNumber(check.error),
];
const style = {
  stroke: (check: Shown): string => (check.holds ? HOLDS : FAILS),
  symbol: (check: Shown): string => (check.relation === '=' ? 'circle' : 'triangle'),
  title: (check: Shown): string => {
    const [predicted, tolerance, measured] = formatFigures(check);
    return `${check.id}: ${check.claim}\npredicted ${predicted}, tolerance ${tolerance}\nmeasured ${measured}`;
  },
  tip: true,
};
const key = (): HTMLElement[] => [
  badge('an equality', { colour: HOLDS, shape: 'circle' }, '○'),
  badge('a bound', { colour: HOLDS, shape: 'triangle' }, '△'),
];

/** The figures of a check are in the unit that its claim names. */
function checkRow({ id, claim, relation, predicted, tolerance, measured, error, holds }: Shown): ChartRow {
  return {
    experiment: id,
    claim,
    measured,
    relation: relation === '=' ? 'equal to' : relation,
    predicted,
    tolerance,
    'standard error': error,
    holds,
  };
}

function agreement(checks: readonly Shown[]): Child {
  const drawn = checks.filter(({ predicted, measured }) => predicted > 0 && measured > 0 && measured < 1e15);
  if (drawn.length === 0) return null;
  const values = drawn.flatMap(({ predicted, measured }) => [predicted, measured]);
  const ends = [Math.min(...values), Math.max(...values)];
  return figure(
    'Measured against predicted',
    {
      rows: drawn.map(checkRow),
      x: valueScale('predicted', values),
      y: valueScale('measured', values),
      marks: [
        Plot.line(ends, { x: Number, y: Number, strokeDasharray: '4 3', opacity: 0.6 }),
        Plot.dot(drawn, { x: 'predicted', y: 'measured', ...style }),
      ],
    },
    key(),
  );
}

function margins(checks: readonly Shown[]): Child {
  if (checks.length === 0) return null;
  // Positive is the wrong side of a bound.
  const off = ({ measured, predicted, tolerance, relation }: Shown): number => {
    const excess = (relation === '>=' ? -1 : 1) * (measured - predicted);
    return excess === 0 ? 0 : Math.max(-EDGE, Math.min(excess / tolerance, EDGE));
  };
  return figure(
    "Each check's distance from its prediction",
    {
      ...rowLayout(unique(checks.map((check) => check.id))),
      rows: checks.map((check) => ({ ...checkRow(check), [`distance (tolerances, up to ${EDGE})`]: off(check) })),
      x: {
        quantity: 'tolerances',
        label: 'in tolerances; a bound holds anywhere left of 1',
        domain: [-EDGE, EDGE],
        inset: 8,
        ticks: 5,
      },
      marks: [
        Plot.rectX([0], { x1: -1, x2: 1, fill: 'currentColor', fillOpacity: 0.07 }),
        Plot.ruleX([0], { opacity: 0.4 }),
        Plot.dot(checks, { x: off, y: 'id', ...style }),
      ],
    },
    key(),
  );
}

const HEAD = ['Predicted', 'Tolerance', 'Measured', 'Standard error', 'Verdict'];

function renderExperiment({ id, claim, predicted, measured, error, holds, checks }: Experiment): TableRow[] {
  const shown = checks.find((check) => !check.holds) ?? checks[0];
  const figures = shown
    ? formatFigures(shown)
    : [formatNumber(predicted), '', formatNumber(measured), formatMaybe(error)];
  const all = table(
    ['Check', ...HEAD],
    checks.map((check) => [check.claim, ...formatFigures(check), verdict(check.holds)]),
    'lrrrr',
  );
  const details = shown && folded(`${plural(checks.length, 'check')}; shown above: ${shown.claim}`, all);
  return [[element('b', {}, id), claim, ...figures, verdict(holds)], ...(details ? [[wide(7, details)]] : [])];
}

export function theoremsChart({ experiments }: Result): Child {
  const checks = experiments.flatMap(({ id, checks: own }) => own.map((check) => ({ ...check, id })));
  return [
    box('panels', agreement(checks), margins(checks)),
    box('theorems', table(['Experiment', 'Claim', ...HEAD], experiments.flatMap(renderExperiment), 'llrrrr')),
  ];
}
