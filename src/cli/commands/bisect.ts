import { extname, resolve } from 'node:path';
import { type BisectionResult, bisection } from '../../analysis/gate/bisection.ts';
import { isAnyCompared } from '../../analysis/gate/outcome.ts';
import { at, lastOf, unique } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { askGit, git } from '../../common/node/git.ts';
import { plural } from '../../common/units.ts';
import { CommitBench } from '../../coordinator/commit-bench.ts';
import { claimFolder, refuseToOverwrite, saveWithReport } from '../../coordinator/output.ts';
import { STANDARD_INPUT } from '../../keys/files/bytes.ts';
import { findConfig, loadConfig } from '../../plan/config-file.ts';
import { paragraphs, titled } from '../../report/terminal/text.ts';
import { verdictsText } from '../../report/terminal/verdicts.ts';
import { failures } from '../../results/cases.ts';
import { toJson } from '../../results/file.ts';
import { shortCommit } from '../../results/revisions.ts';
import { withSharedCheckouts } from '../../tables/revisions/checkout.ts';
import { commitsBetween, findRepository, resolveCommit, splitRevision } from '../../tables/revisions/repository.ts';
import { type Arguments, type Command, EXIT, say, type Terminal, valued, warn } from '../command.ts';
import { forPair } from '../resume.ts';
import { dryRun } from '../run-plan.ts';
import { ab } from './ab.ts';

const MAX_LISTED = 10;

function commitsIn(root: string, range: string): string[] {
  const [, good, bad] = /^(.*?[^.])\.\.(?!\.)(.*)$/s.exec(range) ?? [];
  if (!good) throw new InputError(`"${range}" is not a range. Give the good revision and the bad one, as in v1..main.`);
  const commits = commitsBetween(root, resolveCommit(root, good), resolveCommit(root, bad || 'HEAD'));
  if (commits.length < 2) throw new InputError(`The range ${range} has no commits. Give the older revision first.`);
  return commits;
}

