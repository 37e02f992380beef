// A run's folder: claiming it, and saving into it.

import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeThrown, errorCode, InputError } from '../common/errors.ts';
import { fileError, writeText } from '../common/node/files.ts';
import { REPORT_FILE, renderPage } from '../report/html.ts';
import { RESULT_FILE, RESUME_FILE, writeResult } from '../results/file.ts';
import { shellWord } from '../results/reproduce.ts';
import type { Result } from '../results/schema.ts';
import { lockFolder, refuseIfInUse, unlockFolder } from './folder-lock.ts';

function refuseIfResult(out: string): void {
  if (!existsSync(join(out, RESULT_FILE))) return;
  const resumable = existsSync(join(out, RESUME_FILE))
    ? ` It is unfinished: --resume ${shellWord(out)} would finish it.`
    : '';
  throw new InputError(
    `${out} already holds a result.${resumable} Choose another --out, or replace it with --overwrite.`,
  );
}

/** The folders that held no result before planning. Each is checked again when it is locked, in case another run has written to it since. */
const foundEmpty = new Set<string>();

/** Called before a run is planned, which may take minutes. */
export function refuseToOverwrite(out: string | undefined, overwrite: boolean | undefined): void {
  if (out === undefined) return;
  refuseIfInUse(out);
  foundEmpty.delete(out);
  if (overwrite) return;
  refuseIfResult(out);
  foundEmpty.add(out);
}

/** Locks the folder asked for, or else a new one under reports/ that is named by the time. */
export function claimFolder(out: string | undefined): string {
  const folder = makeFolder(out);
  lockFolder(folder);
  try {
    if (foundEmpty.delete(folder)) refuseIfResult(folder);
  } catch (thrown) {
    unlockFolder(folder);
    throw thrown;
  }
  return folder;
}

function makeFolder(out: string | undefined): string {
  const stamp = join('reports', new Date().toISOString().slice(0, 19).replaceAll(':', '-'));
  try {
    mkdirSync(out ?? 'reports', { recursive: true });
    if (out !== undefined) return out;
    for (let copy = 1; ; copy++) {
      const folder = copy === 1 ? stamp : `${stamp}-${copy}`;
      try {
        mkdirSync(folder);
        return folder;
      } catch (thrown) {
        if (errorCode(thrown) !== 'EEXIST') throw thrown;
      }
    }
  } catch (thrown) {
    throw fileError('create the folder', out ?? stamp, thrown);
  }
}

/** If the folder's disk is full, the last good file stays there, and a newer one goes to the temporary folder. */
export function saveResult(folder: string, result: Result): void {
  try {
    writeResult(folder, result);
  } catch (thrown) {
    const notes = existsSync(join(folder, RESULT_FILE))
      ? [`What was saved before is intact; go on from there with: hashbench run --resume ${shellWord(folder)}`]
      : [];
    if (result.cases.some((item) => item.status === 'ok')) {
      try {
        const refuge = mkdtempSync(join(tmpdir(), 'hashbench-'));
        writeResult(refuge, result);
        notes.unshift(`Everything measured so far is in ${refuge}.`);
      } catch {
        notes.unshift('The temporary folder had no room for a copy either.');
      }
    }
    throw new InputError([describeThrown(thrown), ...notes].join(' '));
  }
}

export function saveWithReport(folder: string, result: Result): void {
  saveResult(folder, result);
  writeText(join(folder, REPORT_FILE), renderPage({ kind: 'run', result }));
  if (result.run.complete) rmSync(join(folder, RESUME_FILE), { force: true });
}
