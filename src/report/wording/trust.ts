// How far to trust a run.

import { compareAllPairs } from '../../analysis/statistics/comparisons.ts';
import { hasInterval, median, ROUNDS_FOR_95 } from '../../analysis/statistics/estimate.ts';
import { FALSE_ALARMS, isDecided, percent, timeToDecide } from '../../analysis/statistics/verdict.ts';
import { precisionNote } from '../../analysis/summary/run-ending.ts';
import { formatNumber, plural } from '../../common/units.ts';
import { isMeasured } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { sentences } from './words.ts';

/** Half the width of a case's interval, as a share of its time. */
const marginOfError = ({ nsPerOp }: MeasuredCase): number => (nsPerOp.high - nsPerOp.low) / 2 / nsPerOp.median;

/** `isBrief` leaves out how many pairs were decided, and what would decide the others. */
export function trust(result: Result, isBrief = false): string {
  const measured = result.cases.filter(isMeasured);
  if (measured.length === 0) return 'No case was timed.';
  const counts = measured.map((item) => item.rounds.length + item.refusedRounds);
  const minRounds = Math.min(...counts);
  const maxRounds = Math.max(...counts);
  const rounds = `${minRounds < maxRounds ? `${minRounds} to ` : ''}${plural(maxRounds, 'round')}`;
  const checked = result.keyFiles.some(({ trace }) => trace?.dependsOnOrder) ? 'every table' : 'every sample';
  const verified = `${plural(measured.length, 'case')} timed in ${rounds}, ${checked} checked against the right answer.`;
  const { pairs, ratio, threshold } = compareAllPairs(result);
  const ratios = pairs.map(([item, against]) => ratio(item, against));
  const widths = ratios.flatMap(({ low, high }) => (low && high ? Math.sqrt(high / low) - 1 : []));
  const short = result.run.pair ? [] : ratios.flatMap(({ roundsNeeded }) => roundsNeeded ?? []);
  const advice = short[0]
    ? `The rounds were too few for ${plural(short.length, 'pair')}: --rounds ${short[0]} would decide any clear difference.`
    : '';
  const margins = measured.filter((item) => hasInterval(item.rounds.length)).map(marginOfError);
  if (margins.length === 0)
    return sentences(
      verified,
      `An interval takes ${ROUNDS_FOR_95} rounds, so no time has one and the noise is unknown.`,
      advice,
    );
  const ofTimes = percent(median(margins));
  const without = measured.length - margins.length;
  const leftOut =
    without > 0 && `That leaves out ${plural(without, 'case')} with no interval (fewer than ${ROUNDS_FOR_95} rounds).`;
  if (widths.length === 0) return sentences(verified, `A time's typical 95% interval is ±${ofTimes}.`, leftOut, advice);
  const typical = `A ratio's typical 95% interval is ±${percent(median(widths))}, and a time's ±${ofTimes}.`;
  const oneDraw =
    measured.some((item) => item.isOneDraw) &&
    'All rounds had the same keys and hash functions, so a win may be their luck.';
  if (isBrief) return sentences(verified, typical, leftOut, precisionNote(result), oneDraw);
  const decided = ratios.filter(isDecided).length;
  const same = ratios.filter(({ verdict }) => verdict === 'same').length;
  return sentences(
    verified,
    typical,
    leftOut,
    // The gate gives its own verdicts.
    !result.run.pair &&
      `Of ${plural(pairs.length, 'pair')}: ${formatNumber(decided)} decided, ${formatNumber(same)} the same within ${percent(threshold)}, ${formatNumber(pairs.length - decided - same)} inconclusive.${decided > 0 ? ` On average at most ${percent(FALSE_ALARMS)} of the decided ones are false positives.` : ''}`,
    advice,
    !result.run.pair && timeToDecide(ratios),
    precisionNote(result),
    oneDraw,
  );
}
