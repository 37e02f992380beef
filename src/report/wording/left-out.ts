// What a replay lacks of its program's work, as the end of a verdict's sentence.

import { splitIntoGroups } from '../../common/collections.ts';
import type { CaseResult } from '../../results/schema.ts';
import { list, type Statement } from './words.ts';

/** "partial loops (12) and 1,024-byte values (30,000)", or nothing if these cases lack nothing. */
function listLeftOut(cases: readonly CaseResult[]): string {
  const kinds = splitIntoGroups(
    cases.flatMap((item) => item.leftOut ?? []),
    ({ what }) => what,
  );
  return list(kinds.map(([{ what, count }]) => `${what} (${count.toLocaleString('en-US')})`));
}

/** A sentence about these cases, with what their replay leaves out put before its full stop. */
export function withLeftOut(sentence: string, cases: readonly CaseResult[]): string {
  const leftOut = listLeftOut(cases);
  return leftOut ? `${sentence.replace(/\.$/, '')}, though the replay leaves out the program's ${leftOut}.` : sentence;
}

export const qualified = (verdict: Statement, cases: readonly CaseResult[]): Statement => ({
  ...verdict,
  headline: withLeftOut(verdict.headline, cases),
});
