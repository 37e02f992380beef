// The answer to "Which table should I use?", in words.

import type { Advice, Candidate } from '../../analysis/summary/advice.ts';
import { byMerit } from '../../analysis/summary/subject.ts';
import { at } from '../../common/collections.ts';
import { withLeftOut } from './left-out.ts';
import { describeKeys, describeOtherDifference, describeTimes, list, sentences } from './words.ts';

/** The rows are in the order of their ratios round by round, which under noise is not always that of their times. */
export const lowestOf = <Row extends Candidate>(rows: readonly Row[]): Row | undefined =>
  byMerit(rows, ({ nsPerOp }) => [-nsPerOp])[0];

function describeChoice({ rows, base, hidden }: Advice): string {
  const [first, second] = rows;
  if (!first) return 'Every table that was measured here is hidden.';
  if (!second) return `Only ${first.label} ${hidden.length > 0 ? 'is shown' : 'was measured here'}.`;
  const rivals = rows.filter(({ isUsable }) => isUsable === first.isUsable);
  const lowest = lowestOf(rivals) ?? first;
  if (base?.label !== first.label) return `${lowest.label} has the lowest time. The ratios are against ${base?.label}.`;
  if (lowest !== first)
    return `${lowest.label} has the lowest median time, but round by round ${first.label} is ahead, so this run does not choose between them.`;
  const close = rivals.slice(1).find(({ ratio }) => ratio.verdict !== 'slower');
  if (!close)
    return `Use ${first.label}. The next fastest is ${second.label}, which takes ${describeTimes(second.ratio)} as long.`;
  const difference = describeOtherDifference(first.cases.map((item, index) => [item, at(close.cases, index)]));
  return close.ratio.verdict === 'same'
    ? `${first.label} and ${close.label} have the same mean time${difference || ', so use either'}.`
    : `${first.label} has the lowest time, though this run cannot tell it from ${close.label}${difference}.`;
}

/** The choice, and who took part in it where a table that leads elsewhere did not. */
export function describeAdvice(advice: Advice): string {
  const { rows, outsider } = advice;
  return sentences(
    withLeftOut(
      describeChoice(advice),
      rows.flatMap(({ cases }) => cases),
    ),
    outsider &&
      rows.length > 0 &&
      `That is among ${list(
        rows.map(({ label }) => label),
        'conjunction',
        6,
      )} only: ${outsider.label} was not measured here, and has the lowest time with ${describeKeys(at(outsider.cases, 0))}.`,
  );
}
