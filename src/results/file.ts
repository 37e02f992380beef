import { join } from 'node:path';
import { describeThrown, InputError } from '../common/errors.ts';
import { readText, tryStat, writeText } from '../common/node/files.ts';
import { formatBytes, MiB } from '../common/units.ts';
import { upgradeResult } from './releases.ts';
import { type Result, resultSchema } from './schema.ts';
import { SCHEMA_VERSION } from './versions.ts';

export const RESULT_FILE = 'result.json';
/** Beside an unfinished result: how to make its plan again. */
export const RESUME_FILE = 'resume.json';
const LARGEST = 256 * MiB;

export const isFolder = (path: string): boolean => tryStat(path)?.isDirectory() ?? false;

/** Reads a result.json, or the one in a folder. */
export function readResult(argument: string): Result {
  const path = isFolder(argument) ? join(argument, RESULT_FILE) : argument;
  if (isFolder(argument) && !tryStat(path))
    throw new InputError(`${argument} has no ${RESULT_FILE}. Name a run's own folder, and not a folder of runs.`);
  if ((tryStat(path)?.size ?? 0) > LARGEST)
    throw new InputError(
      `${path} is larger than ${formatBytes(LARGEST)}, so it is not a hashbench result. Check the path.`,
    );
  const text = readText(path);
  const damaged = (why: string): InputError =>
    new InputError(
      `${path} is not a hashbench result, or is damaged (${why}). Name a ${RESULT_FILE} that "hashbench run" wrote.`,
    );
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (thrown) {
    throw damaged(describeThrown(thrown).replaceAll(/\s+/g, ' '));
  }
  const version = typeof data === 'object' && data !== null && 'schema' in data ? data.schema : undefined;
  if (typeof version === 'number' && version > SCHEMA_VERSION) {
    throw new InputError(
      `${path} has schema ${version}, and this hashbench reads up to ${SCHEMA_VERSION}. Upgrade to a newer hashbench to open it.`,
    );
  }
  const parsed = resultSchema.safeParse(data);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw damaged(`${issue?.path.join('.') || 'top level'}: ${issue?.message}`);
  }
  const ids = new Set<string>();
  for (const { id } of parsed.data.cases) {
    if (ids.has(id)) throw damaged(`the case ${id} is there twice`);
    ids.add(id);
  }
  return upgradeResult(parsed.data);
}

/** Indented, but with each list of numbers on one line. */
export function toJson(data: unknown): string {
  return `${JSON.stringify(data, null, 2).replaceAll(/\[\n[-+\d\s.,e]+\]/g, (list) => list.replaceAll(/\s+/g, ''))}\n`;
}

export function writeResult(folder: string, result: Result): void {
  writeText(join(folder, RESULT_FILE), toJson(result));
}
