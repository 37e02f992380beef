// Compares the commits of one table for `bisect`. Each comparison is a short run of `ab`.

import type { Bench, CommitDifference } from '../analysis/gate/bisection.ts';
import { findThreshold } from '../analysis/gate/rules.ts';
import { at, lastOf, splitIntoGroups } from '../common/collections.ts';
import { InputError, Interrupted } from '../common/errors.ts';
import { plural } from '../common/units.ts';
import { isRunnable, type Plan, type PlanRequest } from '../plan/plan.ts';
import { failures, workKey } from '../results/cases.ts';
import type { Change } from '../results/gate-schema.ts';
import { shortCommit } from '../results/revisions.ts';
import type { Result } from '../results/schema.ts';
import { planBudget } from './scheduler/budget.ts';
import { prepare, runSession, type Session } from './session.ts';

/** With fewer, an interval reaches to the one most disturbed round. */
const MIN_ROUNDS = 8;

/** A reading for each case and gated metric that could be compared. */
function listDifferences({ cases, changes = [], comparison }: Result, options: Plan['options']): CommitDifference[] {
  return changes.flatMap((change) => {
    const item = cases.find(({ id }) => id === change.id);
    return change.metrics.flatMap(({ metric, verdict, ratio, low, high }) => {
      if (!item || ratio === null || !comparison?.gateOn.includes(metric)) return [];
      const value = Math.log(ratio);
      const own = Math.log1p(findThreshold(options, change.id, metric));
      // A time lacks an interval when its rounds are too few, and a count when it is exact. The gate may allow a count more than the threshold.
      const min = metric === 'time' ? 0 : ratio;
      const max = metric === 'time' ? Number.POSITIVE_INFINITY : ratio;
      const threshold = metric === 'time' || verdict === 'slower' ? own : Math.max(own, value);
      return {
        work: workKey(item),
        metric,
        threshold,
        value,
        low: Math.log(low ?? min),
        high: Math.log(high ?? max),
      };
    });
  });
}

/** `first` is the commit that the others are built beside. */
type Search = PlanRequest & { table: string; first: string };
type Listening = Required<Pick<Session, 'signal' | 'say'>>;

export class CommitBench implements Bench {
  /** The commits that do not build or run, each with why. */
  readonly skipped = new Map<string, string>();
  /** The comparisons so far, in order. */
  readonly runs: { base: string; next: string; result: Result }[] = [];
  readonly #plans = new Map<string, Promise<Plan>>();
  readonly #start = performance.now();
  readonly #request: Search;
  readonly #session: Listening;

  constructor(request: Search, session: Listening) {
    this.#request = request;
    this.#session = session;
  }

  plan(base: string, next: string): Promise<Plan> {
    const { table } = this.#request;
    const plan =
      this.#plans.get(base + next) ??
      prepare({ ...this.#request, pair: [`${table}@${base}`, `${table}@${next}`] }, this.#session.signal);
    this.#plans.set(base + next, plan);
    return plan;
  }

  #skip(commit: string, why: string): undefined {
    if (!this.skipped.has(commit)) this.#session.say(`${shortCommit(commit)} does not build or run.`);
    this.skipped.set(commit, why);
  }

  async identifyCode(commit: string): Promise<string | undefined> {
    if (this.#session.signal.aborted) throw new Interrupted();
    try {
      const { tables, cases } = await this.plan(this.#request.first, commit);
      const { name, digest, builds } = at(tables, 1);
      const failed = cases.find((each) => each.case.table === name && !isRunnable(each) && each.status === 'failed');
      return failed && !isRunnable(failed)
        ? this.#skip(commit, failed.reason)
        : JSON.stringify([digest, Object.values(builds).sort()]);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      return this.#skip(commit, thrown.message);
    }
  }

  async compare(
    base: string,
    next: string,
    works: readonly string[] | undefined,
    effort: number,
  ): Promise<CommitDifference[]> {
    const whole = await this.plan(base, next);
    const isWanted = (planned: Plan['cases'][number]): boolean => works?.includes(workKey(planned.case)) ?? true;
    const options = { ...whole.options, time: undefined, precision: undefined };
    const plan = {
      ...whole,
      options,
      seconds: 0,
      cases: whole.cases.filter(isWanted),
      matches: whole.matches.filter((match) => isWanted(match.next)),
    };
    const isTimed = options.gateOn?.includes('time') ?? true;
    options.rounds = (options.rounds ?? (isTimed ? Math.max(planBudget(plan).minRounds, MIN_ROUNDS) : 1)) * 2 ** effort;
    const result = await runSession({ plan, signal: this.#session.signal });
    if (!result.run.complete) throw new Interrupted();
    if (result.comparison?.newlyFailing.length) return this.#skip(next, at(failures(result), 0)) ?? [];
    this.runs.push({ base, next, result });
    const readings = listDifferences(result, options);
    const [worst] = readings.toSorted((left, right) => right.value - left.value);
    const found = worst
      ? `${readings.length > 1 ? 'up to ' : ''}${Math.exp(worst.value).toFixed(2)}x in ${worst.metric}, on ${worst.work}`
      : 'nothing to compare';
    this.#session.say(
      `${shortCommit(next)} against ${shortCommit(base)}, ${plural(options.rounds, 'round')}: ${found}.`,
    );
    return readings;
  }

  isOutOfTime(): boolean {
    const { time = Infinity } = { ...this.#request.config, ...this.#request.flags };
    return performance.now() - this.#start > 1000 * time;
  }

  /** The last comparison of two commits, with the latest verdict on every case that any comparison of them had. */
  resultOf(base: string, next: string): Result | undefined {
    const results = this.runs.filter((run) => run.base === base && run.next === next).map(({ result }) => result);
    const latest = <Item extends { id: string }>(items: Item[]): Item[] =>
      splitIntoGroups(items, ({ id }) => id).map(lastOf);
    const last = results.at(-1);
    return (
      last && {
        ...last,
        cases: latest(results.flatMap(({ cases }) => cases)),
        changes: latest(results.flatMap(({ changes }): Change[] => changes ?? [])),
      }
    );
  }
}
