// Runs git, with no shell between. Nothing here writes to the user's repository.
import { spawnSync } from 'node:child_process';
import { devNull } from 'node:os';
import { errorCode, InputError, Interrupted } from '../errors.ts';
import { MiB } from '../units.ts';

/** Without these, git refreshes the user's index, runs hooks, and stores part of a private index in the repository. */
const READ_ONLY = [
  '--no-optional-locks',
  ...['splitIndex=false', 'fsmonitor=', `hooksPath=${devNull}`].flatMap((setting) => ['-c', `core.${setting}`]),
];

/** A git hook's environment names its repository and index, which would then stand in for those of any folder. */
export const outsideGit = (): NodeJS.ProcessEnv => ({
  ...process.env,
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
});

/** Returns git's output. `lines` are its input, and `index` is a file to use in place of the repository's index. */
export function git(
  folder: string,
  words: readonly string[],
  { lines = [], index }: { lines?: readonly string[]; index?: string } = {},
): string {
  const { status, signal, error, stdout, stderr } = spawnSync('git', ['-C', folder, ...READ_ONLY, ...words], {
    input: lines.map((line) => `${line}\n`).join(''),
    env: { ...outsideGit(), GIT_INDEX_FILE: index, LC_ALL: 'C' },
    encoding: 'utf8',
    maxBuffer: 512 * MiB,
  });
  if (status === 0) return stdout.replace(/\n$/, '');
  if (signal === 'SIGINT' || signal === 'SIGTERM') throw new Interrupted();
  if (errorCode(error) === 'ENOENT') throw new InputError('Revisions need git. Install it (Debian: apt install git).');
  throw new InputError(`git failed in ${folder}: ${stderr?.trim() || error?.message}`);
}

/** The same, for a question that git may have no answer to. */
export function askGit(folder: string, words: readonly string[], lines?: readonly string[]): string | undefined {
  try {
    return git(folder, words, { lines });
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}

/** The commit that a folder has checked out, with "-dirty" if a tracked file differs from it. "git describe" would rewrite the index. */
export function checkedOutCommit(folder: string, digits = 64): string | undefined {
  const commit = askGit(folder, ['rev-parse', '--verify', 'HEAD'])?.slice(0, digits);
  return commit && `${commit}${askGit(folder, ['status', '--porcelain', '--untracked-files=no']) ? '-dirty' : ''}`;
}
