// Compiles a C, C++ or Rust table to a shared library, and keeps it in the user's cache folder.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../common/errors.ts';
import { packagePath } from '../system/paths.ts';
import { systemFiles } from '../system/system-files.ts';
import { cachePath, digestOf, findKept } from './cache.ts';
import { linkedFiles } from './linked-files.ts';

export const SOURCE_EXTENSIONS = ['.c', '.cpp', '.cc', '.cxx', '.rs'];

export class CompileError extends Error {
  /** True when the compiler itself is absent. */
  readonly isMissingCompiler: boolean;

  constructor(message: string, isMissingCompiler: boolean) {
    super(message);
    this.isMissingCompiler = isMissingCompiler;
  }
}

export interface Build {
  source: string;
  /** Macros in C, and features in Rust. */
  defines: readonly string[];
  flags: readonly string[];
  /** For Valgrind, which lacks AVX-512 and SVE. */
  isPortable?: boolean;
}

export interface Compiled {
  library: string;
  /** The digest that the library is kept under. */
  build: string;
  compiler: string;
  flags: string[];
  /** Of the source with all that it includes, and the user's files that it is linked with. */
  digest: string;
  /** True when the source calls HB_PROBE. */
  counts: boolean;
}

/** The sentence of a static_assert in the headers, or what rustc's error means for the adapter. */
function plainCause(output: string): string | undefined {
  const [, own] = /(?:error|failed)[^\n]*?hashbench: ([^\n]*?\.)["']?$/m.exec(output) ?? [];
  const [, method] =
    /no (?:method|function or associated item|associated function or constant) named `(\w+)`[^\n]*\n[^\n]*hashbench\.rs/.exec(
      output,
    ) ?? [];
  if (/type alias takes 2 generic arguments but 3/.test(output))
    return 'for --same-hash, give Map a third parameter for the hasher, with a default.';
  if (/cannot find type `Map` in (?:module|the crate root)/.test(output)) return 'the file names no type Map<K, V>.';
  return own ?? (method && `the type has no ${method}().`);
}

async function call(command: string[], values: string[]): Promise<string> {
  const [program = '', ...first] = command;
  const env = { ...process.env, HASHBENCH: packagePath('native', 'hashbench.rs') };
  try {
    return (await promisify(execFile)(program, [...first, ...values], { env, maxBuffer: 2 ** 28, timeout: 600_000 }))
      .stdout;
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT') {
      const remedy = /rustc/.test(program)
        ? 'install Rust (Debian: apt install rustc), or name it in RUSTC'
        : 'install one (Debian: apt install g++), or name it in CC and CXX';
      throw new CompileError(`there is no compiler "${program}"; ${remedy}`, true);
    }
    const output = String((thrown as { stderr?: string }).stderr || thrown).trim();
    const lines = output.split('\n');
    const firstError = Math.max(
      lines.findIndex((line) => /error/.test(line)),
      0,
    );
    const shown = lines.slice(firstError, firstError + 12).map((line) => line.slice(0, 400));
    throw new CompileError([plainCause(output) ?? [], shown].flat().join('\n'), false);
  }
}

const cpuFlags = (): string => String(/^(?:flags|Features).*$/m.exec(systemFiles('/proc/cpuinfo') ?? ''));

/** The digest that a library is kept under. It covers the processor, since home folders are often shared between unlike machines. */
export function buildDigest({
  digest,
  compiler,
  flags,
}: {
  digest: string | null;
  compiler: string | null;
  flags: string[] | null;
}): string {
  const processor = `${cpus()[0]?.model} ${/^(?:flags|Features).*$/m.exec(systemFiles('/proc/cpuinfo') ?? '')}`;
  return digestOf(JSON.stringify([digest, compiler, flags, processor])).slice(0, 32);
}

function targetOf(isPortable = false): string {
  if (!isPortable) return 'native';
  return process.arch !== 'x64' ? 'generic' : /\bavx2\b/.test(cpuFlags()) ? 'x86-64-v3' : 'x86-64-v2';
}

const commandOf = (variable: string, usual: string): string[] => (process.env[variable] || usual).trim().split(/\s+/);

/** How one language is built. */
interface Toolchain {
  command: string[];
  flags: string[];
  /** The source with all that it includes. */
  text(): Promise<string>;
  link(output: string): string[];
}

