// What the scheduler would give a default run on more cores. It is a prediction, from scripted costs: nothing is timed.
// Usage: npx jiti scripts/trials/core-prediction.ts
import { median } from '../../src/analysis/statistics/estimate.ts';
import { prepare } from '../../src/coordinator/session.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { isMeasured } from '../../src/results/cases.ts';
import type { MeasuredCase } from '../../src/results/schema.ts';
import { DEFAULT_RUN_COSTS, simulate } from './scripted-run.ts';

const plan = await prepare({ suites: [], config: {}, flags: checkOptions({ cacheSizes: '32M' }, FLAGS) });
for (const workers of [1, 2, 8, 32]) {
  const cases = simulate(plan, { ...DEFAULT_RUN_COSTS, nsOf: () => 10 * Math.exp(0.1 * Math.random()), workers }).cases;
  function describe(isWanted: (item: MeasuredCase) => boolean): string {
    const some = cases.filter(isMeasured).filter(isWanted);
    const rounds = median(some.map((item) => item.rounds.length));
    return `${median(some.map(({ timedDraws = 0 }) => timedDraws))} draws in ${rounds} rounds`;
  }
  const small = describe(({ slots }) => slots <= 2 ** 16);
  const large = describe(({ slots }) => slots >= 2 ** 20);
  console.log(`${workers} workers: up to 2^16 slots, ${small}; from 2^20 slots, ${large}.`);
}
