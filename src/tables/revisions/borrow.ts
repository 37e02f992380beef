// Fills in from the working copy what a revision lacks. A revision's folder mirrors the file system from its top, so a
// relative path leads to the same place as in the working copy, even from an adapter that is outside the repository.
import {
  type Dirent,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { errorCode } from '../../common/errors.ts';
import { fileError } from '../../common/node/files.ts';
import { MiB } from '../../common/units.ts';

/** These are never linked, since Node resolves a linked module's imports from where it really is. */
const SOURCE = /\.(?:[cm]?[jt]sx?|[ch](?:pp|xx)?|cc|hh|rs)$/;
/** A compiler takes one of these in place of the header beside it, and it was made from today's. */
const PRECOMPILED = /\.[gp]ch$/;
const LARGEST_COPY = 4 * MiB;
/** A package in one of these may be a link into the repository. */
const PACKAGES = /[\\/]node_modules(?:[\\/]@[^\\/]+)?$/;

export const isWithin = (folder: string, path: string): boolean => join(path, sep).startsWith(join(folder, sep));

export interface Mirror {
  /** The repository's top folder. */
  root: string;
  /** Where a path of the working copy is in the mirror. */
  toMirrorPath(path: string): string;
  /** The table and the files that it is known to load. The folders above them are mirrored entry by entry. */
  needed: readonly string[];
  /** Folders of the repository that git ignores. Like most outside it, each is linked whole. */
  ignored: ReadonlySet<string>;
  /** Files and folders outside the repository that a setup may write to. They are copied, whatever their size. */
  writable: readonly string[];
  isLeftOut(path: string): boolean;
  /** False before a setup, which could write through a link to the repository's own files. */
  mayLink: boolean;
}

/** An adapter may name the repository's files by absolute paths, which are rewritten. The copy is dated 1970, so that a build replaces it. */
function copyIntoMirror({ root, toMirrorPath }: Mirror, path: string): void {
  const asBytes = (text: string): string => Buffer.from(text + sep).toString('latin1');
  const moveRoot = (rest: string): string =>
    rest.startsWith(asBytes(root)) ? asBytes(toMirrorPath(root)) + rest.slice(asBytes(root).length) : rest;
  const text = readFileSync(path, 'latin1');
  const contents = SOURCE.test(path) ? text.replaceAll(/(?<=["'`<]|file:\/\/)\/[^"'`>\n]*/g, moveRoot) : text;
  writeFileSync(toMirrorPath(path), contents, { encoding: 'latin1', mode: lstatSync(path).mode });
  utimesSync(toMirrorPath(path), 0, 0);
}

/** True for a file of the mirror that came from the working copy. */
export const isBorrowed = (place: string): boolean =>
  lstatSync(place).isSymbolicLink() || lstatSync(place).mtimeMs === 0;

function borrowEntry(mirror: Mirror, path: string, entry: Dirent): void {
  const { root, toMirrorPath, needed, ignored, writable } = mirror;
  const place = toMirrorPath(path);
  const folder = dirname(path);
  const isInside = isWithin(root, path);
  const present = lstatSync(place, { throwIfNoEntry: false });
  const isOwn = isInside && !ignored.has(path) && !ignored.has(folder) && !PACKAGES.test(folder);
  const isWritable = writable.some((top) => isWithin(top, path));
  const isEntered =
    entry.isDirectory() &&
    (isOwn ||
      isWritable ||
      [root, ...needed, ...writable].some((file) => isWithin(path, file)) ||
      (!present && PACKAGES.test(path)));
  const isCopied =
    entry.isFile() &&
    (SOURCE.test(path)
      ? isInside || needed.some((file) => dirname(file) === folder)
      : isOwn && lstatSync(path).size <= LARGEST_COPY);
  if (isEntered && (!present || present.isDirectory())) borrow(mirror, path);
  else if (present) return;
  else if (isCopied || (isWritable && entry.isFile())) copyIntoMirror(mirror, path);
  else if (mirror.mayLink || !isInside) {
    const real = realpathSync(path);
    const isMirrored = entry.isSymbolicLink() && (isWithin(root, real) || isWithin(real, root));
    symlinkSync(isMirrored ? toMirrorPath(real) : real, place, entry.isFile() ? 'file' : 'junction');
  }
}

/** What cannot be read, or has just been deleted, is no part of the table. */
function ifReadable(path: string, work: () => void): void {
  try {
    work();
  } catch (thrown) {
    if (!errorCode(thrown)) throw thrown;
    if (!['EACCES', 'EPERM', 'ENOENT', 'ELOOP'].includes(errorCode(thrown) ?? ''))
      throw fileError('copy', path, thrown);
  }
}

export function borrow(mirror: Mirror, folder: string): void {
  ifReadable(folder, () => {
    mkdirSync(mirror.toMirrorPath(folder), { recursive: true });
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.name !== '.git' && !PRECOMPILED.test(path) && !mirror.isLeftOut(path))
        ifReadable(path, () => borrowEntry(mirror, path, entry));
    }
  });
}