/** Where a merge is to blame, the search goes on in the branch that it brought in. */
async function throughMerges(bench: CommitBench, root: string, found: BisectionResult): Promise<BisectionResult> {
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

function headline({ kind, candidates }: BisectionResult, isTimed: boolean, isOutOfTime: boolean): string {
  const count = plural(candidates.length, 'commit');
  const remedy = isOutOfTime ? 'Give more --time.' : 'Give more --rounds, or use a quieter machine.';
  return {
    same: isTimed
      ? 'The ends do not differ: no case is worse by more than the threshold.'
      : 'The ends do not differ: the table has the same code at both. If a build makes its files, give --setup.',
    undecided: `No case is clearly worse, but the noise could hide a change. ${remedy}`,
    step:
      candidates.length === 1
        ? 'The first worse commit is:'
        : `The first worse commit is one of these ${count}, of which only the last builds and runs:`,
    range: `The change is within ${count}, and was not narrowed further or confirmed. ${remedy}`,
    gradual: `The slowdown is gradual: it builds up over these ${count}, and no one of them makes most of it.`,
  }[kind];
}

async function searchCommits(given: Arguments, terminal: Terminal): Promise<number> {
  const [path = '', range = '', ...suites] = given.words;
  const flags = { explain: false, ...given.settings };
  const config = forPair(await loadConfig(findConfig(given.flags.config)));
  if (splitRevision(path).revision !== undefined || !extname(path))
    throw new InputError(`Cannot bisect ${path}. Give the path of your table's file, with no @, and then the range.`);
  if ([...(flags.keys ?? []), ...(flags.trace ?? [])].includes(STANDARD_INPUT))
    throw new InputError(
      'bisect reads its keys for every comparison, so they cannot come from standard input. Save them in a file.',
    );
  const table = resolve(path);
  const root = findRepository(table, flags.repo ?? config.repo);
  const commits = commitsIn(root, range);
  const first = at(commits, 0);
  const last = lastOf(commits);
  const bench = new CommitBench(
    { suites, flags, config, table, first },
    { signal: terminal.signal, say: (message) => say(terminal, message) },
  );
  if (!given.flags.dryRun) refuseToOverwrite(flags.out, flags.overwrite);
  say(terminal, `${plural(commits.length - 1, 'commit')} from ${shortCommit(first)} to ${shortCommit(last)}.`);
  const plan = await bench.plan(first, last);
  if (given.flags.dryRun) return dryRun(plan, given.json, terminal);

  const refuseBrokenEnds = (): void => {
    const end = [first, last].find((commit) => bench.skipped.has(commit));
    if (end)
      throw new InputError(
        `Both ends of the range must run, and ${shortCommit(end)} does not: ${bench.skipped.get(end)}`,
      );
  };
  for (const end of [first, last]) await bench.identifyCode(end);
  refuseBrokenEnds();
  const found = await throughMerges(bench, root, await bisection(bench, commits));
  refuseBrokenEnds();
  const ends = bench.resultOf(first, last);
  if (ends?.changes && ends.comparison && !isAnyCompared({ changes: ends.changes, comparison: ends.comparison }))
    throw new InputError(`Nothing could be compared: ${ends.changes[0]?.reason ?? failures(ends)[0]}.`);

  const { kind, good, candidates, later } = found;
  const bad = candidates.at(-1) ?? last;
  if (kind === 'range' && !bench.resultOf(good, bad) && !bench.isOutOfTime())
    await bench.compare(good, bad, undefined, 0);
  const result = bench.resultOf(good, bad);
  if (result && flags.out !== undefined) saveWithReport(claimFolder(flags.out), result);
  warn(terminal, unique(result?.run.warnings ?? []));
  const commit = kind === 'step' && candidates.length === 1 ? bad : null;
  const skipped = [...bench.skipped.keys()];
  const describeCommit = (id: string): string =>
    `${shortCommit(id)} ${git(root, ['log', '-1', '--no-show-signature', '--format=%s', id, '--'])}`;
  const listed = (ids: readonly string[]): string[] =>
    ids.length > MAX_LISTED
      ? [describeCommit(at(ids, 0)), '...', describeCommit(lastOf(ids))]
      : ids.map(describeCommit);
  if (given.json) {
    terminal.out(
      toJson({
        outcome: kind,
        commit,
        candidates: commit ? [] : candidates,
        lastGood: good,
        later,
        skipped,
        changes: result?.changes ?? [],
      }),
    );
  } else {
    const verdicts = result?.changes && result.comparison ? `\n${verdictsText(result.changes, result.comparison)}` : '';
    const conclusion = paragraphs(
      titled(
        'Skipped',
        [...bench.skipped].map(([id, why]) => `${shortCommit(id)}: ${why.split('\n').slice(0, 2).join(' ')}`),
      ),
      [headline(found, ends !== undefined, bench.isOutOfTime()), ...listed(candidates).map((line) => `  ${line}`)],
      titled('Later commits that are worse again:', listed(later)),
    );
    terminal.out(`${verdicts}\n${conclusion}`);
  }
  return kind === 'undecided' && plan.options.strict ? EXIT.regression : EXIT.fine;
}

const { 'base-cflags': _base, 'new-cflags': _new, precision: _precision, ...SHARED } = ab.options;
const reworded = (flag: string, meaning: string): Command['options'] => ({
  [flag]: { ...valued(meaning), group: SHARED[flag]?.group },
});

export const bisect: Command = {
  name: 'bisect',
  words: ['TABLE RANGE [SUITE...]', 2, Number.POSITIVE_INFINITY],
  summary: 'Find the first commit that made a table worse',
  options: {
    ...SHARED,
    ...reworded('time', 'start no comparison after this long: 10m'),
    ...reworded('rounds', 'the rounds of a comparison, which double where it is unclear [8 or more]'),
    ...reworded('out', 'a folder for the comparison with the last good commit [none]'),
  },
  examples: [
    ['bisect map.cpp v1..main --cflags="-I include"', 'on the gate suite'],
    ['bisect map.cpp v1..main --gate-on bytes', 'the commit that took more memory'],
  ],
  run: (given, terminal) => withSharedCheckouts(() => searchCommits(given, terminal)),
};
