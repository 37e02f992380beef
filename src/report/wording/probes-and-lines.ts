// Whether the scheme that makes the most probes is still faster in a large table, from the run's own figures.

import { findCause } from '../../analysis/model/reasons.ts';
import { isDecided } from '../../analysis/statistics/verdict.ts';
import { cachedPoint, levelOfGroup } from '../../analysis/summary/overview.ts';
import { leadingSweep, probeExtremes } from '../../analysis/summary/subject.ts';
import { makeWin } from '../../analysis/summary/wins.ts';
import { at } from '../../common/collections.ts';
import { formatNumber } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { describeSubject } from './findings.ts';
import { describeCause } from './reasons.ts';
import { capitalised, describeTimes, operationOf, sentences } from './words.ts';

export interface ProbesAndLines {
  question: string;
  paragraphs: string[];
  /** The tables at the largest size. */
  cases: MeasuredCase[];
}

export function probesAndLines(result: Result): ProbesAndLines | undefined {
  const sweep = leadingSweep(result, 'size');
  const cases = sweep?.points.at(-1) ?? [];
  const [more, fewer] = probeExtremes(result, cases) ?? [];
  if (!sweep || !more?.probes || !more.lines || !fewer?.probes || !fewer.lines) return undefined;
  if (more.probes.mean <= fewer.probes.mean || more.lines.mean >= fewer.lines.mean) return undefined;
  const name = tableLabel(more);
  const other = tableLabel(fewer);

  function outcome(pair: [MeasuredCase, MeasuredCase], withReason: boolean): string {
    const win = makeWin(result, ...pair);
    const { winner, loser, ratio } = win;
    const where = describeSubject(result, pair, true);
    if (ratio.verdict === 'same') return `${where}, the two take the same time.`;
    if (!isDecided(ratio)) return `${where}, this run cannot tell which is faster.`;
    return sentences(
      `${where}, ${tableLabel(winner)} is ${describeTimes(ratio)} faster.`,
      withReason && describeCause(findCause(result, winner, loser), win),
    );
  }

  const large = makeWin(result, more, fewer);
  const isFaster = large.winner === more && isDecided(large.ratio);
  const cached = probeExtremes(result, cachedPoint(result, sweep));
  const { memoryLatencyNs, caches } = result.machine;
  const nearNs = caches.length > 0 ? at(caches, 0).latencyNs : null;
  const level = levelOfGroup(result, [more, fewer]);
  const counts = [
    !isFaster && (isDecided(large.ratio) ? 'It is not faster in this run.' : 'This run does not show that it is.'),
    `${capitalised(operationOf(more))} makes ${formatNumber(more.probes.mean)} probes in ${name} and ${formatNumber(fewer.probes.mean)} in ${other}, but it touches only ${formatNumber(more.lines.mean)} cache lines in ${name} and ${formatNumber(fewer.lines.mean)} in ${other}.`,
    `The processor fetches a whole line of neighbouring slots at once, so trying the next slot is nearly free, while a jump needs another line.`,
    memoryLatencyNs &&
      nearNs &&
      `On this machine a read takes ${formatNumber(nearNs)} ns if its line is in L1, and ${formatNumber(memoryLatencyNs)} ns if it must come from memory.`,
    `The processor overlaps the first reads of several lookups, so each costs less than that. In ${name} and ${other}, a second line is asked for only once the first has arrived, and so costs much more.`,
  ];
  const times = [
    cached && outcome(cached, false),
    outcome([more, fewer], true),
    level && level.kind !== 'memory' && 'No table of this sweep outgrew the caches, which is where lines cost most.',
  ];
  return {
    question: `${name} makes more probes than ${other}. ${isFaster ? 'Why is it still faster?' : 'Is it still faster?'}`,
    paragraphs: [counts, times].map((parts) => parts.filter(Boolean).join(' ')),
    cases,
  };
}
