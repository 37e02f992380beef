// Compares the commits of one table for `bisect`. Each comparison is a short run of `ab`.

import type { Bench, CommitDifference } from '../analysis/gate/bisection.ts';
import { findThreshold } from '../analysis/gate/rules.ts';
import { isDecided } from '../analysis/statistics/verdict.ts';
import { at, lastOf, splitIntoGroups } from '../common/collections.ts';
import { InputError, Interrupted } from '../common/errors.ts';
import { clamp, plural } from '../common/units.ts';
import { PROFILES } from '../config/profiles.ts';
import { isRunnable, type Plan, type PlanRequest } from '../plan/plan.ts';
import { markSameCode } from '../plan/same-code.ts';
import { failures, isMeasured, workKey } from '../results/cases.ts';
import type { Change } from '../results/gate-schema.ts';
import { listNewFailures } from '../results/pairs.ts';
import { shortCommit } from '../results/revisions.ts';
import type { Result } from '../results/schema.ts';
import { planBudget } from './scheduler/budget.ts';
import { prepare, runSession, type Session } from './session.ts';

/** With fewer, an interval reaches to the one most disturbed round. */
const MIN_ROUNDS = 8;
/**
 * A table hangs when a case takes this many times as long as the first commit's slowest. Counting a small case needs the
 * minimum. Of the time that planning a pair takes, loading one table is at most `loadingShare`.
 */
const HANG = { times: 30, minSeconds: 6, loadingShare: 1 / 4 };

type Works = readonly string[] | undefined;

function narrowPlan(whole: Plan, isWanted: (work: string) => boolean): Plan {
  return {
    ...whole,
    options: { ...whole.options, time: undefined, precision: undefined },
    seconds: 0,
    cases: whole.cases.filter((planned) => isWanted(workKey(planned.case))),
    matches: whole.matches.filter(({ next }) => isWanted(workKey(next.case))),
  };
}

function roundsToCompare(plan: Plan): number {
  const { rounds, gateOn } = plan.options;
  const isTimed = gateOn?.includes('time') ?? true;
  return rounds ?? (isTimed ? Math.max(planBudget(plan).minRounds, MIN_ROUNDS) : 1);
}