function cToolchain({ source, defines, flags: extra, isPortable }: Build, isProgram = false): Toolchain {
  // A wide value is a class, so a C source is then read as C++.
  const isC = extname(source) === '.c' && !defines.includes('HB_WIDE_VALUES');
  const asCpp = extname(source) === '.c' && !isC ? ['-x', 'c++', '-fpermissive', '-w', '-Drestrict=__restrict'] : [];
  const command = isC ? commandOf('CC', 'cc') : commandOf('CXX', 'c++');
  const target = `${process.arch === 'x64' ? '-march' : '-mcpu'}=${targetOf(isPortable)}`;
  const flags = ['-O3', target, '-DNDEBUG', isC ? '-std=gnu11' : '-std=c++20', ...extra];
  const macros = defines.map((name) => `-D${name}`);
  const common = [
    ...asCpp,
    source,
    '-x',
    'none',
    '-I',
    packagePath('native'),
    '-fPIC',
    '-fvisibility=hidden',
    ...macros,
    ...flags,
  ];
  const isLinux = process.platform === 'linux';
  const linking = isProgram
    ? ['-rdynamic', ...(isLinux ? ['-ldl'] : [])]
    : ['-shared', ...(isLinux ? ['-Wl,-Bsymbolic', '-Wl,-z,defs'] : [])];
  return {
    command,
    flags,
    text: () => call(command, ['-E', '-P', ...common]),
    link: (output) => [...common, ...linking, '-o', output],
  };
}

/** C's flags mean nothing to rustc, so it takes RUSTFLAGS. */
async function rustToolchain({ source, defines, isPortable }: Build): Promise<Toolchain> {
  const command = commandOf('RUSTC', 'rustc');
  const isOld = Number(/ 1\.(\d+)/.exec(await call(command, ['--version']))?.[1]) < 82;
  const own = process.env.RUSTFLAGS?.match(/\S+/g) ?? [];
  const flags = ['-Copt-level=3', `-Ctarget-cpu=${targetOf(isPortable)}`, '-Cpanic=abort', '-Ccodegen-units=1', ...own];
  const features = [...defines, ...(isOld ? ['hb_old_rustc'] : [])].flatMap((name) => [
    '--cfg',
    `feature="${name.toLowerCase()}"`,
  ]);
  const edition = own.some((flag) => flag.startsWith('--edition')) ? [] : ['--edition=2021'];
  const common = [source, '--crate-type=cdylib', '--crate-name=table', ...edition, ...features, ...flags];
  async function text(): Promise<string> {
    const rules = `${cachePath(digestOf(source), 'so')}.${randomUUID()}`;
    try {
      await call(command, [...common, `--emit=dep-info=${rules}`]);
      const files = [...readFileSync(rules, 'utf8').matchAll(/^([^#\n].*):$/gm)].map(([, path = '']) =>
        path.replaceAll('\\ ', ' '),
      );
      const code = files.map((path) => readFileSync(path, 'utf8')).join('\n');
      if (!code.includes('hb_abi'))
        throw new CompileError('the file must end with: include!(env!("HASHBENCH"));', false);
      return `${defines}\n${code}`;
    } finally {
      rmSync(rules, { force: true });
    }
  }
  return { command, flags, text, link: (output) => [...common, '-Cstrip=debuginfo', '-o', output] };
}

async function built({ command, flags, text: read, link }: Toolchain): Promise<Compiled> {
  const [version, text] = await Promise.all([call(command, ['--version']), read()]);
  const compiler = version.split('\n')[0] ?? '';
  const digest = digestOf([text, ...linkedFiles(flags).map((path) => digestOf(readFileSync(path)))].join(''));
  const build = buildDigest({ digest, compiler, flags });
  const library = cachePath(build, 'so');
  if (!findKept(build, 'so')) {
    // rustc names its scratch files after the output's stem, so each build has a folder of its own.
    const drafts = mkdtempSync(`${library}.`);
    try {
      await call(command, link(join(drafts, 'table.so')));
      renameSync(join(drafts, 'table.so'), library);
    } finally {
      rmSync(drafts, { recursive: true, force: true });
    }
  }
  return { library, build, compiler, flags, digest, counts: text.includes('(void)"a probe"') };
}

export async function compile(build: Build): Promise<Compiled> {
  return built(extname(build.source) === '.rs' ? await rustToolchain(build) : cToolchain(build));
}

const replayers = new Map<boolean, Promise<string>>();

/** native/replay.c as a program. */
export function compileReplay(isWeighing: boolean): Promise<string> {
  const build = {
    source: packagePath('native', 'replay.c'),
    defines: isWeighing ? ['WEIGH'] : [],
    flags: ['-O1', '-fno-builtin'],
    isPortable: true,
  };
  const program = replayers.get(isWeighing) ?? built(cToolchain(build, true)).then(({ library }) => library);
  replayers.set(isWeighing, program);
  return program;
}
