// Pictures of clustering: a table's real slots, the lengths of its searches, and cuckoo hashing's failures.
import * as Plot from '@observablehq/plot';
import { longestRun } from '../../analysis/model/longest-run.ts';
import { at, sumOf } from '../../common/collections.ts';
import { formatLoad, formatNumber } from '../../common/units.ts';
import { describeWork, tableLabel } from '../../results/cases.ts';
import type { MeasuredCase } from '../../results/schema.ts';
import type { Placement, SlotStrip } from '../../results/study-schema.ts';
import { box, type Child, element, note } from './dom.ts';
import { figure } from './figure.ts';
import { lineFigure } from './lines.ts';
import { badge, type Looks } from './looks.ts';

/** The least probes of each shade of a slot. */
const SHADES = [
  { from: 0, name: 'empty', colour: '' },
  { from: 1, name: 'found in 1 probe', colour: '#9db4c8' },
  { from: 2, name: 'in 2 or 3', colour: '#e9c46a' },
  { from: 4, name: 'in 4 to 7', colour: '#e67e22' },
  { from: 8, name: 'in 8 or more', colour: '#b0202e' },
];

function strip(row: SlotStrip, looks: Looks): Child {
  const { start, length } = longestRun(row);
  const slots = row.probes.map((probes, slot) => {
    const isInRun = (slot - start + row.probes.length) % row.probes.length < length;
    const title = `slot ${slot}: ${probes > 0 ? `its key is found at probe ${probes}` : 'empty'}`;
    const cell = element('i', { className: isInRun ? 'run' : '', title });
    cell.style.background = SHADES.findLast(({ from }) => probes >= from)?.colour ?? '';
    return cell;
  });
  const words = ` at load ${formatLoad(row.load)}: the longest run is ${length} slots, and the longest search for a stored key ${Math.max(...row.probes)} probes`;
  return [
    box('strip-name', element('b', {}, badge(row.table, looks(row.table))), words),
    element('div', { className: 'strip', role: 'img', ariaLabel: row.table + words }, slots),
  ];
}

export function strips(rows: readonly SlotStrip[], looks: Looks): Child {
  if (rows.length === 0) return null;
  const { probes, draws } = at(rows, 0);
  const key = SHADES.map(({ name, colour }) => badge(name, { colour, shape: 'square' }, colour ? '■' : '□'));
  return [
    rows.map((row) => strip(row, looks)),
    box('legend', key),
    note(
      `Each strip is a real table of ${probes.length} slots, the median of ${draws} seeds. Its longest run is underlined, and may wrap round the end. A cuckoo table is two arrays, one after the other.`,
    ),
  ];
}

/** A histogram's last bin, at 63 probes, holds all longer searches too. */
const BINS = [
  { from: 1, name: '1' },
  { from: 2, name: '2–3' },
  { from: 4, name: '4–7' },
  { from: 8, name: '8–15' },
  { from: 16, name: '16–31' },
  { from: 32, name: '32–62' },
  { from: 63, name: '63+' },
];

/** The share of operations by their number of probes, for cases of one group. */
export function probeHistogram(cases: readonly MeasuredCase[], looks: Looks): Child {
  const bars = cases.flatMap((item) => {
    const label = tableLabel(item);
    const histogram = item.probes?.histogram ?? [];
    return BINS.map(({ from, name }, bin) => {
      const share = (100 * sumOf(histogram.slice(from, BINS[bin + 1]?.from), Number)) / (sumOf(histogram, Number) || 1);
      const title = `${label}: ${formatNumber(share)}% make ${name} probes`;
      return { name, label, share, mean: item.probes?.mean, colour: looks(item.table).colour, title };
    });
  });
  return figure(
    `Probe lengths: ${describeWork(at(cases, 0), ['keys', 'slots'])}`,
    {
      height: 210,
      rows: bars.map(({ label, name, share, mean }) => ({
        table: label,
        probes: name,
        '% of operations': share,
        'mean probes per operation': mean,
      })),
      fx: { domain: BINS.map(({ name }) => name), label: 'probes', axis: 'bottom', padding: 0.2 },
      x: { domain: cases.map(tableLabel), axis: null },
      y: { label: '% of operations', grid: true, ticks: 4 },
      marks: [
        Plot.barY(bars, { fx: 'name', x: 'label', y: 'share', fill: 'colour', title: 'title', tip: true }),
        Plot.ruleY([0]),
      ],
    },
    cases.map((item) => badge(`${tableLabel(item)}: mean ${formatNumber(item.probes?.mean ?? 0)}`, looks(item.table))),
  );
}

export function placementFigure(rows: readonly Placement[], looks: Looks): Child {
  const largest = Math.max(...rows.map(({ slots }) => slots));
  const points = rows.map(({ table, slots, load, failed, trials }) => {
    const series = `${table}, ${formatNumber(slots)} slots`;
    const title = `${series}\n${failed} of ${trials} had failed by load ${formatLoad(load)}`;
    const look = slots === largest ? looks(table) : { colour: '#888888', shape: 'circle' as const };
    return {
      series,
      x: load,
      median: (100 * failed) / trials,
      look,
      title,
      columns: { 'tables that failed': failed, 'tables tried': trials },
    };
  });
  return lineFigure('Tables in which a key has found no place', points, {
    x: () => ({ label: 'load (entries over slots)', ticks: 6 }),
    y: { label: '% of tables' },
    guide: { name: 'load one half', points: [0, 100].map((y) => ({ x: 0.5, y })) },
    size: { height: 230 },
  });
}
