import { extname, resolve } from 'node:path';
import { at, lastOf, unique } from '../../common/collections.ts';
import { InputError, Interrupted } from '../../common/errors.ts';
import { git } from '../../common/node/git.ts';
import { plural } from '../../common/units.ts';
import { CommitBench } from '../../coordinator/commit-bench.ts';
import { type FoundChange, searchCommits } from '../../coordinator/commit-search.ts';
import { claimFolder, refuseToOverwrite, saveWithReport } from '../../coordinator/output.ts';
import { STANDARD_INPUT } from '../../keys/files/bytes.ts';
import { findConfig, loadConfig } from '../../plan/config-file.ts';
import { paragraphs, titled } from '../../report/terminal/text.ts';
import { verdictsText } from '../../report/terminal/verdicts.ts';
import { toJson } from '../../results/file.ts';
import { borrowedNotes, shortCommit } from '../../results/revisions.ts';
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

const WORDS = {
  slower: { first: 'worse commit', change: 'slowdown', later: 'worse' },
  faster: { first: 'better commit', change: 'speed-up', later: 'better' },
  failing: { first: 'commit that fails', change: 'failure', later: 'failing' },
};

function describeSameEnds(isTimed: boolean, isBorrowed: boolean): string {
  const why = isTimed
    ? 'no case is worse or clearly better by more than the threshold'
    : 'the table has the same code at both';
  return isBorrowed
    ? 'The ends do not differ in the files that they have. Other files came from the working copy, and may hide a change.'
    : `The ends do not differ: ${why}.`;
}

function headline({ kind, candidates, direction }: FoundChange, same: string, remedy: string): string {
  const count = plural(candidates.length, 'commit');
  const { first, change } = WORDS[direction ?? 'slower'];
  return {
    same,
    undecided: `No case is clearly worse, but the noise could hide a change. ${remedy}`,
    step:
      candidates.length === 1
        ? `The first ${first} is:`
        : `The first ${first} is one of these ${count}, of which only the last could be judged:`,
    range: `The ${change} begins within ${count}, and was not narrowed further or confirmed. ${remedy}`,
    gradual: `The ${change} is gradual: it builds up over these ${count}, and no one of them makes most of it.`,
  }[kind];
}

function chooseRemedy(isStopped: boolean, isOutOfTime: boolean): string {
  if (isStopped) return 'The search was stopped.';
  return isOutOfTime ? 'Give more --time.' : 'Give more --rounds, or use a quieter machine.';
}

async function bisectRange(given: Arguments, terminal: Terminal): Promise<number> {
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
  if (given.flags.dryRun) return dryRun(await bench.plan(first, last), given.json, terminal);

  const found = await searchCommits(bench, { root, commits, say: (message) => say(terminal, message) });
  const plan = await bench.plan(first, last);
  const isStopped = terminal.signal.aborted;
  if (isStopped && found.candidates.length === 0) throw new Interrupted();

  const { kind, direction, good, candidates, later, skipped, failure } = found;
  const bad = candidates.at(-1) ?? last;
  if (kind === 'range' && !failure && !bench.resultOf(good, bad) && !bench.isOutOfTime())
    await bench.compare(good, bad, undefined, 0);
  const result = bench.resultOf(good, bad) ?? (failure ? bench.resultOf(first, bad) : undefined);
  if (result && flags.out !== undefined) saveWithReport(claimFolder(flags.out), result);
  const borrowed = borrowedNotes(plan.tables);
  warn(terminal, unique([...(result?.run.warnings ?? []), ...borrowed]));
  const commit = kind === 'step' && candidates.length === 1 ? bad : null;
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
        direction,
        commit,
        candidates: commit ? [] : candidates,
        lastGood: good,
        later,
        skipped: [...skipped.keys()],
        failure,
        changes: result?.changes ?? [],
      }),
    );
  } else {
    const remedy = chooseRemedy(isStopped, bench.isOutOfTime());
    const same = describeSameEnds(bench.resultOf(first, last) !== undefined, borrowed.length > 0);
    const verdicts =
      !failure && result?.changes && result.comparison ? `\n${verdictsText(result.changes, result.comparison)}` : '';
    const conclusion = paragraphs(
      titled(
        'Skipped',
        [...skipped].map(([id, why]) => `${shortCommit(id)}: ${why.split('\n').slice(0, 2).join(' ')}`),
      ),
      [headline(found, same, remedy), ...listed(candidates).map((line) => `  ${line}`)],
      failure ? [`Cause: ${failure}.`] : [],
      titled(`Later commits that are ${WORDS[direction ?? 'slower'].later} again:`, listed(later)),
    );
    terminal.out(`${verdicts}\n${conclusion}`);
  }
  if (isStopped) return EXIT.interrupted;
  return kind === 'undecided' && plan.options.strict ? EXIT.regression : EXIT.fine;
}

const { 'base-cflags': _base, 'new-cflags': _new, precision: _precision, ...SHARED } = ab.options;
const reworded = (flag: string, meaning: string): Command['options'] => ({
  [flag]: { ...valued(meaning), group: SHARED[flag]?.group },
});

export const bisect: Command = {
  name: 'bisect',
  words: ['TABLE RANGE [SUITE...]', 2, Number.POSITIVE_INFINITY],
  summary: 'Find the commit that made a table slower, faster or fail',
  options: {
    ...SHARED,
    ...reworded('time', 'start no comparison after this long: 10m'),
    ...reworded('rounds', 'the rounds of a comparison, which double where it is unclear [8 or more]'),
    ...reworded('timeout', "a case hangs after this long [30 times the first commit's slowest]"),
    ...reworded('out', 'a folder for the comparison with the last good commit [none]'),
  },
  examples: [
    ['bisect map.cpp v1..main --cflags="-I include"', 'on the gate suite'],
    ['bisect map.cpp v1..main --gate-on bytes', 'the commit that took more memory'],
  ],
  run: (given, terminal) => withSharedCheckouts(() => bisectRange(given, terminal)),
};
