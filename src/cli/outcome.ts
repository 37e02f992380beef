import type { Change, GateSummary } from '../results/schema.ts';
import { EXIT, say, type Terminal } from './command.ts';

/** A gate that compared nothing must not pass. */
export function verdictCode(changes: readonly Change[], comparison: GateSummary, terminal: Terminal): number {
  if (comparison.newlyFailing.length > 0) return EXIT.failed;
  if (changes.some(({ verdict }) => verdict === 'slower')) return EXIT.regression;
  if (changes.some(({ verdict }) => verdict !== 'incomparable')) return EXIT.fine;
  say(
    terminal,
    `Nothing could be compared: ${changes[0]?.reason ?? 'the two have no timed case in common. Run the same cases on both sides'}.`,
  );
  return EXIT.badInput;
}
