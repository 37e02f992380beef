// Trials of the whole scheduler and the paired gate. They run as in a real run, but on a scripted clock, and their rounds are read from a recording.
import { readFileSync } from 'node:fs';
import { pairFindings } from '../../src/analysis/gate/ab.ts';
import { buildGateOutcome, regressions } from '../../src/analysis/gate/outcome.ts';
import { at, range, unique } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import type { Random } from '../../src/common/random.ts';
import { baselineFindings, baselineMatches } from '../../src/coordinator/baseline.ts';
import { keepTables } from '../../src/coordinator/kept-tables.ts';
import { prepare } from '../../src/coordinator/session.ts';
import type { Case } from '../../src/plan/case.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { workKey } from '../../src/results/cases.ts';
import { simulate } from './scripted-run.ts';

export const CASES = { workload: 'hit,miss', slots: '2^10,2^11,2^12,2^13,2^14' };
export const RECORDING = packagePath('test', 'fixtures', 'gate', 'rounds.json');

export interface Recording {
  machine: string;
  /** By table and work. The tables `base` and `same` are two builds of one source. */
  rounds: Record<string, number[]>;
}

export const ROUTES = ['ab', 'run --baseline'] as const;

// Kernels stand for the recorded tables in the plan, so that nothing is compiled.
const OLD = 'quadratic';
const NEW = 'linear';

/**
 * In how many trials the route would exit 1, when this many of the ten cases take `slowness` times as long. A trial starts at a
 * random round and plays on from there, so it keeps the machine's slow spells.
 */
export async function pairedAlarms(
  route: (typeof ROUTES)[number],
  trials: number,
  { slowed, slowness }: { slowed: number; slowness: number },
  random: Random,
): Promise<number> {
  const recording: Recording = JSON.parse(readFileSync(RECORDING, 'utf8'));
  const own = await prepare({
    suites: [],
    config: {},
    ...(route === 'ab'
      ? { flags: checkOptions(CASES, FLAGS), pair: [OLD, NEW] }
      : { flags: checkOptions({ ...CASES, table: NEW, baseline: '.' }, FLAGS) }),
  });
  const kernels = keepTables(own);
  const works = unique(own.cases.map((planned) => workKey(planned.case)));
  const night = simulate(own, { nsOf: () => 10, kernels });
  const plan = own.pair ? own : { ...own, matches: baselineMatches(own, [night], night) };
  let alarms = 0;
  for (const _ of range(trials)) {
    const first = random.below(at(Object.values(recording.rounds), 0).length);
    const slowedWorks = random.shuffle([...works]).slice(0, slowed);
    const [old, unchanged] = random.shuffle(['base', 'same']);
    function nsOf(item: Case, round: number): number {
      const all = recording.rounds[`${item.table === NEW ? unchanged : old}/${workKey(item)}`] ?? [];
      const isSlowed = item.table === NEW && slowedWorks.includes(workKey(item));
      return at(all, (first + round) % all.length) * (isSlowed ? slowness : 1);
    }
    const result = simulate(plan, { nsOf, kernels });
    const findings = plan.pair
      ? pairFindings(result, plan.pair, plan.options)
      : baselineFindings(plan, [night], result);
    if (findings.verdicts.some(({ basis }) => basis !== 'paired')) throw new Error('A case was not paired.');
    alarms += Number(regressions(buildGateOutcome(findings)).length > 0);
  }
  return alarms;
}
