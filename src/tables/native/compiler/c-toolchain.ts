import { existsSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { at } from '../../../common/collections.ts';
import { packagePath } from '../../../common/node/paths.ts';
import { optionValues } from '../linked-files.ts';
import { asComplaint, call, commandIn, succeeds } from './call.ts';
import { type Build, chooseTargetCpus, prefixMaps, type Toolchain } from './toolchain.ts';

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

/** The files that make's rules depend on, as a compiler prints them under -M. */
export function prerequisites(rules: string): string[] {
  return rules
    .replaceAll('\\\n', ' ')
    .split('\n')
    .flatMap((rule) => rule.replace(/^.*?:(?= |$)/, '').match(/(?:\\ |\S)+/g) ?? [])
    .map((word) => word.replaceAll(/\\([ #])|\$(\$)/g, '$1$2'));
}

/** Flags that were copied from a build system may send the rules to a file, or leave the system's headers out of them. */
const withoutRuleFlags = (words: readonly string[]): string[] =>
  words.filter((word, index) => !/^-(?:Wp,-)?M/.test(word) && !/^-M[FTQ]$/.test(words[index - 1] ?? ''));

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
  const [target, standard, isClang, canRename] = await Promise.all([
    isProgram ? [] : choose(targets),
    isC ? ['-std=gnu11'] : choose(['-std=c++20', '-std=c++2a', '-std=c++17']),
    firstAccepted(command, language, ['-Qunused-arguments']),
    firstAccepted(command, language, ['-fmacro-prefix-map=a=a']),
  ]);
  const flags = ['-O3', ...target, '-DNDEBUG', ...standard, ...extra];
  const macros = defines.map((name) => `-D${name}`);
  // Every step gets all the flags, and under -Werror clang would refuse those that are for another step.
  const quiet = isClang ? ['-Wno-unused-command-line-argument'] : [];
  const folders = ['-I', '-isystem', '-iquote', '-idirafter'].flatMap((option) => optionValues(extra, option));
  const renaming = canRename ? prefixMaps(source, folders).map((map) => `-fmacro-prefix-map=${map}`) : [];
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
    ...renaming,
    ...flags,
    ...quiet,
  ];
  const linking = linkerFlags(isProgram);
  return {
    command,
    flags,
    leftOut,
    text: async () => (await call(command, ['-E', '-P', ...common])).stdout,
    sources: async () => prerequisites((await call(command, ['-M', ...withoutRuleFlags(common)])).stdout),
    // -### prints the commands that the driver would run, with whatever a wrapper, a response file or the environment
    // adds. The source's place, the current folder and the driver's scratch files make no difference to the binary.
    async settings() {
      const inputs = ['-x', language, devNull, '-x', 'none'];
      const { stderr } = await call(command, ['-###', ...inputs, ...flags, ...quiet, ...linking]);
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
      // Flags that name more sources cannot make one object. Each layout is then compiled whole.
      const isCompiled = await call(command, ['-c', ...common, '-o', object]).then(Boolean, (thrown) => {
        if (/cannot specify .*-o/.test(asComplaint(thrown).message)) return false;
        throw thrown;
      });
      const inputs = isCompiled ? [object, '-fPIC', ...flags, ...quiet] : common;
      return (first, output) => [...command, ...first, ...inputs, ...linking, '-o', output];
    },
  };
}
