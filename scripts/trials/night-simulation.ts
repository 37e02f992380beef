// Simulated nightly runs, for the gate's trials on stored results.

import { storedRunFindings } from '../../src/analysis/gate/compare.ts';
import { buildGateOutcome, regressions } from '../../src/analysis/gate/outcome.ts';
import { estimate } from '../../src/analysis/statistics/estimate.ts';
import { at, range } from '../../src/common/collections.ts';
import type { Random } from '../../src/common/random.ts';
import { isMeasured } from '../../src/results/cases.ts';
import { type Result, resultSchema } from '../../src/results/schema.ts';

export interface Scenario {
  cases: number;
  /** The nights before tonight, each of which has one stored run. */
  nights: number;
  /** The deviation between nights. Calibration sees none of it. */
  noise: number;
  /** True when a night moves all of its cases together. */
  isShared: boolean;
  /** How many times as long a slowed case takes. By default 1.15. */
  slowness?: number;
}

const WORK = { table: 'mine', hash: 'own', keyType: 'u32', keys: 'uniform', workload: 'hit', slots: 1024, load: 0.5 };
const BLANK = resultSchema.parse({
  schema: 1,
  run: { startedAt: '2026-01-01', seed: 1, profile: 'quick', complete: true },
  machine: {},
  cases: [{ id: '', ...WORK, status: 'ok', rounds: [1], nsPerOp: estimate([1]) }],
});
const BLANK_CASE = at(BLANK.cases.filter(isMeasured), 0);

/** The first `slowed` cases take longer. */
export function simulateStoredRun(
  random: Random,
  day: number,
  { cases: count, noise, isShared, slowness = 1.15 }: Scenario,
  slowed = 0,
): Result {
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  const shared = normal();
  const cases = range(count).map((index) => {
    const ns = 10 * Math.exp(noise * (isShared ? shared : normal())) * (index < slowed ? slowness : 1);
    const rounds = range(10).map(() => ns * Math.exp(0.01 * normal()));
    return { ...BLANK_CASE, id: String(index), rounds, nsPerOp: estimate(rounds) };
  });
  return { ...BLANK, run: { ...BLANK.run, startedAt: new Date(Date.UTC(2026, 0, 1 + day)).toISOString() }, cases };
}

/** For each number of slowed cases, in how many of these trials `compare` would exit 1. */
export function alarmsIn(
  trials: number,
  scenario: Scenario,
  slowedCounts: readonly number[],
  random: Random,
): number[] {
  const outcomes = range(trials).map(() => {
    const bases = range(scenario.nights).map((day) => simulateStoredRun(random, day, scenario));
    return slowedCounts.map((slowed) => {
      const tonight = simulateStoredRun(random, scenario.nights, scenario, slowed);
      return regressions(buildGateOutcome(storedRunFindings(bases, tonight, {}))).length > 0;
    });
  });
  return slowedCounts.map((_, index) => outcomes.filter((alarms) => alarms[index]).length);
}
