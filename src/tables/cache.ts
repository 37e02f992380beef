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
import { join } from 'node:path';
import { sumOf } from '../common/collections.ts';
import { MiB } from '../common/units.ts';

export const CACHE_LIMIT = 512 * MiB;
/** A digest comes from a result, which anyone may have written, so it must not be able to name another path. */
const DIGEST = /^[0-9a-f]{32,64}$/;

export type Kind = 'so' | 'wasm' | 'modules';

let folder: string | undefined;
const inUse = new Set<string>();

export const digestOf = (contents: string | Uint8Array): string => createHash('sha256').update(contents).digest('hex');

function cacheFolder(): string {
  try {
    folder ??= join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hashbench');
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    const temporary = mkdtempSync(join(tmpdir(), 'hashbench-'));
    process.on('exit', () => rmSync(temporary, { recursive: true, force: true }));
    folder = temporary;
    return folder;
  }
}

export function cachePath(digest: string, kind: Kind): string {
  const path = join(cacheFolder(), `${digest}.${kind}`);
  inUse.add(path);
  return path;
}

/** The path of what is kept under this digest, which then counts as just used. */
export function findKept(digest: string | null | undefined, kind: Kind): string | undefined {
  if (!digest || !DIGEST.test(digest) || !existsSync(cachePath(digest, kind))) return undefined;
  try {
    utimesSync(cachePath(digest, kind), new Date(), new Date());
  } catch {
    // Another user's file serves as well.
  }
  return cachePath(digest, kind);
}

/** `write` makes a file or folder at the path that it is given. A full disk costs the copy, and not the run. */
export function keep(digest: string, kind: Kind, write: (draft: string) => void): void {
  if (findKept(digest, kind)) return;
  const draft = `${cachePath(digest, kind)}.${randomUUID()}`;
  try {
    write(draft);
    renameSync(draft, cachePath(digest, kind));
  } catch {
    rmSync(draft, { recursive: true, force: true });
  }
}

export function keepFile(contents: Uint8Array, kind: Kind): string {
  const digest = digestOf(contents);
  keep(digest, kind, (draft) => writeFileSync(draft, contents));
  return digest;
}

function bytesAt(path: string): number {
  const stats = lstatSync(path);
  return stats.isDirectory() ? sumOf(readdirSync(path), (name) => bytesAt(join(path, name))) : stats.size;
}

/** Removes what was used longest ago, until the rest is within the limit. What this process uses stays. */
export function trimCache(limit = CACHE_LIMIT, place = cacheFolder()): void {
  try {
    const entries = readdirSync(place)
      .filter((name) => DIGEST.test(name.split('.')[0] ?? ''))
      .map((name) => join(place, name))
      .map((path) => ({ path, used: lstatSync(path).mtimeMs, bytes: bytesAt(path) }))
      .sort((left, right) => left.used - right.used);
    let total = sumOf(entries, ({ bytes }) => bytes);
    for (const { path, bytes } of entries) {
      if (total <= limit || inUse.has(path)) continue;
      rmSync(path, { recursive: true, force: true });
      total -= bytes;
    }
  } catch {
    // Another run is trimming it too.
  }
}
