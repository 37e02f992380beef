// What git knows of a table's revisions.
import { existsSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { isFile } from '../../common/node/files.ts';
import { askGit, git } from '../../common/node/git.ts';

/** Splits PATH@REVISION. Both may have an @ of their own, so a path that exists is preferred, and then one that ends like a file. */
export function splitRevision(
  reference: string,
  locate = (path: string): string => path,
): { path: string; revision?: string } {
  const splits = [...reference.matchAll(/(?<=\.[a-z]+)@/g)].map(({ index }) => ({
    path: reference.slice(0, index),
    revision: reference.slice(index + 1),
  }));
  const whole = { path: reference };
  return [whole, ...splits].find(({ path }) => isFile(locate(path))) ?? splits[0] ?? whole;
}

/** The real path of the folder that holds this path, or of the nearest above it that exists. */
export function folderAbove(path: string): string {
  return existsSync(dirname(path)) ? realpathSync(dirname(path)) : folderAbove(dirname(path));
}

/** The top folder of `repo`, or else of the repository that holds the table. */
export function findRepository(table: string, repo: string | undefined): string {
  const folder = repo ?? folderAbove(table);
  try {
    return realpathSync(git(folder, ['rev-parse', '--show-toplevel']));
  } catch (thrown) {
    if (!/not a git repository|cannot change to|work tree/.test(String(thrown))) throw thrown;
    throw new InputError(
      `${folder} is not in the working copy of a git repository, so it has no revisions. Name the repository with --repo DIR.`,
    );
  }
}

function refuseIfShallow(root: string, lacking: string): void {
  if (git(root, ['rev-parse', '--is-shallow-repository']) === 'true')
    throw new InputError(
      `${root} is a shallow clone, and lacks ${lacking}. Run "git fetch --unshallow --tags" there, or in GitHub Actions check out with "fetch-depth: 0".`,
    );
}

/** The full id of a revision's commit. */
export function resolveCommit(root: string, revision: string): string {
  const revParse = (name: string): string | undefined =>
    askGit(root, ['rev-parse', '--verify', '--quiet', '--end-of-options', name]);
  // In two steps, because a revision such as ":/text" would take the suffix for part of its text.
  const object = revParse(revision);
  const commit = object && revParse(`${object}^{commit}`);
  if (commit && /^\w+$/.test(commit)) return commit;
  refuseIfShallow(root, `the revision "${revision}"`);
  throw new InputError(
    `The repository ${root} has no revision "${revision}". Give a branch, tag or commit that "git log" takes, or fetch it first.`,
  );
}

/** One line of descent that ends at `last`, through first parents where it can. It starts at `first` or, if that is no ancestor, where the two parted. */
export function commitsBetween(root: string, first: string, last: string): string[] {
  const start = askGit(root, ['merge-base', first, last]);
  if (start !== first) refuseIfShallow(root, 'commits between the two revisions');
  if (start === undefined)
    throw new InputError('The two revisions have no history in common. Compare them with "hashbench ab".');
  const lines = git(root, ['rev-list', '--ancestry-path', '--parents', `${start}..${last}`]).split('\n');
  const parents = new Map(lines.map((line) => line.split(' ')).map(([commit, ...own]) => [commit, own]));
  const commits = [last];
  for (let commit = last; commit !== start; commits.push(commit))
    commit = parents.get(commit)?.find((parent) => parent === start || parents.has(parent)) ?? start;
  return commits.reverse();
}
