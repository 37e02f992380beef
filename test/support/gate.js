// The gate on made-up results.

import { storedRunFindings } from '../../src/analysis/gate/compare.ts';
import { buildGateOutcome } from '../../src/analysis/gate/outcome.ts';
import { verdictCode } from '../../src/cli/outcome.ts';

export const compareResults = (bases, next, rules = {}) => buildGateOutcome(storedRunFindings(bases, next, rules));

export const exitCode = (outcome) => verdictCode(outcome, { err: { write() {} } });

/** The exit code of each night after the first, when each is judged against those before and keeps its verdicts. */
export function nightlyCodes([first, ...later], rules) {
  const runs = [first];
  return later.map((next) => {
    const outcome = compareResults(runs, next, rules);
    runs.push({ ...next, ...outcome });
    return exitCode(outcome);
  });
}
