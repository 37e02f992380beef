// A result's full tables as text.

import { explanationsOf } from '../../analysis/model/explanations.ts';
import { PARTS } from '../../analysis/model/parts.ts';
import { describePlacements, describeStrip } from '../../analysis/summary/clusters.ts';
import { peerSummaries } from '../../analysis/summary/peers.ts';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { cellOf } from '../../analysis/summary/standing.ts';
import { ownLoad } from '../../analysis/summary/subject.ts';
import { describeGroup, describeTimes, unequalPauses } from '../../analysis/wording/words.ts';
import { groupBy } from '../../common/collections.ts';
import { formatMaybe, formatNumber, formatRatio } from '../../common/units.ts';
import { bytesPerEntry, tableLabel } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import type { Experiment } from '../../results/study-schema.ts';
import { columns, titled } from './text.ts';

/** Columns that only some groups have. */
const EXTRAS: [string, (item: MeasuredCase) => number | null | undefined][] = [
  ['allocations', (item) => item.allocations],
  ['longest pause, µs', ({ longestPauseNs }) => longestPauseNs && longestPauseNs / 1000],
  ['simulated instructions', (item) => item.simulated?.instructions],
];

export function rankingTable(ranking: Ranking, reference: string | null): string[] {
  const extras = EXTRAS.filter(([, read]) => ranking.ranked.some(read));
  const rows = ranking.ranked.map((item) => {
    const cell = cellOf(ranking, item, reference);
    const words =
      cell.kind === 'ratio'
        ? [
            describeTimes(cell.ratio),
            cell.ratio.verdict === 'same' && unequalPauses([item, cell.base])
              ? 'same mean, other pauses'
              : cell.ratio.verdict,
          ]
        : [cell.kind === 'base' ? '1' : '-', item === ranking.winner ? 'wins' : ''];
    return [
      tableLabel(item),
      formatNumber(item.nsPerOp.median),
      `${formatNumber(item.nsPerOp.low)} to ${formatNumber(item.nsPerOp.high)}`,
      ...words,
      ...[item.probes?.mean, item.probes?.expected, item.lines?.mean, ownLoad(item), bytesPerEntry(item)].map((value) =>
        formatMaybe(value, '-'),
      ),
      ...extras.map(([, read]) => formatMaybe(read(item), '-')),
    ];
  });
  const head = [
    'table',
    'ns/op',
    'interval',
    `over ${reference ?? 'the first'}`,
    '',
    'probes',
    'textbook',
    'lines',
    'load',
    'B/entry',
    ...extras.map(([name]) => name),
  ];
  return [
    describeGroup(ranking.work, ranking.ranked),
    ...(rows.length > 0 ? columns([head, ...rows], 'lrrllrrrrrrrr') : []),
    ...ranking.unranked.map((item) => `  ${tableLabel(item)} is ${item.status}: ${item.reason}`),
  ];
}

export function peerTable(result: Result): string[] {
  const rows = peerSummaries(result)
    .filter(({ isNotable }) => isNotable)
    .map(({ name, mean, worst, bytes }) => [
      name,
      describeTimes(mean),
      ...[worst, bytes].map((ratio) => (ratio ? `${formatRatio(ratio)}x` : '-')),
    ]);
  return rows.length > 0
    ? titled('Tables over their peers', columns([['', 'time, geometric mean', 'worst', 'bytes'], ...rows], 'lrrr'))
    : [];
}

const BOUNDS = { '=': '', '<=': 'at most ', '>=': 'at least ' };

/** An experiment's figures are those of its first failing check, or else of its first. */
function predictionOf({ predicted, checks }: Experiment): string {
  const shown = checks.find((check) => !check.holds) ?? checks[0];
  return BOUNDS[shown?.relation ?? '='] + formatNumber(predicted);
}

export function studyTables(result: Result): string[][] {
  const { experiments, hashCosts, hashSpreads, slotStrips, placements, searches, falseSharing } = result;
  const worst = hashSpreads.filter((row) => row.pathological > 0);
  return [
    titled(
      'experiments: predicted, measured',
      columns(
        experiments.map((experiment) => [
          experiment.id,
          predictionOf(experiment),
          formatNumber(experiment.measured),
          experiment.holds ? 'holds' : 'DOES NOT HOLD',
        ]),
        'lrr',
      ),
    ),
    titled(
      'hash families: ns a key',
      columns(
        [...groupBy(hashCosts, (row) => row.hash)].map(([hash, rows]) => [
          hash,
          ...rows.map((row) => `${row.keyType} ${formatNumber(row.nsPerKey.median)}`),
        ]),
      ),
    ),
    titled(
      'probes a hit: median seed, worst seed, textbook',
      columns(
        hashSpreads
          .filter((row) => row.keyType)
          .map((row) => [
            `${row.table} + ${row.hash}`,
            `${row.keyType} ${row.keys} keys`,
            ...[row.median, row.worst].map((probes) => formatMaybe(probes, 'pathological')),
            formatMaybe(row.expected),
          ]),
        'llrrr',
      ),
    ),
    titled(
      'seeds that went badly wrong',
      columns(worst.map((row) => [row.table, row.hash, `${row.keys} keys`, `${row.pathological} of ${row.seeds}`])),
    ),
    titled('clustering', [...slotStrips.map(describeStrip), ...describePlacements(placements)]),
    titled(
      'search: ns a byte',
      columns(
        searches.map((row) => [
          row.text,
          `Rabin-Karp ${formatNumber(row.rabinKarpNsPerByte.median)}`,
          `Buffer.indexOf ${formatNumber(row.indexOfNsPerByte.median)}`,
        ]),
      ),
    ),
    titled(
      'false sharing: ns an addition',
      columns(
        falseSharing.map((row) => [`${row.apartBytes} bytes apart`, formatNumber(row.nsPerOp.median)]),
        'rr',
      ),
    ),
  ];
}

/** A group's times in parts, beside the simulated counts that they rest on. */
export function partsTable({ ranked }: Ranking, result: Result): string[] {
  const rows = ranked.flatMap((item) => {
    const explanation = explanationsOf(result).get(item);
    if (!explanation) return [];
    const { by, parts, intervals, unexplainedNs, fits, inputs } = explanation;
    const times = PARTS.map((part) => {
      const { low = 0, high = 0 } = intervals?.[part] ?? {};
      return `${parts[part].toFixed(1)}${high > low ? ` ±${((high - low) / 2).toFixed(1)}` : ''}`;
    });
    const misfit = fits ? '' : `; does not fit (${unexplainedNs.toFixed(1)} ns unexplained)`;
    const source = (by === 'controls' ? by : 'the model') + misfit;
    const counts = [inputs?.mispredicts, item.simulated?.l1Misses, item.simulated?.l2Misses].map(
      (count) => count?.toFixed(2) ?? '-',
    );
    return [[tableLabel(item), ...times, '', ...counts, source]];
  });
  const head = ['ns spent on', ...PARTS, 'simulated:', 'mispredicts', 'L1 misses', 'L2 misses', 'by'];
  return rows.length > 0 ? columns([head, ...rows], 'lrrrrrrr') : [];
}
