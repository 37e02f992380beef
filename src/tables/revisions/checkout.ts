// A repository's files at a revision, in a folder of the cache that lasts as long as this process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { dirname, join, parse, relative, resolve } from 'node:path';
import { InputError, Interrupted } from '../../common/errors.ts';
import { askGit, git, outsideGit } from '../../common/node/git.ts';
import { cachePath, draftFolder, sha256Hex } from '../cache.ts';
import { borrow, isBorrowed, isWithin } from './borrow.ts';

export interface CheckoutRequest {
  root: string;
  commit: string;
  /** The table's path in the working copy, and the files that it is known to load there. */
  table: string;
  imports: readonly string[];
  setup?: string;
  /** Stops the setup. */
  signal?: AbortSignal;
}

interface Checkout {
  folder: string;
  root: string;
  toMirrorPath(path: string): string;
  /** Each path of a flag that was moved here, with how it was written. */
  moved: Map<string, string>;
}

const checkouts: Checkout[] = [];

const listFromGit = (root: string, words: string[]): string[] => git(root, words).split('\0').filter(Boolean);

/** Goes through an index of its own, because "git archive" leaves out what is marked export-ignore. */
function writeFiles(checkout: Checkout, root: string, commit: string): void {
  const { folder, toMirrorPath } = checkout;
  const index = join(folder, `${commit}.index`);
  const whole = ['-c', 'core.sparseCheckout=false', '-c', 'submodule.recurse=false'];
  mkdirSync(toMirrorPath(root), { recursive: true });
  git(root, [...whole, 'read-tree', commit], { index });
  git(root, [...whole, 'checkout-index', '--all', `--prefix=${toMirrorPath(root)}/`], { index });
  for (const entry of listFromGit(root, ['ls-tree', '-r', '-z', commit])) {
    const [, own, path] = /^160000 commit (\w+)\t(.*)/s.exec(entry) ?? [];
    if (!own || !path || !existsSync(join(root, path, '.git'))) continue;
    if (askGit(join(root, path), ['cat-file', '-e', own]) === undefined)
      throw new InputError(`The submodule ${path} lacks the commit ${own}. Run "git fetch" in it.`);
    writeFiles(checkout, join(root, path), own);
  }
}

/** The user's own command, and so the one thing that goes through a shell. */
async function runSetup({ folder, root, toMirrorPath }: Checkout, setup: string, commit: string): Promise<void> {
  const log = join(folder, 'setup.log');
  const output = openSync(log, 'w');
  // The cache may lie inside a repository, which a git command in the setup must not find.
  const env = { ...outsideGit(), GIT_CEILING_DIRECTORIES: folder };
  const child = spawn(setup, { shell: true, cwd: toMirrorPath(root), env, stdio: ['ignore', output, output] });
  const [code, signal] = await once(child, 'exit').finally(() => closeSync(output));
  if (signal === 'SIGINT' || signal === 'SIGTERM' || code === 130) throw new Interrupted();
  const ending = readFileSync(log, 'utf8').trimEnd().split('\n').slice(-12).join('\n');
  if (code !== 0)
    throw new InputError(
      `--setup failed at ${commit.slice(0, 12)}, with ${signal ?? `exit code ${code}`}. It runs in the top folder of a copy of that revision.\n${ending}`.trim(),
    );
}

/** The table's path at the revision, and whether the revision lacks that file, so that it is the working copy's. */
type Placed = { path: string; isBorrowed: boolean };

/** Only within one command, since what a checkout took from the working copy goes out of date. */
let shared: Map<string, Promise<Placed>> | undefined;

/** During `work`, a revision is written and set up once, however often it is planned. */
export async function withSharedCheckouts<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
  shared = new Map();
  return work().finally(() => {
    shared = undefined;
  });
}

export function checkOut(wanted: CheckoutRequest): Promise<Placed> {
  const placed = shared?.get(wanted.commit) ?? writeCheckout(wanted);
  shared?.set(wanted.commit, placed);
  return placed;
}

