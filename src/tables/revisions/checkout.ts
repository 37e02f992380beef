// A repository's files at a revision, in a folder of the cache that lasts as long as this process.
import { existsSync, lstatSync, readlinkSync, realpathSync, rmSync, symlinkSync, unlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, relative, resolve } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { git } from '../../common/node/git.ts';
import { cachePath, draftFolder, sha256Hex } from '../cache.ts';
import { borrow, isBorrowed, isWithin } from './borrow.ts';
import { runSetup } from './setup.ts';
import { gitFolderOf, writeTree } from './tree.ts';

/** As many links as Linux follows in one path. */
const MAX_HOPS = 40;
const PATH_IN_FLAG = /^(-[IL](?:\w+=)?|-i(?:system|quote|dirafter|nclude|macros)|@|[\w=-]+=|)([^-].*)$/;
/** In a shell command, a path that starts with "../". */
const PATH_ABOVE = /(?<![\w./])\.\.\/[^\s'"`;&|<>()$*]+/g;

export interface CheckoutRequest {
  root: string;
  commit: string;
  /** The table's path in the working copy, and the files that it is known to load there. */
  table: string;
  imports: readonly string[];
  setup?: string;
  /** The compiler's flags, whose paths may name what the setup makes. */
  flags?: readonly string[];
  /** Stops the setup. */
  signal?: AbortSignal;
}

export interface Checkout {
  folder: string;
  root: string;
  toMirrorPath(path: string): string;
  /** What the mirror has its own copy of, besides the repository. */
  writable: readonly string[];
  /** Each path of a flag that was moved here, with how it was written. */
  moved: Map<string, string>;
}

const checkouts: Checkout[] = [];

const listFromGit = (root: string, words: string[]): string[] => git(root, words).split('\0').filter(Boolean);

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Where a path leads, even if its end does not exist yet. */
function followLinks(path: string, hops = MAX_HOPS): string {
  if (existsSync(path)) return realpathSync.native(path);
  const place = join(followLinks(dirname(path), hops), basename(path));
  return hops > 0 && isLink(place) ? followLinks(resolve(dirname(place), readlinkSync(place)), hops - 1) : place;
}

/** A link of the revision's that leads into the working copy, or to a folder above it, is made to lead to the same place in the mirror. */
function redirectLinks({ folder, root, toMirrorPath }: Checkout, links: readonly string[]): void {
  for (const link of links.map(toMirrorPath).filter(isLink)) {
    const real = followLinks(link);
    if (isWithin(folder, real) || !(isWithin(root, real) || isWithin(real, root))) continue;
    unlinkSync(link);
    symlinkSync(toMirrorPath(real), link);
  }
}

/** The places outside the repository that a setup's command or the compiler's flags reach by a relative path, such as ../build. */
function listWritable({ root, setup, flags = [] }: CheckoutRequest): string[] {
  if (setup === undefined) return [];
  const inFlags = flags.flatMap((flag) => PATH_IN_FLAG.exec(flag)?.[2] ?? []).filter((path) => !isAbsolute(path));
  const inSetup = (setup.match(PATH_ABOVE) ?? []).map((path) => resolve(root, path));
  const paths = [...inFlags, ...inSetup].map((path) => followLinks(resolve(path)));
  return paths.filter((path) => !isWithin(root, path) && !isWithin(path, root));
}

export interface Placed {
  checkout: Checkout;
  /** The table's path at the revision, and whether the revision lacks that file, so that it is the working copy's. */
  path: string;
  isBorrowed: boolean;
  /** The revision's submodules that could not be written, by their paths in the working copy. */
  absent: string[];
}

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

async function writeCheckout(wanted: CheckoutRequest): Promise<Placed> {
  const { root, commit, imports, setup, signal } = wanted;
  const writable = listWritable(wanted);
  const folder = realpathSync(draftFolder(cachePath(sha256Hex(commit), 'modules')));
  const toMirrorPath = (path: string): string => join(folder, path.replace(/^(\w):/, '$1'));
  const checkout = { folder, root, toMirrorPath, writable, moved: new Map() };
  if (checkouts.push(checkout) === 1) process.on('exit', removeCheckouts);
  const table = followLinks(wanted.table);
  const { links, absent } = writeTree({ gitFolder: gitFolderOf(root), root, commit }, checkout);

  const paths = (words: string[]): string[] => listFromGit(root, words).map((path) => resolve(root, path));
  const ignored = new Set(paths(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']));
  const since = (filter: string): Set<string> =>
    new Set(paths(['diff-index', '--cached', '-z', '-M', '--name-only', `--diff-filter=${filter}`, commit]));
  // The revision has these under another name, so today's would be measured in place of its own.
  const renamed = since('R');
  const isLeftOut = (path: string): boolean => path === dirname(folder) || renamed.has(path) || absent.includes(path);
  const mirror = { root, toMirrorPath, ignored, writable, needed: [table, ...imports], isLeftOut, mayLink: true };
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
    redirectLinks(checkout, links);
    await runSetup({ command: setup, commit, folder, top: toMirrorPath(root), signal });
  }
  borrow(mirror, parse(root).root);
  redirectLinks(checkout, links);
  if (existsSync(toMirrorPath(table)))
    return { checkout, path: toMirrorPath(table), isBorrowed: isBorrowed(toMirrorPath(table)), absent };
  throw new InputError(
    renamed.has(table)
      ? `${relative(root, table)} had another name at ${commit.slice(0, 12)}. Give that name, or an adapter that works with both.`
      : `There is no such file as ${table}, at ${commit.slice(0, 12)} or in the working copy. Check the path.`,
  );
}

export const isAtRevision = (path: string): boolean => checkouts.some(({ folder }) => isWithin(folder, path));

export function removeCheckouts(): void {
  process.off('exit', removeCheckouts);
  for (const { folder } of checkouts.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** The compiler's flags for this source. If it is at a revision, the paths that lie inside the repository lead there too. */
export function relocateFlags(source: string, flags: readonly string[]): string[] {
  const checkout = checkouts.find(({ folder }) => isWithin(folder, source));
  return flags.map((flag) => {
    const [, option, written] = PATH_IN_FLAG.exec(flag) ?? [];
    if (!checkout || !written) return flag;
    const path = followLinks(resolve(written));
    const place = checkout.toMirrorPath(path);
    const isMirrored = [checkout.root, ...checkout.writable].some((top) => isWithin(top, path) || isWithin(path, top));
    const isMoved = isMirrored && !isWithin(checkout.folder, path);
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
