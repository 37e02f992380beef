// The findings of studies, by the study's name.

import * as Plot from '@observablehq/plot';
import { type ReportedEstimate, reportedEstimate } from '../../analysis/statistics/estimate.ts';
import { groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { formatLoad, formatMaybe, formatSlots, plural } from '../../common/units.ts';
import type { Estimate, Result } from '../../results/schema.ts';
import type { HashSpread } from '../../results/study-schema.ts';
import { chooser } from './controls.ts';
import { type Child, note } from './dom.ts';
import { figure, panels, valueScale } from './figure.ts';
import { barFigure, rowLayout } from './groups.ts';
import type { Looks } from './looks.ts';
import { theoremsChart } from './theorems.ts';

const reported = (time: Estimate & { rounds: number[] }): ReportedEstimate =>
  reportedEstimate(time, time.rounds.length);

function hashCostsChart(result: Result): Child {
  return panels([...groupBy(result.hashCosts, (row) => row.keyType)], ([keyType, rows]) =>
    barFigure(
      `The cost of hashing ${keyType} ${rows[0].keys ?? 'uniform'} keys`,
      'ns per key',
      rows.map((row) => ({ name: row.hash, value: reported(row.nsPerKey) })),
    ),
  );
}

function spreadFigure(rows: [HashSpread, ...HashSpread[]], looks: Looks): Child {
  const [{ table: name, keyType = 'u32', keys, slots, load, expected }] = rows;
  const drawn = rows.filter((row) => row.median !== null);
  const last = (row: HashSpread): number => row.worst ?? row.p99 ?? row.p90 ?? row.median ?? 1;
  const rank = (value: number | null): string => formatMaybe(value, 'pathological');
  const title = (row: HashSpread): string =>
    `${row.hash}, ${plural(row.seeds, 'seed')}\nmedian ${rank(row.median)}\n90th percentile ${rank(row.p90)}\n99th percentile ${rank(row.p99)}\nworst ${rank(row.worst)}`;
  const { colour, shape } = looks(name);
  return figure(`${name}, ${keyType} ${keys} keys, ${formatSlots(slots)} slots, load ${formatLoad(load)}`, {
    ...rowLayout(unique(rows.map((row) => row.hash)), { marginRight: 84 }),
    rows: rows.map((row) => ({
      hash: row.hash,
      'probes per hit (median seed)': row.median,
      'probes per hit (90th percentile)': row.p90,
      'probes per hit (99th percentile)': row.p99,
      'probes per hit (worst seed)': row.worst,
      'probes per hit (textbook)': expected,
      'pathological seeds': row.pathological,
      seeds: row.seeds,
    })),
    x: valueScale('probes per hit', [1, 2, ...drawn.map(last)]),
    marks: [
      Plot.ruleX(expected ? [expected] : [], { strokeDasharray: '4 3', opacity: 0.6 }),
      Plot.ruleY(drawn, { x1: 'median', x2: last, y: 'hash', stroke: colour, strokeWidth: 2 }),
      Plot.tickX(
        drawn.filter((row) => row.p99 !== null),
        { x: 'p99', y: 'hash', stroke: colour, inset: 4 },
      ),
      Plot.dot(drawn, { x: 'median', y: 'hash', fill: colour, symbol: shape, title, tip: true }),
      Plot.text(
        rows.filter((row) => row.pathological > 0),
        {
          y: 'hash',
          text: (row: HashSpread) => `✗ ${row.pathological} of ${row.seeds}`,
          frameAnchor: 'right',
          textAnchor: 'start',
          dx: 4,
        },
      ),
    ],
  });
}

function hashSpreadsChart(result: Result, looks: Looks): Child {
  const tables = [...groupBy(result.hashSpreads, (row) => row.table)].map(([label, rows]) => ({ label, rows }));
  return [
    note(
      'A dot is the median seed, a tick the 99th percentile, and the dashed line the textbook. ✗ counts the pathological seeds, which ran out of their probe budget or could not place the keys.',
    ),
    chooser('spreads', 'Table', tables, ({ rows }) =>
      panels(
        splitIntoGroups(rows, (row) => [row.keyType, row.keys, row.slots, row.load].join()),
        (same) => spreadFigure(same, looks),
      ),
    ),
  ];
}

function searchChart({ searches }: Result): Child {
  return panels(searches, (row) =>
    barFigure(
      `Finding ${row.patternBytes} bytes in ${row.text}: ${row.matches.toLocaleString('en-US')} found`,
      'ns per byte of text',
      [
        { name: 'Rabin-Karp', value: reported(row.rabinKarpNsPerByte) },
        { name: 'Buffer.indexOf', value: reported(row.indexOfNsPerByte) },
      ],
    ),
  );
}

function falseSharingChart(result: Result): Child {
  return panels([...groupBy(result.falseSharing, (row) => row.threads)], ([threads, rows]) =>
    barFigure(
      `False sharing: ${threads} threads, each adding to its own word`,
      'ns per addition',
      rows.map((row) => ({ name: `${row.apartBytes} bytes apart`, value: reported(row.nsPerOp) })),
    ),
  );
}

export const STUDY_CHARTS = new Map<string, (result: Result, looks: Looks) => Child>([
  ['theorems', theoremsChart],
  ['hash-costs', hashCostsChart],
  ['hash-spreads', hashSpreadsChart],
  ['search', searchChart],
  ['false-sharing', falseSharingChart],
]);
