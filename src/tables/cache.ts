// The user's cache folder: compiled libraries, and a copy of each table that was measured, by digest. It is safe to delete.

import { createHash, randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { sumOf } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { describeFileError, fileError } from '../common/node/files.ts';
import { MiB } from '../common/units.ts';

export const CACHE_LIMIT = 512 * MiB;
/** A digest comes from a result, which anyone may have written, so it must not be able to name another path. */
const DIGEST = /^[0-9a-f]{32,64}$/;

export type CacheEntryKind = 'so' | 'wasm' | 'modules';

/** Another run may be using whatever was used this lately. A run marks its own as used at every save. */
const SPARED_MS = 24 * 3600 * 1000;

let folder: ReturnType<typeof chooseFolder> | undefined;
const inUse = new Set<string>();

export const sha256Hex = (contents: string | Uint8Array): string => createHash('sha256').update(contents).digest('hex');

/** A library cannot be loaded from a file system that is mounted noexec. */
function whyUnusable(place: string): string | undefined {
  const trial = join(place, `trial.${randomUUID()}`);
  try {
    mkdirSync(trial, { recursive: true });
    writeFileSync(join(trial, 'file'), 'x', { mode: 0o700 });
  } catch (thrown) {
    if (existsSync(trial)) rmSync(trial, { recursive: true, force: true });
    return `it cannot be written: ${describeFileError(thrown).split('. ')[0]}`;
  }
  try {
    accessSync(join(trial, 'file'), constants.X_OK);
    return undefined;
  } catch {
    return 'it is mounted noexec';
  } finally {
    rmSync(trial, { recursive: true, force: true });
  }
}

/** The user's cache folder or else, with a warning, a temporary one. */
function chooseFolder(): { path?: string; warning?: string } {
  const defaultFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hashbench');
  const reason = whyUnusable(defaultFolder);
  if (!reason) return { path: defaultFolder };
  const cause = `The cache folder ${defaultFolder} cannot be used, since ${reason}. Name another in XDG_CACHE_HOME.`;
  const place = [tmpdir(), '/var/tmp', '/dev/shm'].find((each) => existsSync(each) && !whyUnusable(each));
  if (!place) return { warning: cause };
  const path = mkdtempSync(join(place, 'hashbench-'));
  process.on('exit', () => rmSync(path, { recursive: true, force: true }));
  return { path, warning: `${cause} This run used a temporary one, so its tables are not kept for --baseline.` };
}

function cacheFolder(): string {
  folder ??= chooseFolder();
  if (folder.path === undefined) throw new InputError(folder.warning);
  return folder.path;
}

export const cacheWarning = (): string | undefined => folder?.warning;

/** A new folder beside a path of the cache, to build in. */
export function draftFolder(path: string): string {
  try {
    return mkdtempSync(`${path}.`);
  } catch (thrown) {
    throw new InputError(`${fileError('build in', dirname(path), thrown).message} XDG_CACHE_HOME chooses that folder.`);
  }
}

export function cachePath(digest: string, kind: CacheEntryKind): string {
  const path = join(cacheFolder(), `${digest}.${kind}`);
  inUse.add(path);
  return path;
}

function markAsUsed(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // Another user's file serves as well.
  }
}

/** Keeps other runs from trimming away what this one uses. */
export function holdCache(): void {
  for (const path of inUse) markAsUsed(path);
}

/** The path of what is kept under this digest, which then counts as just used. */
export function findKept(digest: string | null | undefined, kind: CacheEntryKind): string | undefined {
  folder ??= chooseFolder();
  if (!folder.path || !digest || !DIGEST.test(digest) || !existsSync(cachePath(digest, kind))) return undefined;
  markAsUsed(cachePath(digest, kind));
  return cachePath(digest, kind);
}

/** `write` makes a file or folder at the path that it is given. A full disk costs the copy, and not the run. */
export function keep(digest: string, kind: CacheEntryKind, write: (draft: string) => void): void {
  if (findKept(digest, kind) || !folder?.path) return;
  const draft = `${cachePath(digest, kind)}.${randomUUID()}`;
  try {
    write(draft);
    renameSync(draft, cachePath(digest, kind));
  } catch {
    rmSync(draft, { recursive: true, force: true });
  }
}

export function keepFile(contents: Uint8Array, kind: CacheEntryKind): string {
  const digest = sha256Hex(contents);
  keep(digest, kind, (draft) => writeFileSync(draft, contents));
  return digest;
}

function bytesAt(path: string): number {
  const stats = lstatSync(path);
  return stats.isDirectory() ? sumOf(readdirSync(path), (name) => bytesAt(join(path, name))) : stats.size;
}

/** Removes what was used longest ago, until the rest is within the limit. What was used in the last day stays. */
export function trimCache(limit = CACHE_LIMIT, place = folder?.path): void {
  if (place === undefined) return;
  holdCache();
  try {
    const entries = readdirSync(place)
      .filter((name) => DIGEST.test(name.split('.')[0] ?? ''))
      .map((name) => join(place, name))
      .map((path) => ({ path, used: lstatSync(path).mtimeMs, bytes: bytesAt(path) }))
      .sort((left, right) => left.used - right.used);
    let total = sumOf(entries, ({ bytes }) => bytes);
    for (const { path, used, bytes } of entries) {
      if (total <= limit || Date.now() - used < SPARED_MS) continue;
      rmSync(path, { recursive: true, force: true });
      total -= bytes;
    }
  } catch {
    // Another run is trimming it too.
  }
}
