import { type GateOutcome, isAnyCompared, regressions } from '../analysis/gate/outcome.ts';
import { EXIT, say, type Terminal } from './command.ts';

/** A gate that compared nothing must not pass, unless an upgrade of hashbench is the cause. */
export function verdictCode(outcome: GateOutcome, terminal: Terminal): number {
  const { changes, comparison } = outcome;
  if (comparison.newlyFailing.length > 0) return EXIT.failed;
  if (comparison.lost.length > 0 || regressions(outcome).length > 0) return EXIT.regression;
  if (isAnyCompared(outcome) || comparison.restarted) return EXIT.fine;
  say(
    terminal,
    `Nothing could be compared: ${changes[0]?.reason ?? 'the two have no timed case in common. Run the same cases on both sides'}.`,
  );
  return EXIT.badInput;
}
