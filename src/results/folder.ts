import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../common/errors.ts';
import { fileError } from '../system/files.ts';
import { isFolder, RESULT_FILE, RESUME_FILE, readResult } from './file.ts';
import type { Result } from './schema.ts';

const DEEPEST = 4;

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
