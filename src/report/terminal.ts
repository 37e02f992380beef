// A result as text.
import { findings, trust } from '../analysis/findings.ts';
import { peerSummaries } from '../analysis/peers.ts';
import { casesIn, type Ranking, rankingsOf, relativeTime, standings, withSameTables } from '../analysis/ranking.ts';
import { groupBy, unique } from '../common/collections.ts';
import { formatMaybe, formatNumber, plural } from '../common/units.ts';
import { bytesPerEntry, describeKeyFile, describeRatio, describeWork, tableLabel } from '../results/cases.ts';
import { type Change, type Comparison, type Result, VERDICTS } from '../results/schema.ts';
import { columns, paragraphs, titled } from './text.ts';

/** Up to this many pieces of work get a table each. */
const MOST_DETAILED = 8;
const MOST_LISTED = 40;

function rankingTable(ranking: Ranking): string[] {
  const rows = ranking.ranked.map((item, place) => [
    ranking.leaders.includes(item) ? (ranking.leaders.length > 1 ? '=1' : '1') : String(place + 1),
    tableLabel(item),
    formatNumber(item.nsPerOp.median),
    `${formatNumber(item.nsPerOp.low)} to ${formatNumber(item.nsPerOp.high)}`,
    `${relativeTime(item, ranking).toFixed(2)}x`,
    ...[item.probes?.mean, item.probes?.expected, item.lines?.mean, bytesPerEntry(item)].map((value) =>
      formatMaybe(value, '-'),
    ),
  ]);
  const head = ['', 'table', 'ns/op', 'interval', 'relative', 'probes', 'textbook', 'lines', 'B/entry'];
  return [
    describeWork(ranking.work),
    ...(rows.length > 0 ? columns([head, ...rows], 'rlrrrrrrr') : []),
    ...ranking.unranked.map((item) => `  ${tableLabel(item)} is ${item.status}: ${item.reason}`),
  ];
}

function standingRows(sameTables: Ranking[]): string[][] {
  const rows = standings(sameTables).map(({ name, relative, wins, ties, rankings }) => [
    name,
    `${relative.toFixed(2)}x`,
    ...[wins, ties, rankings].map(String),
  ]);
  const keyTypes = unique(sameTables.map(({ work }) => work.keyType)).join(', ');
  return rows.length > 0 ? [[`${keyTypes} keys`, 'time over the fastest', 'wins', 'ties', 'of'], ...rows] : [];
}

function suiteTable(result: Result, suite: Result['suites'][number]): string[] {
  const cases = casesIn(result, suite);
  const peers = suite.chart === 'ratio' ? peerSummaries(cases).filter(({ name }) => /^tuned \/| \/ c-/.test(name)) : [];
  const rows =
    peers.length > 0
      ? [
          ['', 'time, geometric mean', 'worst', 'bytes'],
          ...peers.map(({ name, mean, worst, bytes }) => [
            name,
            ...[mean, worst, bytes].map((ratio) => (ratio ? `${ratio.toFixed(2)}x` : '-')),
          ]),
        ]
      : withSameTables(rankingsOf(cases)).flatMap(standingRows);
  const reasons = groupBy(
    cases.filter((item) => item.status === 'infeasible'),
    (item) => String(item.reason),
  );
  return titled(`${suite.name}: ${suite.question}`, [
    ...(rows.length > 1 ? columns(rows, 'lrrrr') : []),
    ...[...reasons].map(([reason, same]) => `${plural(same.length, 'case')} infeasible: ${reason}`),
  ]);
}

function studyTables({ experiments, hashCosts, hashSpreads, searches, falseSharing }: Result): string[][] {
  const worst = hashSpreads.filter((row) => row.pathological > 0);
  return [
    titled(
      'experiments: predicted, measured',
      columns(
        experiments.map(({ id, predicted, measured, holds }) => [
          id,
          formatNumber(predicted),
          formatNumber(measured),
          holds ? 'holds' : 'DOES NOT HOLD',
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
      'pathological draws',
      columns(worst.map((row) => [row.table, row.hash, `${row.keys} keys`, `${row.pathological} of ${row.seeds}`])),
    ),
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

export function summaryText(result: Result): string {
  const rankings = rankingsOf(result.cases);
  const isDetailed = rankings.length <= MOST_DETAILED;
  return paragraphs(
    result.keyFiles.map(describeKeyFile),
    ...(isDetailed ? rankings.map(rankingTable) : result.suites.map((suite) => suiteTable(result, suite))),
    ...studyTables(result),
    !isDetailed && titled('Findings', findings(result)),
    result.cases.length > 0 && [trust(result)],
  );
}

export function verdictsText(changes: readonly Change[], comparison: Comparison): string {
  const shown =
    changes.length <= MOST_LISTED
      ? changes
      : changes.filter(({ verdict }) => verdict === 'slower' || verdict === 'faster');
  const undecided = groupBy(
    changes.filter(({ verdict }) => verdict === 'inconclusive' || verdict === 'incomparable'),
    (change) => `${change.verdict}: ${change.reason}`,
  );
  const note = ({ verdict, reason }: Change): string =>
    verdict === 'inconclusive' || verdict === 'incomparable' ? '' : (reason ?? '');
  const counts = VERDICTS.map(
    (verdict) => `${changes.filter((change) => change.verdict === verdict).length} ${verdict}`,
  );
  return paragraphs(
    shown.length > 0 &&
      columns([
        ['case', 'new / base', 'verdict', ''],
        ...shown.map((change) => [change.id, describeRatio(change), change.verdict, note(change)]),
      ]),
    titled('Added', comparison.added),
    titled('Missing', comparison.missing),
    titled('Newly failing', comparison.newlyFailing),
    [...comparison.notes, ...[...undecided].map(([why, same]) => `${plural(same.length, 'case')} ${why}.`)],
    [`${counts.join(', ')}.`],
  );
}
