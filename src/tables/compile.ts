// Compiles a C or C++ table to a shared library, and keeps it in the user's cache folder.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { renameSync } from 'node:fs';
import { cpus } from 'node:os';
import { extname } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../common/errors.ts';
import { packagePath } from '../system/paths.ts';
import { systemFiles } from '../system/system-files.ts';
import { cachePath, digestOf, findKept } from './cache.ts';

export const SOURCE_EXTENSIONS = ['.c', '.cpp', '.cc', '.cxx'];

export class CompileError extends Error {
  /** True when the compiler itself is absent. */
  readonly isMissingCompiler: boolean;

  constructor(message: string, isMissingCompiler: boolean) {
    super(message);
    this.isMissingCompiler = isMissingCompiler;
  }
}

export interface Compiled {
  library: string;
  /** The digest that the library is kept under. */
  build: string;
  compiler: string;
  flags: string[];
  /** Of the preprocessed source, and so of every header that it includes. */
  digest: string;
  /** True when the source calls HB_PROBE. */
  counts: boolean;
}

async function call(command: string[], values: string[]): Promise<string> {
  const [program = '', ...first] = command;
  try {
    return (await promisify(execFile)(program, [...first, ...values], { maxBuffer: 2 ** 28, timeout: 600_000 })).stdout;
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT') {
      throw new CompileError(
        `there is no compiler "${program}"; install one (Debian: apt install g++), or name it in CC and CXX`,
        true,
      );
    }
    const lines = String((thrown as { stderr?: string }).stderr || thrown)
      .trim()
      .split('\n');
    const firstError = Math.max(
      lines.findIndex((line) => /error/.test(line)),
      0,
    );
    throw new CompileError(lines.slice(firstError, firstError + 12).join('\n'), false);
  }
}

/** What -march=native depends on. Home folders are often shared between unlike machines. */
function processor(): string {
  return `${cpus()[0]?.model} ${/^(?:flags|Features).*$/m.exec(systemFiles('/proc/cpuinfo') ?? '')}`;
}

/** The digest that a library is kept under. */
export function buildDigest({
  digest,
  compiler,
  flags,
}: {
  digest: string | null;
  compiler: string | null;
  flags: string[] | null;
}): string {
  return digestOf(JSON.stringify([digest, compiler, flags, processor()])).slice(0, 32);
}

export async function compile(
  source: string,
  defines: readonly string[],
  extraFlags: readonly string[],
): Promise<Compiled> {
  const isC = extname(source) === '.c';
  const command = ((isC ? process.env.CC : process.env.CXX) || (isC ? 'cc' : 'c++')).trim().split(/\s+/);
  const native = process.arch === 'x64' ? '-march=native' : '-mcpu=native';
  const flags = ['-O3', native, '-DNDEBUG', isC ? '-std=gnu11' : '-std=c++20', ...extraFlags];
  const common = [
    source,
    '-I',
    packagePath('native'),
    '-fPIC',
    '-fvisibility=hidden',
    ...defines.map((name) => `-D${name}`),
    ...flags,
  ];
  const [version, text] = await Promise.all([call(command, ['--version']), call(command, ['-E', '-P', ...common])]);
  const compiler = version.split('\n')[0] ?? '';
  const digest = digestOf(text);
  const build = buildDigest({ digest, compiler, flags });
  const library = cachePath(build, 'so');
  if (!findKept(build, 'so')) {
    const draft = `${library}.${randomUUID()}`;
    await call(command, [
      ...common,
      '-shared',
      ...(process.platform === 'linux' ? ['-Wl,-Bsymbolic', '-Wl,-z,defs'] : []),
      '-o',
      draft,
    ]);
    renameSync(draft, library);
  }
  return { library, build, compiler, flags, digest, counts: text.includes('(void)"a probe"') };
}
