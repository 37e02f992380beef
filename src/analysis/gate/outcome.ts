// Turns verdicts into the gate's output: a row for each case, the list of regressions, and notes. The HTML report uses this too.

import { at, groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import type { Change, GateSummary, MetricVerdict } from '../../results/gate-schema.ts';
import { isDecided, joinReasons } from '../statistics/verdict.ts';
import type { Findings } from './judge.ts';

/** What the gate adds to a result. */
export interface GateOutcome {
  changes: readonly Change[];
  comparison: GateSummary;
}

function fails({ metric, verdict }: MetricVerdict, { gateOn, strict }: GateSummary): boolean {
  const isUndecided = verdict === 'inconclusive' || verdict === 'incomparable';
  return gateOn.includes(metric) && (verdict === 'slower' || (strict && isUndecided));
}

/** A count that moved by less than this share is in the JSON, and is not mentioned. */
const NOTICEABLE = 0.005;

export const isNoticeable = ({ before, after }: { before: number; after: number }): boolean =>
  Math.abs(after - before) >= NOTICEABLE * before;

/** True for a row with a verdict of `slower` or `faster`, or with a count that moved. */
export const hasMoved = (change: Change): boolean => isDecided(change) || Boolean(change.counts?.some(isNoticeable));

/** The rows that make the gate fail. */
export function regressions({ changes, comparison }: GateOutcome): Change[] {
  return changes.filter((change) => change.metrics.some((each) => fails(each, comparison)));
}

function isCompared(verdicts: readonly MetricVerdict[], { gateOn }: GateSummary): boolean {
  return verdicts.some(({ metric, verdict }) => gateOn.includes(metric) && verdict !== 'incomparable');
}

export const isAnyCompared = ({ changes, comparison }: GateOutcome): boolean =>
  changes.some(({ metrics }) => isCompared(metrics, comparison));

/** Sorts rows by verdict, from `slower` to `same`, and then by ratio, largest first. */
export function byGravity<Row extends Pick<Change, 'verdict' | 'ratio' | 'counts'>>(rows: readonly Row[]): Row[] {
  const order = ['slower', 'incomparable', 'inconclusive', 'faster', 'same'];
  const size = ({ ratio, counts = [] }: Row): number =>
    Math.max(ratio ?? 0, ...counts.map(({ before, after }) => after / before));
  return rows.toSorted(
    (left, right) => order.indexOf(left.verdict) - order.indexOf(right.verdict) || size(right) - size(left),
  );
}

/**
 * Merges each case's verdicts into one row, which shows the ratio and interval of the time. If a verdict fails the
 * gate, it becomes the row's main verdict. When a count and the time fail equally, the count is chosen.
 */
export function buildGateOutcome({ verdicts, comparison }: Findings): GateOutcome & { changes: Change[] } {
  const changes = splitIntoGroups(verdicts, ({ id }) => id).map((own): Change => {
    const time = own.find(({ metric }) => metric === 'time') ?? own[0];
    const counts = own.filter((each) => each !== time);
    const failing = byGravity(
      [...counts, time].filter((each) => fails(each, comparison)).map((each) => ({ ...each, ratio: null, counts: [] })),
    );
    const gated = own.filter(({ metric }) => comparison.gateOn.includes(metric));
    const { verdict, metric, reason } = failing[0] ?? (isCompared(own, comparison) ? time : at([...gated, time], 0));
    const moved = counts.filter((each) => each.counts?.length);
    const timeReason = (metric === 'time' || time.verdict !== 'inconclusive') && time.reason;
    return {
      ...time,
      verdict,
      metric,
      reason: joinReasons(...unique([reason, timeReason, ...moved.map((each) => each.reason)])),
      ...(own.some(({ isDrift }) => isDrift) && { isDrift: true }),
      counts: moved.flatMap((each) => each.counts ?? []),
      metrics: own.map(({ id: _id, counts: _counts, rounds: _rounds, ...rest }) => rest),
    };
  });
  const uncounted = changes
    .flatMap(({ ratio, metrics }) => (ratio === null ? [] : metrics))
    .filter(({ metric, verdict }) => verdict === 'incomparable' && comparison.gateOn.includes(metric));
  const notes = [...groupBy(uncounted, ({ reason }) => reason)].map(
    ([reason, same]) => `In ${plural(same.length, 'case')} ${reason}.`,
  );
  return { changes, comparison: { ...comparison, notes: [...comparison.notes, ...notes] } };
}

/** Returns notes on which judges were used, and on how --gate-on and --strict affected the outcome. */
export function gateNotes({ changes, comparison: { gateOn, strict } }: GateOutcome): string[] {
  const count = (basis: Change['basis']): number => changes.filter((change) => change.basis === basis).length;
  const ungated = unique(
    changes.flatMap(({ metrics }) => metrics).flatMap(({ verdict, metric }) => (verdict === 'slower' ? metric : [])),
  ).filter((metric) => !gateOn.includes(metric));
  return [
    count('paired') > 0 && `${plural(count('paired'), 'case')} paired: both tables took turns in this run.`,
    count('stored') > 0 && `${plural(count('stored'), 'case')} against stored runs, each of which is one observation.`,
    ungated.length > 0 &&
      `A rise in ${ungated.join(' and ')} does not fail this gate; --gate-on ${[...gateOn, ...ungated].join(',')} would.`,
    strict && 'Under --strict, inconclusive and incomparable cases fail too.',
  ].filter((note) => typeof note === 'string');
}

/** A row's case, ratio, verdict and judge, as every table shows them. */
export function formatChangeCells({
  id,
  ratio,
  low,
  high,
  verdict,
  metric,
  basis,
}: Change): [string, string, string, string] {
  const interval = low && high ? ` (${low.toFixed(3)} to ${high.toFixed(3)})` : '';
  return [
    id,
    `${ratio?.toFixed(3) ?? '-'}${interval}`,
    metric === 'time' ? verdict : `${verdict} (${metric})`,
    basis ?? '',
  ];
}
