// What the trials share: a scratch folder with copies of one C table, some of them slowed, and the built command.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { packagePath } from '../../src/common/node/paths.ts';

/** A folder that $TRIALS_FOLDER names is kept, with all that was compiled, for the next trial. */
const folder = process.env.TRIALS_FOLDER
  ? resolve(process.env.TRIALS_FOLDER)
  : mkdtempSync(join(tmpdir(), 'hashbench-'));
if (!process.env.TRIALS_FOLDER) process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

export function write(name: string, text: string | Uint8Array): string {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

let copies = 0;

/** slowed.c, with `slowness` as a C expression. A symbol of its own makes each copy a separate library. */
export function writeSlowed(name: string, slowness: number | string): void {
  write(
    name,
    `#define SLOWNESS (${slowness})\n#include "${packagePath('scripts', 'trials', 'slowed.c')}"\nint copy_${++copies};\n`,
  );
}

/** The command's exit code and JSON. Any exit code but 0 and 1 ends the trials. */
export function hashbench<Data>(...words: string[]): { code: number; data: Data } {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [packagePath('dist', 'cli', 'main.js'), ...words, '--json'],
    {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      env: { ...process.env, XDG_CACHE_HOME: join(folder, 'cache') },
    },
  );
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return { code: status, data: JSON.parse(stdout) };
}
