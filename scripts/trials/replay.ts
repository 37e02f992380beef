// Trials of the paired routes. The gate runs as it does in a session, but its rounds are read from a recording.
import { readFileSync } from 'node:fs';
import { estimate } from '../../src/analysis/statistics/estimate.ts';
import { at, range, unique } from '../../src/common/collections.ts';
import type { Random } from '../../src/common/random.ts';
import { outcomeOf, regressions } from '../../src/gate/outcome.ts';
import { baselineFindings } from '../../src/measure/baseline.ts';
import { abFindings } from '../../src/measure/gate.ts';
import { keepTables } from '../../src/measure/kept-tables.ts';
import { Retiming } from '../../src/measure/retiming.ts';
import { prepare } from '../../src/measure/session.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { isRunnable, type Plan } from '../../src/plan/plan.ts';
import { workKey } from '../../src/results/cases.ts';
import { type Result, resultSchema } from '../../src/results/schema.ts';
import { packagePath } from '../../src/system/paths.ts';

export const CASES = { workload: 'hit,miss', slots: '2^10,2^11,2^12,2^13,2^14' };
export const RECORDING = packagePath('test', 'fixtures', 'gate', 'rounds.json');

export interface Recording {
  machine: string;
  /** By table and work. The tables are `base`, `same` and `slower`. */
  rounds: Record<string, number[]>;
}

export const ROUTES = ['ab', 'run --baseline'] as const;

/** Kernels stand for the recorded tables in the plan, so that nothing is compiled. */
const [OLD, NEW] = ['quadratic', 'linear'];

/** Gives a result in which these cases have that many further rounds of the recording. */
type Player = (cases: readonly RunnableCase[], rounds: number) => Result;

class Replay extends Retiming {
  readonly #play: Player;

  constructor(plan: Plan, play: Player) {
    super(plan, play(plan.cases.filter(isRunnable), plan.rounds), () => {});
    this.#play = play;
  }

  override async time(cases: readonly RunnableCase[], rounds: number): Promise<Result> {
    return this.#play(unique(cases), rounds);
  }
}

/**
 * In how many trials the route would exit 1, when this many of the ten cases are 10% slower. A trial starts at a random
 * round and plays on from there, so it keeps the machine's slow spells and uses no round twice.
 */
export async function pairedAlarms(
  route: (typeof ROUTES)[number],
  trials: number,
  slowed: number,
  random: Random,
): Promise<number> {
  const recording: Recording = JSON.parse(readFileSync(RECORDING, 'utf8'));
  const plan = await prepare({
    suites: [],
    config: {},
    ...(route === 'ab'
      ? { flags: checkOptions(CASES, FLAGS), pair: [OLD, NEW] }
      : { flags: checkOptions({ ...CASES, table: NEW, baseline: '.' }, FLAGS) }),
  });
  const kernels = keepTables(plan);
  const works = unique(plan.cases.map((planned) => workKey(planned.case)));
  let alarms = 0;
  for (const _ of range(trials)) {
    let played = random.below(at(Object.values(recording.rounds), 0).length);
    const slowedWorks = random.shuffle([...works]).slice(0, slowed);
    const [old, unchanged] = random.shuffle(['base', 'same']);
    const player =
      (slower: readonly string[]): Player =>
      (planned, count) => {
        const cases = planned.map(({ case: item }) => {
          const table = item.table !== NEW ? old : slower.includes(workKey(item)) ? 'slower' : unchanged;
          const all = recording.rounds[`${table}/${workKey(item)}`] ?? [];
          const rounds = range(count).map((round) => at(all, (played + round) % all.length));
          return { ...item, status: 'ok', rounds, nsPerOp: estimate(rounds) };
        });
        played += count;
        const run = {
          startedAt: new Date(played).toISOString(),
          seed: 1,
          profile: 'quick',
          complete: true,
          redraws: true,
        };
        return resultSchema.parse({ schema: 1, run, machine: {}, kernels, cases });
      };
    const night = new Replay(plan, player([])).result;
    const tonight = new Replay(plan, player(slowedWorks));
    const findings = await (plan.pair ? abFindings(tonight, plan.pair) : baselineFindings(tonight, [night]));
    if (findings.verdicts.some(({ basis }) => basis !== 'paired')) throw new Error('A case was not paired.');
    alarms += Number(regressions(outcomeOf(findings)).length > 0);
  }
  return alarms;
}
