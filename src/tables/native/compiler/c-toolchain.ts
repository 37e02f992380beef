import { existsSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { at } from '../../../common/collections.ts';
import { packagePath } from '../../../common/node/paths.ts';
import { call, commandIn, succeeds } from './call.ts';
import { loosenAlignment } from './layouts.ts';
import { type Build, chooseTargetCpus, type Toolchain } from './toolchain.ts';

const accepted = new Map<string, Promise<boolean>>();

/** The first of these flags that the compiler takes. */
async function firstAccepted(command: string[], language: string, flags: string[]): Promise<string | undefined> {
  for (const flag of flags) {
    const values = [flag, '-E', '-x', language, devNull];
    const key = JSON.stringify([command, values]);
    if (!accepted.has(key)) accepted.set(key, succeeds(command, values));
    if (await accepted.get(key)) return flag;
  }
  return undefined;
}

function linkerFlags(isProgram: boolean): string[] {
  const isLinux = process.platform === 'linux';
  if (isProgram) return isLinux ? ['-rdynamic', '-ldl'] : ['-rdynamic'];
  return isLinux ? ['-shared', '-Wl,-Bsymbolic', '-Wl,-z,defs'] : ['-shared'];
}

/** With `isProgram`, the toolchain builds one of hashbench's own executables. Those are never timed, so they get no -march or -mcpu. */
export async function cToolchain(
  { source, defines, flags: extra, isPortable }: Build,
  isProgram = false,
): Promise<Toolchain> {
  // A large value (--value-bytes) is a C++ class, so a C source that uses one is compiled as C++.
  const isC = extname(source) === '.c' && !defines.includes('HB_WIDE_VALUES');
  const asCpp = extname(source) === '.c' && !isC ? ['-x', 'c++', '-fpermissive', '-w', '-Drestrict=__restrict'] : [];
  const command = isC ? commandIn('CC', 'cc') : commandIn('CXX', 'c++');
  const language = isC ? 'c' : 'c++';
  const leftOut: Toolchain['leftOut'] = {};
  async function choose(wanted: string[]): Promise<string[]> {
    const flag = await firstAccepted(command, language, wanted);
    if (flag !== wanted[0])
      leftOut[`${wanted[0]} of ${basename(at(command, 0))}`] =
        `the compiler does not accept it${flag ? `, and ${flag} stands in` : ''}`;
    return flag ? [flag] : [];
  }
  const targets = chooseTargetCpus(isPortable).map((name) => `${process.arch === 'x64' ? '-march' : '-mcpu'}=${name}`);
  const [target, standard] = await Promise.all([
    isProgram ? [] : choose(targets),
    isC ? ['-std=gnu11'] : choose(['-std=c++20', '-std=c++2a', '-std=c++17']),
  ]);
  const flags = ['-O3', ...target, '-DNDEBUG', ...standard, ...extra];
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
  const linking = linkerFlags(isProgram);
  return {
    command,
    flags,
    leftOut,
    text: async () => (await call(command, ['-E', '-P', ...common])).stdout,
    // -### prints the commands that the driver would run, with whatever a wrapper, a response file or the environment
    // adds. The source's place, the current folder and the driver's scratch files make no difference to the binary.
    async settings() {
      const { stderr } = await call(command, ['-###', '-x', language, devNull, '-x', 'none', ...flags, ...linking]);
      const isScratch = (word: string): boolean =>
        word.includes(`${tmpdir()}/`) && !existsSync(word.replace(/^[^/]*/, ''));
      return [...stderr.matchAll(/"([^"]*)"|\S+/g)]
        .map(([word, quoted = word]) => quoted)
        .filter((word) => !isScratch(word) && !word.includes('compilation-dir') && word !== process.cwd())
        .concat(process.env.LD_RUN_PATH ?? []);
    },
    link: (output) => [...common, ...linking, '-o', output],
    async compileInto(folder) {
      const object = join(folder, 'table.o');
      // Flags that name more sources cannot make one object. Each layout is then compiled whole, which also reports any real error.
      const isCompiled = await succeeds(command, ['-c', ...common, '-o', object]);
      if (isCompiled) loosenAlignment(object);
      const inputs = isCompiled ? [object, '-fPIC', ...flags] : common;
      return (first, output) => [...command, ...first, ...inputs, ...linking, '-o', output];
    },
  };
}
