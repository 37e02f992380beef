// Runs a compiler, and says in one sentence why it failed.

import { type ExecFileException, execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { unique } from '../../../common/collections.ts';
import { errorCode, InputError, Interrupted } from '../../../common/errors.ts';
import { packagePath } from '../../../common/node/paths.ts';

export class CompileError extends Error {}

/** These patterns match the error messages of GNU ld, gold, lld and Apple's linker. */
const MISSING_LIBRARY =
  /(?:cannot find|unable to find library|library not found for) -l:?([^\s:]+)|library '(.+)' not found/g;
const UNDEFINED_SYMBOL =
  /undefined (?:reference to [`'‘](.+)['’]|(?:hidden )?symbol: (.+))|^ +"(.+)", referenced from/gm;

function linkerCause(output: string): string | undefined {
  const listMatches = (pattern: RegExp): string =>
    unique([...output.matchAll(pattern)].map(([, ...names]) => names.find(Boolean)))
      .slice(0, 5)
      .join(', ');
  const libraries = listMatches(MISSING_LIBRARY);
  const symbols = listMatches(UNDEFINED_SYMBOL);
  if (libraries)
    return `the linker cannot find the library ${libraries}. Install it, or name its folder: --cflags="-L DIR".`;
  if (symbols) return `the linker found no definition of ${symbols}. Name its library or source file in --cflags.`;
  return undefined;
}

/** Explains a failure in one sentence: the message of a static_assert in hashbench's headers, the meaning of a rustc error, or the linker's problem. */
function plainCause(output: string): string | undefined {
  const [, own] = /(?:error|failed)[^\n]*?hashbench: ([^\n]*?\.)["']?$/m.exec(output) ?? [];
  const [, method] =
    /no (?:method|function or associated item|associated function or constant) named `(\w+)`[^\n]*\n[^\n]*hashbench\.rs/.exec(
      output,
    ) ?? [];
  if (/type alias takes 2 generic arguments but 3/.test(output))
    return 'for --same-hash, give Map a third parameter for the hasher, with a default.';
  if (/cannot find type `Map` in (?:module|the crate root)/.test(output)) return 'the file names no type Map<K, V>.';
  return own ?? (method ? `the type has no ${method}().` : linkerCause(output));
}

/** The words of a variable such as CC, which may hold a wrapper and flags. */
export const commandIn = (variable: string, fallback: string): string[] =>
  (process.env[variable] || fallback).trim().split(/\s+/);

export async function call(
  command: readonly string[],
  values: readonly string[],
  variables: Record<string, string> = {},
): Promise<{ stdout: string; stderr: string }> {
  const [program = '', ...first] = command;
  // The compiler's messages are parsed, so they must be in English.
  const env = { ...process.env, ...variables, LC_ALL: 'C', HASHBENCH: packagePath('native', 'hashbench.rs') };
  try {
    return await promisify(execFile)(program, [...first, ...values], { env, maxBuffer: 2 ** 28, timeout: 600_000 });
  } catch (thrown) {
    if (['ENOENT', 'EACCES'].includes(errorCode(thrown) ?? '')) {
      const remedy = /rustc/.test(program)
        ? 'install Rust (Debian: apt install rustc), or name it in RUSTC'
        : 'install one (Debian: apt install g++), or name it in CC and CXX';
      throw new CompileError(`there is no compiler "${program}"; ${remedy}`);
    }
    const { stderr, signal, killed, code } = thrown as ExecFileException;
    const output = String(stderr || thrown).trim();
    if (killed) throw new CompileError('the compiler did not finish in ten minutes');
    // An interrupted compiler shows up in three ways: as a signal, as a wrapper script's exit code of 128 plus the
    // signal's number, or as GCC's message that its child was terminated.
    if (
      ['SIGINT', 'SIGTERM', 'SIGHUP'].includes(signal ?? '') ||
      code === 130 ||
      code === 143 ||
      /(?:Terminated|Interrupt) signal terminated|compiler error: Terminated/.test(output)
    )
      throw new Interrupted();
    if (/No space left on device|Disk quota exceeded/.test(output))
      throw new InputError(
        'The compiler ran out of disk space or inodes. Free some, or name other folders in XDG_CACHE_HOME and TMPDIR.',
      );
    const lines = output.split('\n');
    const firstError = Math.max(
      lines.findIndex((line) => /error|\bld(?:\.\w+)?: /.test(line)),
      0,
    );
    const shown = lines.slice(firstError, firstError + 12).map((line) => line.slice(0, 400));
    throw new CompileError([plainCause(output) ?? [], shown].flat().join('\n'));
  }
}

/** Returns a caught CompileError as a value. Anything else, such as an interruption, is thrown again. */
export function asComplaint(thrown: unknown): CompileError {
  if (thrown instanceof CompileError) return thrown;
  throw thrown;
}

/** False if the compiler complains. */
export const succeeds = (command: readonly string[], values: readonly string[]): Promise<boolean> =>
  call(command, values).then(Boolean, (thrown) => !asComplaint(thrown));
