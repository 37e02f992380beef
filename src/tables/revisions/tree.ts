// Writes a commit's files, and those of its submodules, into a folder.
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { askGit, git } from '../../common/node/git.ts';

export interface Tree {
  /** Git's own folder for the repository, and where the files belong in the working copy. */
  gitFolder: string;
  root: string;
  commit: string;
}

export interface Destination {
  /** A folder for git's temporary files. */
  folder: string;
  toMirrorPath(path: string): string;
}

/** Both have paths of the working copy. */
export interface WrittenTree {
  links: string[];
  /** The submodules whose commits this clone does not have. */
  absent: string[];
}

export const gitFolderOf = (root: string): string => git(root, ['rev-parse', '--absolute-git-dir']);

/** Git keeps a submodule's repository under "modules", even after the submodule has been moved or removed. */
function keptModules(folder: string): string[] {
  if (existsSync(join(folder, 'HEAD'))) return [folder];
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries.flatMap((entry) => (entry.isDirectory() ? keptModules(join(folder, entry.name)) : []));
}

/** Git's folder for a repository that has this commit of the submodule at `root`. */
function findSubmodule(parent: Tree, root: string, commit: string): string | undefined {
  const own = existsSync(join(root, '.git')) ? [gitFolderOf(root)] : [];
  const found = [...own, ...keptModules(join(parent.gitFolder, 'modules'))].find(
    (folder) => askGit(folder, ['--git-dir=.', '--work-tree=.', 'cat-file', '-e', commit]) !== undefined,
  );
  if (found || own.length === 0) return found;
  const isShallow = git(root, ['rev-parse', '--is-shallow-repository']) === 'true';
  throw new InputError(
    `The submodule ${root} lacks the commit ${commit}. Run "git fetch${isShallow ? ' --unshallow' : ''}" in it.`,
  );
}

/**
 * Goes through an index of its own, because "git archive" leaves out what is marked export-ignore. The destination is git's
 * working tree meanwhile, so that the commit's own .gitattributes decide on filters and line endings.
 */
export function writeTree(tree: Tree, destination: Destination): WrittenTree {
  const { gitFolder, root, commit } = tree;
  const place = destination.toMirrorPath(root);
  const index = join(destination.folder, `${commit}.index`);
  const whole = ['-c', 'core.sparseCheckout=false', '-c', 'submodule.recurse=false'];
  const run = (...words: string[]): string =>
    git(place, [`--git-dir=${gitFolder}`, `--work-tree=${place}`, ...whole, ...words], { index });
  mkdirSync(place, { recursive: true });
  run('read-tree', commit);
  run('checkout-index', '--all');
  const written: WrittenTree = { links: [], absent: [] };
  for (const entry of run('ls-tree', '-r', '-z', commit).split('\0')) {
    const [, mode, id, path] = /^(120000|160000) \w+ (\w+)\t(.*)/s.exec(entry) ?? [];
    if (!id || !path) continue;
    const own = join(root, path);
    const submodule = mode === '160000' && findSubmodule(tree, own, id);
    if (submodule) {
      const inner = writeTree({ gitFolder: submodule, root: own, commit: id }, destination);
      written.links.push(...inner.links);
      written.absent.push(...inner.absent);
    } else written[mode === '160000' ? 'absent' : 'links'].push(own);
  }
  return written;
}
