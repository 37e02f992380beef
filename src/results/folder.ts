import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../common/errors.ts';
import { fileError } from '../common/node/files.ts';
import { hardwareChanges } from './environment.ts';
import { isFolder, RESULT_FILE, RESUME_FILE, readResult } from './file.ts';
import type { Machine } from './machine-schema.ts';
import { shellWord } from './reproduce.ts';
import type { Result } from './schema.ts';

const DEEPEST = 4;
/** A baseline reaches back about a month of nightly runs, which is enough to show a slow drift. */
const RECENT_RUNS = 30;

/** Each result.json below a folder, and the other .json files directly in it. A result's own folder is not searched further. */
export function resultPaths(folder: string, depth = 0): string[] {
  let names: string[];
  try {
    names = readdirSync(folder).sort();
  } catch (thrown) {
    if (depth === 0) throw fileError('read the folder', folder, thrown);
    return [join(folder, RESULT_FILE)];
  }
  if (depth > 0 && names.includes(RESULT_FILE)) return [join(folder, RESULT_FILE)];
  return names.flatMap((name) => {
    const path = join(folder, name);
    if (isFolder(path))
      return depth < DEEPEST && !name.startsWith('.') && name !== 'node_modules' ? resultPaths(path, depth + 1) : [];
    return depth === 0 && name.endsWith('.json') && name !== RESUME_FILE ? [path] : [];
  });
}

/** A folder's results, one at a time. A file that cannot be read is named in `skipped`. */
export function* resultsIn(folder: string, skipped: string[]): Generator<Result> {
  for (const path of resultPaths(folder)) {
    try {
      yield readResult(path);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      skipped.push(thrown.message);
    }
  }
}

/** One result, or a folder's recent complete runs that started before `before`, oldest first. Runs on this hardware are preferred. */
export function readBaseline(
  path: string,
  machine: Machine,
  warn: (message: string) => void,
  before?: string,
): Result[] {
  if (!isFolder(path) || existsSync(join(path, RESULT_FILE))) return [readResult(path)];
  const skipped: string[] = [];
  const own: Result[] = [];
  const others: Result[] = [];
  const timeOf = ({ run }: Result): number => Date.parse(run.startedAt);
  const end = before === undefined ? Number.POSITIVE_INFINITY : Date.parse(before);
  let newer = 0;
  for (const result of resultsIn(path, skipped)) {
    if (!result.run.complete || result.run.pair) continue;
    if (timeOf(result) > end) newer++;
    if (timeOf(result) >= end) continue;
    const kept = hardwareChanges(result.machine, machine).length === 0 ? own : others;
    kept.push(result);
    kept.sort((left, right) => timeOf(left) - timeOf(right));
    if (kept.length > RECENT_RUNS) kept.shift();
  }
  for (const message of skipped) warn(`Skipped: ${message}`);
  if (own.length + others.length > 0) return own.length > 0 ? own : others;
  throw new InputError(
    newer > 0
      ? `The runs in ${path} are all newer than NEW, which started at ${before}, and a folder gives only earlier runs as a baseline. Name one of its runs as BASE, or swap the two.`
      : `${path} holds no complete earlier result. Make one first, with "hashbench run --out ${shellWord(join(path, 'first'))}".`,
  );
}
