import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, sha256Hex } from '../../cache.ts';
import { relocateFlags } from '../../revisions/checkout.ts';
import { CompileError, call, commandIn } from './call.ts';
import { type Build, chooseTargetCpus, prefixMaps, type Toolchain } from './toolchain.ts';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** The linker's command as rustc prints it: quoted words, after some variables. A byte beyond ASCII is written \xNN. */
export function linkerWords(printed: string): string[] {
  const decoded = (word: string): string =>
    word.replaceAll(/(?:\\x[\da-f]{2})+|\\(.)/gi, (bytes, letter?: string) =>
      letter ? (ESCAPES[letter] ?? letter) : Buffer.from(bytes.replaceAll('\\x', ''), 'hex').toString(),
    );
  const words = [...printed.matchAll(/(=?)"((?:\\.|[^"\\])*)"/g)];
  return words.flatMap(([, isVariable, word = '']) => (isVariable ? [] : decoded(word)));
}

/** rustc does not understand C flags, so extra flags come from RUSTFLAGS and not from --cflags. */
export async function rustToolchain({ source, defines, isPortable }: Build): Promise<Toolchain> {
  const command = commandIn('RUSTC', 'rustc');
  const variables = Object.fromEntries(defines.filter((name) => name.includes('=')).map((name) => name.split('=')));
  const { stdout: version } = await call(command, ['-vV']);
  const isOld = Number(/ 1\.(\d+)/.exec(version)?.[1]) < 82;
  const own = relocateFlags(source, process.env.RUSTFLAGS?.match(/\S+/g) ?? []);
  const flags = [
    '-Copt-level=3',
    `-Ctarget-cpu=${chooseTargetCpus(isPortable)[0]}`,
    '-Cpanic=abort',
    '-Ccodegen-units=1',
    ...own,
  ];
  const features = [...defines, ...(isOld ? ['hb_old_rustc'] : [])].flatMap((name) => [
    '--cfg',
    `feature="${name.replace(/=.*/, '').toLowerCase()}"`,
  ]);
  const edition = own.some((flag) => flag.startsWith('--edition')) ? [] : ['--edition=2021'];
  const common = [source, '--crate-type=cdylib', '--crate-name=table', ...edition, ...features, ...flags];
  async function dependencies(): Promise<{ files: string[]; environment: string[] }> {
    const rules = `${cachePath(sha256Hex(source), 'so')}.${randomUUID()}`;
    try {
      await call(command, [...common, `--emit=dep-info=${rules}`], variables);
      const listed = readFileSync(rules, 'utf8');
      const files = [...listed.matchAll(/^([^#\n].*):$/gm)].map(([, path = '']) => path.replaceAll('\\ ', ' '));
      return { files, environment: listed.match(/^# env-dep:(?!HASHBENCH=).*/gm) ?? [] };
    } finally {
      rmSync(rules, { force: true });
    }
  }
  async function text(): Promise<string> {
    const { files, environment } = await dependencies();
    const code = files.map((path) => readFileSync(path, 'utf8')).join('\n');
    if (!code.includes('hb_abi')) throw new CompileError('the file must end with: include!(env!("HASHBENCH"));');
    return `${defines}\n${code}${environment}`;
  }
  const renaming = prefixMaps(source).map((map) => `--remap-path-prefix=${map}`);
  const link = (output: string): string[] => [...common, ...renaming, '-Cstrip=debuginfo', '-o', output];
  return {
    command,
    flags,
    variables,
    leftOut: {},
    text,
    sources: async () => (await dependencies()).files,
    settings: async () => [version],
    link,
    async compileInto(folder) {
      const own = join(folder, 'table.so');
      const { stdout } = await call(command, [...link(own), '-Csave-temps', '--print=link-args'], variables);
      const [linker = 'cc', ...words] = linkerWords(stdout);
      return (first, output) => [linker, ...first, ...words.map((word) => (word === own ? output : word))];
    },
  };
}
