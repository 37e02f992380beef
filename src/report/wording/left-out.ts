// What a replay lacks of its program's work, as the end of a verdict's sentence.

import { leftOutOf, type Replayed } from '../../results/key-file-text.ts';
import { list, type Statement } from './words.ts';

/** A sentence about these replays, with what they leave out put before its full stop. */
export function withLeftOut(sentence: string, replays: readonly Replayed[]): string {
  const kinds = leftOutOf(replays).map(({ what, count }) => `${what} (${count.toLocaleString('en-US')})`);
  if (kinds.length === 0) return sentence;
  return `${sentence.replace(/\.$/, '')}, though the replay leaves out the program's ${list(kinds)}.`;
}

export const qualified = (verdict: Statement, replays: readonly Replayed[]): Statement => ({
  ...verdict,
  headline: withLeftOut(verdict.headline, replays),
});