async function writeCheckout({ root, commit, imports, setup, ...wanted }: CheckoutRequest): Promise<Placed> {
  const folder = realpathSync(draftFolder(cachePath(sha256Hex(commit), 'modules')));
  const toMirrorPath = (path: string): string => join(folder, path.replace(/^(\w):/, '$1'));
  const checkout = { folder, root, toMirrorPath, moved: new Map() };
  if (checkouts.push(checkout) === 1) process.on('exit', removeCheckouts);
  const table = realPath(wanted.table);
  writeFiles(checkout, root, commit);

  const paths = (words: string[]): string[] => listFromGit(root, words).map((path) => resolve(root, path));
  const ignored = new Set(paths(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']));
  const since = (filter: string): Set<string> =>
    new Set(paths(['diff-index', '--cached', '-z', '-M', '--name-only', `--diff-filter=${filter}`, commit]));
  // The revision has these under another name, so today's would be measured in place of its own.
  const renamed = since('R');
  const isLeftOut = (path: string): boolean => path === dirname(folder) || renamed.has(path);
  const mirror = { root, toMirrorPath, ignored, needed: [table, ...imports], isLeftOut, mayLink: true };
  if (setup !== undefined) {
    // A build takes in whole folders, so it must see neither today's products nor sources that were added to them later.
    const later = new Set(
      [...since('A')].filter(
        (path) => path !== table && dirname(path) !== root && existsSync(toMirrorPath(dirname(path))),
      ),
    );
    borrow(
      { ...mirror, mayLink: false, isLeftOut: (path) => isLeftOut(path) || ignored.has(path) || later.has(path) },
      parse(root).root,
    );
    await runSetup(checkout, setup, commit);
  }
  borrow(mirror, parse(root).root);
  if (existsSync(toMirrorPath(table)))
    return { path: toMirrorPath(table), isBorrowed: isBorrowed(toMirrorPath(table)) };
  throw new InputError(
    renamed.has(table)
      ? `${relative(root, table)} had another name at ${commit.slice(0, 12)}. Give that name, or an adapter that works with both.`
      : `There is no such file as ${table}, at ${commit.slice(0, 12)} or in the working copy. Check the path.`,
  );
}

/** Resolves the links in as much of a path as exists. */
function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), parse(path).base);
}

export function removeCheckouts(): void {
  process.off('exit', removeCheckouts);
  for (const { folder } of checkouts.splice(0)) rmSync(folder, { recursive: true, force: true });
}

const PATH_IN_FLAG = /^(-[IL](?:\w+=)?|-i(?:system|quote|dirafter|nclude|macros)|@|[\w=-]+=|)([^-].*)$/;

/** The compiler's flags for this source. If it is at a revision, the paths that lie inside the repository lead there too. */
export function relocateFlags(source: string, flags: readonly string[]): string[] {
  const checkout = checkouts.find(({ folder }) => isWithin(folder, source));
  return flags.map((flag) => {
    const [, option, written] = PATH_IN_FLAG.exec(flag) ?? [];
    if (!checkout || !written) return flag;
    const path = realPath(resolve(written));
    const place = checkout.toMirrorPath(path);
    const isMoved =
      !isWithin(checkout.folder, path) && (isWithin(checkout.root, path) || isWithin(path, checkout.root));
    if (!isMoved || !existsSync(place)) return flag;
    checkout.moved.set(place, written);
    return `${option}${place}`;
  });
}

/** A text with the paths of revisions as the user wrote them. The same code then has one digest at any revision. */
export function asWritten(text: string): string {
  const places = checkouts
    .flatMap(({ moved, folder }) => [...moved, [folder, ''] as const])
    .sort(([left], [right]) => right.length - left.length);
  return places.reduce((rest, [place, written]) => rest.replaceAll(place, () => written), text);
}
