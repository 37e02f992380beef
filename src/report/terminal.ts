// A result as text.
import { findings, trust } from '../analysis/findings.ts';
import { casesIn, fieldsOf, type Race, racesOf, relativeTime, standings } from '../analysis/ranking.ts';
import { rivalries } from '../analysis/rivals.ts';
import { groupBy, unique } from '../collections.ts';
import { bytesPerEntry, contestant, describeKeyFile, describeRatio, describeWork } from '../results/cases.ts';
import { type Change, type Comparison, type Result, VERDICTS } from '../results/schema.ts';
import { formatMaybe, formatNumber, plural } from '../units.ts';
import { columns, paragraphs, titled } from './text.ts';

/** Up to this many pieces of work get a table each. */
const MOST_DETAILED = 8;
const MOST_LISTED = 40;

function raceTable(race: Race): string[] {
  const rows = race.ranked.map((item, place) => [
    race.leaders.includes(item) ? (race.leaders.length > 1 ? '=1' : '1') : String(place + 1),
    contestant(item),
    formatNumber(item.nsPerOp.median),
    `${formatNumber(item.nsPerOp.low)} to ${formatNumber(item.nsPerOp.high)}`,
    `${relativeTime(item, race).toFixed(2)}x`,
    ...[item.probes?.mean, item.probes?.expected, item.lines?.mean, bytesPerEntry(item)].map((value) =>
      formatMaybe(value, '-'),
    ),
  ]);
  const head = ['', 'table', 'ns/op', 'interval', 'relative', 'probes', 'textbook', 'lines', 'B/entry'];
  return [
    describeWork(race.work),
    ...(rows.length > 0 ? columns([head, ...rows], 'rlrrrrrrr') : []),
    ...race.unranked.map((item) => `  ${contestant(item)} is ${item.status}: ${item.reason}`),
  ];
}

function standingRows(field: Race[]): string[][] {
  const rows = standings(field).map(({ name, relative, wins, ties, races }) => [
    name,
    `${relative.toFixed(2)}x`,
    ...[wins, ties, races].map(String),
  ]);
  const keyTypes = unique(field.map(({ work }) => work.keyType)).join(', ');
  return rows.length > 0 ? [[`${keyTypes} keys`, 'time over the fastest', 'wins', 'ties', 'of'], ...rows] : [];
}

function suiteTable(result: Result, suite: Result['suites'][number]): string[] {
  const cases = casesIn(result, suite);
  const rivals = suite.chart === 'ratio' ? rivalries(cases).filter(({ name }) => /^tuned \/| \/ c-/.test(name)) : [];
  const rows =
    rivals.length > 0
      ? [
          ['', 'time, geometric mean', 'worst', 'bytes'],
          ...rivals.map(({ name, mean, worst, bytes }) => [
            name,
            ...[mean, worst, bytes].map((ratio) => (ratio ? `${ratio.toFixed(2)}x` : '-')),
          ]),
        ]
      : fieldsOf(racesOf(cases)).flatMap(standingRows);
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
  const races = racesOf(result.cases);
  const isDetailed = races.length <= MOST_DETAILED;
  return paragraphs(
    result.keyFiles.map(describeKeyFile),
    ...(isDetailed ? races.map(raceTable) : result.suites.map((suite) => suiteTable(result, suite))),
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
  const doubts = groupBy(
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
    [...comparison.notes, ...[...doubts].map(([why, same]) => `${plural(same.length, 'case')} ${why}.`)],
    [`${counts.join(', ')}.`],
  );
}
