// Chooses the libstdc++ that native tables run with. A process can hold only one, and Node loads the system's before any table.
// So if the compiler has a newer one, as with environment modules or conda, it must be preloaded when Node starts.

import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { systemFiles } from '../../../common/node/system-files.ts';
import { commandIn } from './call.ts';

const versionIn = (text: string): number => Number(/libstdc\+\+\.so\.6\.0\.(\d+)/.exec(text)?.[1] ?? 0);

function compilersFile(name: string): string[] {
  const [program = '', ...words] = commandIn('CXX', 'c++');
  const path = spawnSync(program, [...words, `-print-file-name=${name}`], { encoding: 'utf8' }).stdout?.trim() ?? '';
  return isAbsolute(path) && existsSync(path) ? [realpathSync(path)] : [];
}

let found: string[] | undefined;

/** The compiler's own libraries, to preload, if they are newer than those of this process. */
export function newerRuntime(): string[] {
  if (process.platform !== 'linux') return [];
  if (found) return found;
  const own = compilersFile('libstdc++.so.6');
  const isNewer = versionIn(String(own)) > versionIn(systemFiles('/proc/self/maps') ?? '');
  // Some compilers give no full path for libgcc_s.so.1, and the system's copy is then used.
  found = isNewer ? [...compilersFile('libgcc_s.so.1'), ...own] : [];
  return found;
}
