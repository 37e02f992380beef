// Lets `bisect` search for the commit at which a table began to fail, as if failing were a large and exact slowdown.

import type { Bench, CommitDifference } from '../analysis/gate/bisection.ts';
import { unique } from '../common/collections.ts';
import { workKey } from '../results/cases.ts';
import { shortCommit } from '../results/revisions.ts';
import type { CaseResult, Result } from '../results/schema.ts';
import type { CommitBench } from './commit-bench.ts';

/** The new table's cases that failed, or that it can no longer run. */
export function brokenCases({ cases, comparison }: Result): Exclude<CaseResult, { status: 'ok' }>[] {
  const ids = [...(comparison?.newlyFailing ?? []), ...(comparison?.lost ?? []).map(({ id }) => id)];
  return cases.flatMap((item) => (item.status !== 'ok' && ids.includes(item.id) ? item : []));
}

interface Failure {
  first: string;
  last: string;
  /** The run in which the last commit failed, unless it could not even be loaded. */
  result?: Result;
}

export class FailureBench implements Bench {
  readonly #bench: CommitBench;
  readonly #failure: Failure;
  readonly #say: (message: string) => void;
  /** By code, why it fails, or null if it runs. */
  readonly #reasons = new Map<string, string | null>();

  constructor(bench: CommitBench, failure: Failure, say: (message: string) => void) {
    this.#bench = bench;
    this.#failure = failure;
    this.#say = say;
  }

  /** A commit that cannot be loaded is skipped, unless that is the failure which is looked for. */
  async identifyCode(commit: string): Promise<string | undefined> {
    return this.#failure.result ? this.#bench.identifyCode(commit) : (await this.#bench.build(commit))?.code;
  }

  /** Runs the cases that failed, for twice the rounds that the failure took to show. */
  async #tryCommit(commit: string, failed: Result): Promise<string | null | undefined> {
    const { first, last } = this.#failure;
    const works = unique(brokenCases(failed).map((item) => workKey(item)));
    const rounds = 2 * Math.max(1, ...failed.cases.map((item) => item.rounds.length));
    const result = commit === last ? failed : await this.#bench.run(first, commit, works, () => rounds);
    const [broken] = result ? brokenCases(result) : [];
    if (broken) return `in ${workKey(broken)}, ${broken.reason}`;
    return result?.run.complete ? null : undefined;
  }

  /** Null if the commit runs, and undefined if that could not be found out. */
  async whyFails(commit: string): Promise<string | null | undefined> {
    const { first, result } = this.#failure;
    const built = await this.#bench.build(commit);
    if (!built) return undefined;
    if (built.code === (await this.#bench.build(first))?.code) return null;
    if (this.#reasons.has(built.code)) return this.#reasons.get(built.code);
    const reason = result ? await this.#tryCommit(commit, result) : (built.loadFailure ?? null);
    if (reason === undefined) return undefined;
    this.#say(`${shortCommit(commit)} ${reason ? `fails: ${reason}` : 'runs'}.`);
    this.#reasons.set(built.code, reason);
    return reason;
  }

  async compare(base: string, next: string): Promise<CommitDifference[]> {
    const before = await this.whyFails(base);
    const after = await this.whyFails(next);
    if (before === undefined || after === undefined) return [];
    const value = Number(after !== null) - Number(before !== null);
    return [{ work: 'any', metric: 'time', value, low: value, high: value, threshold: 1 / 2 }];
  }

  isOutOfTime(): boolean {
    return this.#bench.isOutOfTime();
  }
}