/** A reading for each case and gated metric that could be compared. */
function listDifferences({ cases, changes = [], comparison }: Result, options: Plan['options']): CommitDifference[] {
  return changes.flatMap((change) => {
    const item = cases.find(({ id }) => id === change.id);
    return change.metrics.flatMap(({ metric, verdict, ratio, low, high }) => {
      if (!item || ratio === null || !comparison?.gateOn.includes(metric)) return [];
      const value = Math.log(ratio);
      const own = Math.log1p(findThreshold(options, change.id, metric));
      // A time lacks an interval when its rounds are too few, and a count when it is exact.
      const min = metric === 'time' ? 0 : ratio;
      const max = metric === 'time' ? Number.POSITIVE_INFINITY : ratio;
      // A count's verdict stands, since the gate allows a weighed count more than the threshold, and a leak less.
      const ofCount = isDecided({ verdict }) ? Math.min(own, Math.abs(value) / 2) : Math.max(own, Math.abs(value));
      const threshold = metric === 'time' ? own : ofCount;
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
  readonly #session: Listening;
  readonly #request: Search;
  #timeout: number | undefined;
  /** The works that fail even at the first commit. */
  #failingWorks: string[] = [];

  constructor(request: Search, session: Listening) {
    this.#request = request;
    this.#session = session;
  }

  plan(base: string, next: string): Promise<Plan> {
    const { table } = this.#request;
    const flags = { ...this.#request.flags, ...(this.#timeout && { timeout: this.#timeout }) };
    const plan =
      this.#plans.get(base + next) ??
      prepare({ ...this.#request, flags, pair: [`${table}@${base}`, `${table}@${next}`] }, this.#session.signal);
    this.#plans.set(base + next, plan);
    return plan;
  }

  skip(commit: string, why: string): undefined {
    if (!this.skipped.has(commit)) this.#session.say(`${shortCommit(commit)} does not build or run.`);
    this.skipped.set(commit, why);
  }

  /** A commit's code, and why it cannot be loaded, if so. Gives nothing for a commit that does not build. */
  async build(commit: string): Promise<{ code: string; loadFailure?: string } | undefined> {
    try {
      const { tables, cases } = await this.plan(this.#request.first, commit);
      const { name, digest, codeDigests } = at(tables, 1);
      const failed = cases.find((each) => each.case.table === name && !isRunnable(each) && each.status === 'failed');
      const code = codeDigests ? Object.values(codeDigests).sort().join() : String(digest);
      return { code, loadFailure: failed && !isRunnable(failed) ? failed.reason : undefined };
    } catch (thrown) {
      if (thrown instanceof Interrupted && this.#session.signal.aborted) return undefined;
      if (!(thrown instanceof InputError)) throw thrown;
      return this.skip(commit, thrown.message);
    }
  }

  async identifyCode(commit: string): Promise<string | undefined> {
    const built = await this.build(commit);
    return built?.loadFailure ? this.skip(commit, built.loadFailure) : built?.code;
  }

  /** Runs two commits on these works, or on all, until the second fails. Gives nothing if it was stopped before it began. */
  async run(base: string, next: string, works: Works, rounds: (plan: Plan) => number): Promise<Result | undefined> {
    const { signal } = this.#session;
    const failure = new AbortController();
    try {
      if (signal.aborted) return undefined;
      const plan = narrowPlan(
        await this.plan(base, next),
        (work) => works?.includes(work) ?? !this.#failingWorks.includes(work),
      );
      Object.assign(plan.options, { rounds: rounds(plan), timeout: this.#timeout });
      const result = await runSession({
        plan,
        signal: AbortSignal.any([signal, failure.signal]),
        onProgress(_, soFar) {
          if (base !== next && plan.pair && listNewFailures(soFar(), plan.pair).length > 0) failure.abort();
        },
      });
      this.runs.push({ base, next, result });
      return result;
    } catch (thrown) {
      if (thrown instanceof Interrupted && signal.aborted) return undefined;
      throw thrown;
    }
  }

  /** From now on a table hangs once it takes many times these seconds, unless the user has set a timeout. */
  #setTimeout({ profile }: Plan, seconds: number): void {
    const { timeout } = { ...this.#request.config, ...this.#request.flags };
    const own = clamp(Math.ceil(HANG.times * seconds), HANG.minSeconds, PROFILES[profile].timeoutSeconds);
    this.#timeout = timeout ?? own;
  }

  /** Builds the first commit, which shows how long another may take to load. */
  async loadFirst(): Promise<void> {
    const { first } = this.#request;
    const plan = await this.plan(first, first);
    await this.identifyCode(first);
    this.#setTimeout(plan, HANG.loadingShare * plan.seconds);
  }

  /** Runs the first commit alone, which shows what it cannot do, and how long a case may take. */
  async tryFirst(): Promise<void> {
    const { first } = this.#request;
    const plan = await this.plan(first, first);
    await markSameCode(plan);
    this.#timeout = plan.options.timeout;
    const result = await this.run(first, first, undefined, () => 1);
    if (!result?.run.complete) throw new Interrupted();
    const timed = result.cases.filter(isMeasured);
    const [failure] = failures(result);
    if (timed.length === 0 && failure) this.skip(first, failure);
    this.#failingWorks = result.cases.flatMap((item) => (item.status === 'failed' ? workKey(item) : []));
    this.#setTimeout(plan, Math.max(0, ...timed.map(({ roundSeconds = 0 }) => roundSeconds)));
  }

  async compare(base: string, next: string, works: Works, effort: number): Promise<CommitDifference[]> {
    const result = await this.run(base, next, works, (plan) => roundsToCompare(plan) * 2 ** effort);
    if (!result) return [];
    if (result.comparison?.newlyFailing.length) return this.skip(next, at(failures(result), 0)) ?? [];
    const readings = listDifferences(result, (await this.plan(base, next)).options);
    const [largest] = readings.toSorted((left, right) => Math.abs(right.value) - Math.abs(left.value));
    const found = largest
      ? `${readings.length > 1 ? 'at most ' : ''}${Math.exp(largest.value).toFixed(2)}x in ${largest.metric}, on ${largest.work}`
      : 'nothing to compare';
    const rounds = Math.max(0, ...result.cases.map((item) => item.rounds.length));
    this.#session.say(`${shortCommit(next)} against ${shortCommit(base)}, ${plural(rounds, 'round')}: ${found}.`);
    return readings;
  }

  /** A search that is stopped ends as one whose time is up, with what it knows. */
  isOutOfTime(): boolean {
    const { time = Infinity } = { ...this.#request.config, ...this.#request.flags };
    return this.#session.signal.aborted || performance.now() - this.#start > 1000 * time;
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
