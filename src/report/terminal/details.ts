// A result's full tables as text.

import { findCollision } from '../../analysis/model/collisions.ts';
import { countMispredicts } from '../../analysis/model/control-checks.ts';
import { explainCases } from '../../analysis/model/explanations.ts';
import { isInDoubt, PARTS, reportedPart } from '../../analysis/model/parts.ts';
import { reportedTime } from '../../analysis/statistics/estimate.ts';
import { unequalPauses } from '../../analysis/summary/extremes.ts';
import { peerSummaries } from '../../analysis/summary/peers.ts';
import type { Ranking } from '../../analysis/summary/ranking.ts';
import { buildStandingCell } from '../../analysis/summary/standing.ts';
import { groupBy } from '../../common/collections.ts';
import { formatMaybe, formatNumber } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import type { Experiment } from '../../results/study-schema.ts';
import { CASE_FIGURES, PEER_HEAD, peerRow } from '../case-rows.ts';
import { describePlacements, describeStrip } from '../wording/clusters.ts';
import { describeFault } from '../wording/reasons.ts';
import { describeGroup, describeTimes, interval, tenths } from '../wording/words.ts';
import { columns, headed, titled } from './text.ts';

const FIGURES = ['probes', 'textbook', 'lines', 'load', 'B/entry'] as const;
/** Columns that only some groups have. */
const EXTRAS = ['allocations', 'longest pause, µs', 'simulated instructions'] as const;

function ratioCells(ranking: Ranking, item: MeasuredCase): string[] {
  const cell = buildStandingCell(ranking, item);
  if (cell.kind !== 'ratio') return [cell.kind === 'base' ? '1' : '-', item === ranking.winner ? 'wins' : ''];
  const hasOtherPauses = cell.ratio.verdict === 'same' && unequalPauses([item, cell.base]);
  return [describeTimes(cell.ratio), hasOtherPauses ? 'same mean, other pauses' : cell.ratio.verdict];
}

export function rankingTable(ranking: Ranking, reference: string | null): string[] {
  const figures = [...FIGURES, ...EXTRAS.filter((name) => ranking.ranked.some(CASE_FIGURES[name]))];
  const rows = ranking.ranked.map((item) => [
    tableLabel(item),
    formatNumber(item.nsPerOp.median),
    interval(reportedTime(item)) || '-',
    ...ratioCells(ranking, item),
    ...figures.map((name) => formatMaybe(CASE_FIGURES[name](item), '-')),
  ]);
  return [
    describeGroup(ranking.work, ranking.ranked),
    ...headed(
      ['table', 'ns/op', 'interval', `over ${reference ?? 'the first'}`, '', ...figures],
      rows,
      'lrrllrrrrrrrr',
    ),
    ...ranking.unranked.map((item) => `  ${tableLabel(item)} is ${item.status}: ${item.reason}`),
  ];
}

export function peerTable(result: Result): string[] {
  const notable = peerSummaries(result).filter(({ isNotable }) => isNotable);
  return titled('Tables over their peers', headed(PEER_HEAD, notable.map(peerRow), 'lrrrr'));
}

const BOUNDS = { '=': '', '<=': 'at most ', '>=': 'at least ' };

/** An experiment's figures are those of its first failing check, or else of its first. */
function describePrediction({ predicted, checks }: Experiment): string {
  const shown = checks.find((check) => !check.holds) ?? checks[0];
  return BOUNDS[shown?.relation ?? '='] + formatNumber(predicted);
}

export function studyTables(result: Result): string[][] {
  const { hashSpreads, slotStrips, placements } = result;
  const experiments = result.experiments.map((each) => [
    each.id,
    describePrediction(each),
    formatNumber(each.measured),
    each.holds ? 'holds' : 'DOES NOT HOLD',
  ]);
  const costs = [...groupBy(result.hashCosts, (row) => row.hash)].map(([hash, rows]) => [
    hash,
    ...rows.map((row) => `${row.keyType} ${formatNumber(row.nsPerKey.median)}`),
  ]);
  const spreads = hashSpreads
    .filter((row) => row.keyType)
    .map((row) => [
      `${row.table} + ${row.hash}`,
      `${row.keyType} ${row.keys} keys`,
      ...[row.median, row.worst].map((probes) => formatMaybe(probes, 'pathological')),
      formatMaybe(row.expected),
    ]);
  const badSeeds = hashSpreads
    .filter((row) => row.pathological > 0)
    .map((row) => [row.table, row.hash, `${row.keys} keys`, `${row.pathological} of ${row.seeds}`]);
  const searches = result.searches.map((row) => [
    row.text,
    `Rabin-Karp ${formatNumber(row.rabinKarpNsPerByte.median)}`,
    `Buffer.indexOf ${formatNumber(row.indexOfNsPerByte.median)}`,
  ]);
  const sharing = result.falseSharing.map((row) => [`${row.apartBytes} bytes apart`, formatNumber(row.nsPerOp.median)]);
  return [
    titled('experiments: predicted, measured', columns(experiments, 'lrr')),
    titled('hash families: ns a key', columns(costs)),
    titled('probes a hit: median seed, worst seed, textbook', columns(spreads, 'llrrr')),
    titled('seeds that went badly wrong', columns(badSeeds)),
    titled('clustering', [...slotStrips.map(describeStrip), ...describePlacements(placements)]),
    titled('search: ns a byte', columns(searches)),
    titled('false sharing: ns an addition', columns(sharing, 'rr')),
  ];
}

/** A group's times in parts, beside the simulated counts that they rest on. */
export function partsTable({ ranked }: Ranking, result: Result): string[] {
  const rows = ranked.flatMap((item) => {
    const explanation = explainCases(result).get(item);
    if (!explanation) return [];
    const { by, unexplainedNs, addsUp, faults } = explanation;
    const times = PARTS.map((part) => {
      if (isInDoubt(explanation, part)) return 'not known';
      const { median, low = 0, high = 0 } = reportedPart(explanation, part);
      return `${tenths(median)}${high > low ? ` ±${((high - low) / 2).toFixed(1)}` : ''}`;
    });
    const why = findCollision(result, item) ? 'its hash collides' : `${tenths(unexplainedNs)} ns unexplained`;
    const misfit = addsUp ? '' : `; does not fit (${why})`;
    const failed = faults.map(({ kind }) => `; ${describeFault(kind, 'its')}`).join('');
    const uncounted = explanation.hasUncountedBranches ? '; it has branches that are not simulated' : '';
    const source = (by === 'controls' ? by : 'the model') + misfit + failed + uncounted;
    const counts = [countMispredicts(explanation), item.simulated?.l1Misses, item.simulated?.l2Misses].map(
      (count) => count?.toFixed(2) ?? '-',
    );
    return [[tableLabel(item), ...times, '', ...counts, source]];
  });
  const head = ['ns spent on', ...PARTS, 'simulated:', 'mispredicts', 'L1 misses', 'L2 misses', 'by'];
  return headed(head, rows, 'lrrrrrrr');
}
