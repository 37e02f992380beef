import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { cachePath, digestOf } from '../cache.ts';
import { flagsFor } from '../revisions/checkout.ts';
import { CompileError, call, commandIn } from './call.ts';
import { type Build, type Toolchain, targetsOf } from './toolchain.ts';

/** rustc does not understand C flags, so extra flags come from RUSTFLAGS and not from --cflags. */
export async function rustToolchain({ source, defines, isPortable }: Build): Promise<Toolchain> {
  const command = commandIn('RUSTC', 'rustc');
  const { stdout: version } = await call(command, ['-vV']);
  const isOld = Number(/ 1\.(\d+)/.exec(version)?.[1]) < 82;
  const own = flagsFor(source, process.env.RUSTFLAGS?.match(/\S+/g) ?? []);
  const flags = [
    '-Copt-level=3',
    `-Ctarget-cpu=${targetsOf(isPortable)[0]}`,
    '-Cpanic=abort',
    '-Ccodegen-units=1',
    ...own,
  ];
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
      const listed = readFileSync(rules, 'utf8');
      const files = [...listed.matchAll(/^([^#\n].*):$/gm)].map(([, path = '']) => path.replaceAll('\\ ', ' '));
      const code = files.map((path) => readFileSync(path, 'utf8')).join('\n');
      if (!code.includes('hb_abi')) throw new CompileError('the file must end with: include!(env!("HASHBENCH"));');
      const variables = listed.match(/^# env-dep:(?!HASHBENCH=).*/gm) ?? [];
      return `${defines}\n${code}${variables}`;
    } finally {
      rmSync(rules, { force: true });
    }
  }
  return {
    command,
    flags,
    leftOut: {},
    text,
    settings: async () => [version],
    link: (output) => [...common, '-Cstrip=debuginfo', '-o', output],
  };
}
