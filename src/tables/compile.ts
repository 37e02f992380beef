// Compiles a C or C++ table to a shared library, and keeps it in the user's cache folder.
import { execFile } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { cpus, homedir, tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../common/errors.ts';
import { packagePath } from '../system/paths.ts';
import { systemFiles } from '../system/system-files.ts';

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

let folder: string | undefined;

function cacheFolder(): string {
  try {
    folder ??= join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hashbench');
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    const temporary = mkdtempSync(join(tmpdir(), 'hashbench-'));
    process.on('exit', () => rmSync(temporary, { recursive: true, force: true }));
    folder = temporary;
    return folder;
  }
}

/** What -march=native depends on. Home folders are often shared between unlike machines. */
function processor(): string {
  return `${cpus()[0]?.model} ${/^(?:flags|Features).*$/m.exec(systemFiles('/proc/cpuinfo') ?? '')}`;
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
  const digest = createHash('sha256').update(text).digest('hex');
  const key = createHash('sha256')
    .update(JSON.stringify([digest, compiler, flags, processor()]))
    .digest('hex');
  const library = join(cacheFolder(), `${key.slice(0, 32)}.so`);
  if (!existsSync(library)) {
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
  return { library, compiler, flags, digest, counts: text.includes('(void)"a probe"') };
}
