// The search of `bisect`: it sees how the ends of a range differ, and finds the first commit of that change.

import { type Bench, type BisectionResult, bisection, findChange, reversed } from '../analysis/gate/bisection.ts';
import { isAnyCompared } from '../analysis/gate/outcome.ts';
import { at, lastOf } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { askGit, git } from '../common/node/git.ts';
import { shortCommit } from '../results/revisions.ts';
import { commitsBetween } from '../tables/revisions/repository.ts';
import type { CommitBench } from './commit-bench.ts';
import { brokenCases, FailureBench } from './failure-bench.ts';

export interface FoundChange extends BisectionResult {
  /** Null where the ends were not found to differ. */
  direction: 'slower' | 'faster' | 'failing' | null;
  /** The commits that could not be judged, each with why. */
  skipped: Map<string, string>;
  /** How the last of the candidates fails. */
  failure?: string | null;
}

interface Range {
  root: string;
  commits: readonly string[];
  say(message: string): void;
}

/** Where a merge is to blame, the search goes on in the branch that it brought in. */
async function throughMerges(bench: Bench, root: string, found: BisectionResult): Promise<BisectionResult> {
  if (found.kind !== 'step' || found.candidates.length > 1) return found;
  for (const parent of git(root, ['rev-parse', `${found.candidates[0]}^@`]).split('\n')) {
    if (parent === found.good || askGit(root, ['merge-base', found.good, parent]) === undefined) continue;
    const branch = commitsBetween(root, found.good, parent);
    if (!(await bench.identifyCode(at(branch, 0))) || !(await bench.identifyCode(parent))) continue;
    const inner = await bisection(bench, branch);
    if (inner.kind === 'step') return throughMerges(bench, root, { ...inner, later: [...inner.later, ...found.later] });
  }
  return found;
}

async function findFailure(bench: CommitBench, { root, commits, say }: Range): Promise<FoundChange> {
  const first = at(commits, 0);
  const last = lastOf(commits);
  const result = bench.runs.findLast((run) => run.next === last && brokenCases(run.result).length > 0)?.result;
  const failing = new FailureBench(bench, { first, last, result }, say);
  bench.skipped.delete(last);
  const found = await throughMerges(failing, root, await bisection(failing, commits));
  const failure = await failing.whyFails(found.candidates.at(-1) ?? last);
  return { ...found, direction: 'failing', skipped: bench.skipped, failure };
}

/** The first commit must run, and the last must build. A failure comes before a slowdown, and that before a lost case and a speed-up. */
export async function searchCommits(bench: CommitBench, range: Range): Promise<FoundChange> {
  const { root, commits } = range;
  const first = at(commits, 0);
  const last = lastOf(commits);
  const { skipped } = bench;
  function refuseIfFirstFails(): void {
    if (skipped.has(first))
      throw new InputError(`The first commit must run, and ${shortCommit(first)} does not: ${skipped.get(first)}`);
  }
  await bench.loadFirst();
  refuseIfFirstFails();
  await bench.plan(first, last);
  const end = await bench.build(last);
  if (end?.loadFailure) return findFailure(bench, range);
  if (end?.code !== (await bench.identifyCode(first))) await bench.tryFirst();
  refuseIfFirstFails();

  const { direction, ...found } = await findChange(bench, commits);
  const ends = bench.resultOf(first, last);
  const isLost = direction !== 'slower' && ends !== undefined && brokenCases(ends).length > 0;
  if (skipped.has(last) || isLost) return findFailure(bench, range);
  if (ends?.run.complete && ends.changes && ends.comparison) {
    const { changes, comparison } = ends;
    if (!isAnyCompared({ changes, comparison }))
      throw new InputError(`Nothing could be compared: ${changes[0]?.reason}.`);
  }
  const oriented = direction === 'faster' ? reversed(bench) : bench;
  return { ...(await throughMerges(oriented, root, found)), direction, skipped };
}
