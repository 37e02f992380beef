// The real results that each release wrote.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../src/common/node/paths.ts';

/** Oldest first. A release without a version number is named by its commit. */
export const RELEASES = ['0.1.0', '0.2.0', '0.3.0', 'd3e07c4', '1bf1efd'];

export function releasePath(release) {
  const name = release === '0.1.0' ? 'result.json' : `result-${release}.json`;
  return packagePath('test', 'fixtures', 'formats', '1', name);
}

/** Returns the file's data as it was written, without the corrections that `readResult` makes. */
export const readAsWritten = (release) => JSON.parse(readFileSync(releasePath(release), 'utf8'));
