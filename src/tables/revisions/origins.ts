// Says where each file that a compiler or a module loader read came from: the revision, or the working copy.
import { readFileSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { unique } from '../../common/collections.ts';
import { isFile } from '../../common/node/files.ts';
import { packagePath } from '../../common/node/paths.ts';
import { isBorrowed, isWithin } from './borrow.ts';
import type { Checkout } from './checkout.ts';

/** `borrowed` is the working copy's, where the revision has no such file. `bypassed` is the working copy's, although the revision has another. */
type Origin = 'revision' | 'borrowed' | 'bypassed';

/** Paths from the repository's top folder. An installed package is one entry. Files from outside the repository are in no list. */
export type Origins = Record<Origin, string[]>;

const PACKAGE = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function findOrigin({ folder, root, toMirrorPath }: Checkout, real: string): { origin: Origin; path: string }[] {
  if (isWithin(folder, real)) {
    if (!isWithin(toMirrorPath(root), real)) return [];
    return [{ origin: isBorrowed(real) ? 'borrowed' : 'revision', path: relative(toMirrorPath(root), real) }];
  }
  const isHarness = ['native', 'dist'].some((part) => isWithin(realpathSync(packagePath(part)), real));
  if (!isWithin(root, real) || isHarness) return [];
  const path = relative(root, real);
  const own = isFile(toMirrorPath(real)) && realpathSync(toMirrorPath(real));
  if (!own || !isWithin(folder, own) || isBorrowed(own)) return [{ origin: 'borrowed', path }];
  return [{ origin: readFileSync(own).equals(readFileSync(real)) ? 'revision' : 'bypassed', path }];
}

export function findOrigins(checkout: Checkout, files: readonly string[]): Origins {
  // Only the system's realpath knows that ".." after a link does not lead back.
  const found = files.filter(isFile).flatMap((file) => findOrigin(checkout, realpathSync.native(file)));
  const list = (wanted: Origin): string[] =>
    unique(
      found
        .filter(({ origin }) => origin === wanted)
        .map(({ path }) => path.replaceAll(sep, '/'))
        .map((path) => PACKAGE.exec(path)?.[0] ?? path),
    );
  return { revision: list('revision'), borrowed: list('borrowed'), bypassed: list('bypassed') };
}
