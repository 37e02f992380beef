import { randomUUID } from 'node:crypto';
import {
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import type Iconv from 'iconv-lite';
import { describeThrown, errorCode, InputError } from '../errors.ts';
import { requirePackage } from './require.ts';

const REMEDIES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path',
  EEXIST: 'a file is in the way. Choose another path',
  EACCES: 'permission denied. Change its permissions, or choose another path',
  EROFS: 'the file system is read-only. Choose another path',
  ENOSPC: 'the disk is full, or out of inodes. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'the limit on file size is reached. Raise it (ulimit -f)',
};

export const describeFileError = (thrown: unknown): string =>
  REMEDIES[errorCode(thrown) ?? ''] ?? describeThrown(thrown);

export function fileError(verb: string, path: string, thrown: unknown): InputError {
  return new InputError(`Cannot ${verb} ${path}: ${describeFileError(thrown)}.`);
}

/** Undefined for a path that leads nowhere, for whatever reason. */
export const tryStat = (path: string): Stats | undefined => (existsSync(path) ? statSync(path) : undefined);
export const isFile = (path: string): boolean => tryStat(path)?.isFile() ?? false;

/** The Unicode encoding that a file's first bytes show, by a byte-order mark or by UTF-16's zero bytes. */
export function markedEncoding(head: Buffer): string | undefined {
  const marks = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' };
  const start = head.subarray(0, 4).toString('hex');
  const marked = Object.entries(marks).find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const sample = head.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 8 && zeros(0) < zeros(1) / 8) return 'utf-16le';
  if (zeros(0) > sample.length / 8 && zeros(1) < zeros(0) / 8) return 'utf-16be';
  return undefined;
}

/** A small text file, in whichever Unicode encoding it was saved. */
export function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    const encoding = markedEncoding(bytes);
    // Loaded only when needed, since it takes 30 ms.
    return encoding ? requirePackage<typeof Iconv>('iconv-lite').decode(bytes, encoding) : bytes.toString();
  } catch (thrown) {
    throw fileError('read', path, thrown);
  }
}

/**
 * Replaces a file in one step: a reader, or a crash, sees the old contents or the new. (write-file-atomic
 * ignores a short write, so on a full disk it puts half a file in the place of a whole one.)
 */
export function writeText(path: string, text: string): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${randomUUID().slice(0, 8)}`;
  try {
    const old = statSync(target, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, is written to and never replaced.
    if (old && !old.isFile()) writeFileSync(path, text);
    else {
      writeFileSync(draft, text, { flag: 'wx', flush: true, mode: old?.mode });
      renameSync(draft, target);
    }
  } catch (thrown) {
    if (existsSync(draft)) rmSync(draft);
    throw fileError('write', path, thrown);
  }
}
