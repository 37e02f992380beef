import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../common/errors.ts';
import { fileError } from '../common/node/files.ts';
import { describeHardware, hardwareChanges, hostName } from './environment.ts';
import { isFolder, RESULT_FILE, RESUME_FILE, readResult } from './file.ts';
import type { Machine } from './machine-schema.ts';
import { shellWord } from './reproduce.ts';
import type { Result } from './schema.ts';

const DEEPEST = 4;
/** A baseline reaches back about a month of nightly runs, which is enough to show a slow drift. */
const RECENT_RUNS = 30;
/** The fewest runs that show how much a host's runs differ. */
const MIN_OWN_RUNS = 3;
/** A week, in milliseconds. */
const MAX_OWN_AGE = 7 * 24 * 3_600_000;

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

export interface StoredResult {
  path: string;
  result: Result;
}

/** These results, one at a time. A file that cannot be read is named in `skipped`. A link such as "latest" adds no second copy. */
function* readEach(paths: readonly string[], skipped: string[]): Generator<StoredResult> {
  const seen = new Set<string>();
  for (const path of paths) {
    const file = existsSync(path) ? realpathSync.native(path) : path;
    if (seen.has(file)) continue;
    seen.add(file);
    try {
      yield { path, result: readResult(path) };
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      skipped.push(thrown.message);
    }
  }
}

/** A folder's results, one at a time. A file that cannot be read is named in `skipped`. */
export function* resultsIn(folder: string, skipped: string[]): Generator<Result> {
  for (const { result } of readEach(resultPaths(folder), skipped)) yield result;
}

const isFolderOfRuns = (path: string): boolean => isFolder(path) && !existsSync(join(path, RESULT_FILE));
const timeOf = ({ run }: Result): number => Date.parse(run.startedAt);

/** Each host's latest complete result in a folder, or its latest of all where it has no complete one. */
function latestOfEachHost(folder: string, skipped: string[]): StoredResult[] {
  const latest = new Map<string, StoredResult>();
  for (const stored of readEach(resultPaths(folder), skipped)) {
    const { machine, run } = stored.result;
    const host = hostName(machine) ?? `${machine.cpuModel} ${describeHardware(machine)}`;
    const known = latest.get(host)?.result;
    const isBetter =
      !known || (run.complete === known.run.complete ? timeOf(stored.result) > timeOf(known) : run.complete);
    if (isBetter && !run.pair) latest.set(host, stored);
  }
  return [...latest.values()];
}

/**
 * The results that `report` is given. A folder of runs stands for each host's latest result in it. A damaged
 * result is named and skipped, unless that leaves too few of those that were named to compare.
 */
export function readHostResults(paths: readonly string[], warn: (message: string) => void): StoredResult[] {
  const skipped: string[] = [];
  const stored = paths.flatMap((path) => {
    if (!existsSync(path)) return [{ path, result: readResult(path) }];
    const own = isFolderOfRuns(path) ? latestOfEachHost(path, skipped) : [];
    return own.length > 0 ? own : [...readEach([path], skipped)];
  });
  if (stored.length < Math.min(paths.length, 2)) throw new InputError(skipped.join('\n'));
  for (const message of skipped) warn(`Skipped: ${message}`);
  return stored;
}

/**
 * A runner of a pool may have had this one's name once, long ago. So a host's own runs
 * are its baseline only if there are enough of them, or the last is about as recent as any.
 */
function isOwnBaseline(own: readonly Result[], alike: readonly Result[]): boolean {
  const [latest, newest] = [own, alike].map((runs) => runs.at(-1));
  return own.length >= MIN_OWN_RUNS || Boolean(latest && newest && timeOf(newest) - timeOf(latest) < MAX_OWN_AGE);
}

/**
 * One result, or a folder's recent complete runs that started before `before`, oldest first. This host's
 * own runs are preferred, and then those of other hosts with this hardware.
 */
export function readBaseline(
  path: string,
  machine: Machine,
  warn: (message: string) => void,
  before?: string,
): Result[] {
  if (!isFolderOfRuns(path)) return [readResult(path)];
  const skipped: string[] = [];
  const own: Result[] = [];
  const alike: Result[] = [];
  const others: Result[] = [];
  const end = before === undefined ? Number.POSITIVE_INFINITY : Date.parse(before);
  const name = hostName(machine);
  let newer = 0;
  for (const result of resultsIn(path, skipped)) {
    if (!result.run.complete || result.run.pair) continue;
    if (timeOf(result) > end) newer++;
    if (timeOf(result) >= end) continue;
    const isAlike = hardwareChanges(result.machine, machine).length === 0;
    keepRecent(isAlike ? alike : others, result);
    if (isAlike && isSameHost(result.machine, machine)) keepRecent(own, result);
  }
  for (const message of skipped) warn(`Skipped: ${message}`);
  if (isOwnBaseline(own, alike)) return own;
  if (name !== null && alike.some((result) => hostName(result.machine) !== null))
    warn(`${path} has no recent run of ${name}, so the baseline is other hosts' runs on the same hardware.`);
  if (alike.length + others.length > 0) return alike.length > 0 ? alike : others;
  throw new InputError(
    newer > 0
      ? `The runs in ${path} are all newer than NEW, which started at ${before}, and a folder gives only earlier runs as a baseline. Name one of its runs as BASE, or swap the two.`
      : `${path} holds no complete earlier result. Make one first, with "hashbench run --out ${shellWord(join(path, 'first'))}".`,
  );
}

function keepRecent(runs: Result[], result: Result): void {
  runs.push(result);
  runs.sort((left, right) => timeOf(left) - timeOf(right));
  if (runs.length > RECENT_RUNS) runs.shift();
}

/** A run from before a host was given its label is still that host's. */
function isSameHost(left: Machine, right: Machine): boolean {
  return left.label && right.label ? left.label === right.label : left.host !== null && left.host === right.host;
}
