// Compiles a C, C++ or Rust table to a shared library, and keeps it in the user's cache folder.

import { renameSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { extname, isAbsolute, join } from 'node:path';
import { at, unique } from '../../common/collections.ts';
import { packagePath } from '../../common/node/paths.ts';
import { cachePath, draftFolder, findKept, sha256Hex } from '../cache.ts';
import { asWritten, relocateFlags } from '../revisions/checkout.ts';
import { codeDigest } from './code-digest.ts';
import { cToolchain } from './compiler/c-toolchain.ts';
import { asComplaint, CompileError, call, succeeds } from './compiler/call.ts';
import { keptLayouts, layoutDigests, PADDERS, PADDINGS } from './compiler/layouts.ts';
import { rustToolchain } from './compiler/rust-toolchain.ts';
import { type Build, cpuFlags, type Toolchain } from './compiler/toolchain.ts';
import { fileDigest, linkedFiles, namedFiles, sharedLibraries } from './linked-files.ts';

export const SOURCE_EXTENSIONS = ['.c', '.cpp', '.cc', '.cxx', '.rs'];

export interface Compiled {
  library: string;
  /** The library and its copies in other layouts, where those could be made. */
  layouts?: string[];
  /** The digest that the library is kept under. */
  build: string;
  compiler: string;
  flags: string[];
  leftOut: Toolchain['leftOut'];
  /** Of the source with all that it includes, and the user's files that it is linked with. */
  digest: string;
  /** Of the machine code, with the shared libraries that it loads. */
  codeDigest: string;
  /** Asks the compiler which files it reads, and adds those that the linker is given. The paths are absolute, and may lead through links. */
  readFiles(): Promise<string[]>;
  /** True when the source calls HB_PROBE or HB_PROBE_AT. */
  counts: boolean;
  /** True when it was built with one of hashbench's families in place of its own hash. */
  hasFamily: boolean;
  /** True for a class that is given to hashbench_map.hpp. */
  isCppMap: boolean;
}

/** Builds of a source that keeps changing under the compiler, before it is given up. */
const MAX_TRIES = 3;

/** What is known of a build before it is made. */
type Identity = Omit<Compiled, 'library' | 'layouts' | 'codeDigest'> & { sharedDigests: string[] };

async function identify(toolchain: Toolchain): Promise<Identity> {
  const { command, flags, leftOut } = toolchain;
  const [{ stdout: version }, text, words] = await Promise.all([
    call(command, ['--version']),
    toolchain.text(),
    toolchain.settings(),
  ]);
  const given = command.filter((word) => word.startsWith('-'));
  const compiler = `${version.split('\n')[0]}${given.length > 0 ? `, with ${given.join(' ')}` : ''}`;
  const digest = sha256Hex([asWritten(text), ...linkedFiles(flags).map(fileDigest)].join(''));
  const files = unique([...linkedFiles(words), ...namedFiles([...command, ...flags])]).map(fileDigest);
  const written = flags.map(asWritten);
  // Home folders are often shared between unlike machines.
  const processor = `${cpus()[0]?.model} ${cpuFlags()}`;
  const inputs = [digest, compiler, written, processor, ...command.slice(1), ...words.map(asWritten), ...files];
  const build = sha256Hex(JSON.stringify(inputs)).slice(0, 32);
  const hasFamily = /^(?:struct hb_hash|mod families) \{/m.test(text);
  const counts = text.includes('(void)"a probe"');
  const isCppMap = text.includes('struct hb_adapter');
  const sharedDigests = unique(sharedLibraries([...flags, ...words]).map(fileDigest));
  async function readFiles(): Promise<string[]> {
    const others = [...linkedFiles([...flags, ...words]), ...namedFiles([...given, ...flags])];
    // Paths are not normalised, since ".." after a link does not lead back.
    const absolute = (path: string): string => (isAbsolute(path) ? path : `${process.cwd()}/${path}`);
    return unique([...(await toolchain.sources()), ...others].map(absolute));
  }
  const facts = { counts, hasFamily, isCppMap };
  return { build, compiler, flags: written, leftOut, digest, sharedDigests, readFiles, ...facts };
}

/** Gives the libraries that it made in the folder: one for each layout or, where the linker takes no padding, a single one. */
async function makeLibraries(toolchain: Toolchain, folder: string, hasLayouts: boolean): Promise<string[]> {
  const outputs = PADDINGS.map((bytes) => join(folder, `${bytes}.so`));
  if (hasLayouts) {
    const linking = await toolchain.compileInto(folder);
    for (const pad of PADDERS) {
      const link = (index: number): string[] => linking(pad(folder, at(PADDINGS, index)), at(outputs, index));
      // The first goes alone, so that an error is met once.
      if (!(await succeeds(link(0), []))) continue;
      await Promise.all(outputs.slice(1).map((_, index) => call(link(index + 1), [])));
      return outputs;
    }
  }
  await call(toolchain.command, toolchain.link(at(outputs, 0)), toolchain.variables);
  return outputs.slice(0, 1);
}

async function buildOrReuse(toolchain: Toolchain, hasLayouts = false, tries = MAX_TRIES): Promise<Compiled> {
  const { sharedDigests, ...identity } = await identify(toolchain);
  const library = cachePath(identity.build, 'so');
  const kept = (): Compiled => ({
    ...identity,
    library,
    layouts: keptLayouts(identity.build),
    codeDigest: sha256Hex([codeDigest(library), ...sharedDigests].join()),
  });
  if (hasLayouts ? keptLayouts(identity.build) : findKept(identity.build, 'so')) return kept();
  // rustc names its scratch files after the output's stem, so each build has a folder of its own.
  const drafts = draftFolder(library);
  try {
    const made = await makeLibraries(toolchain, drafts, hasLayouts);
    // A source that was saved meanwhile would be kept under its old digest.
    if ((await identify(toolchain)).build === identity.build) {
      const digests = layoutDigests(identity.build);
      for (const [index, draft] of made.entries()) renameSync(draft, cachePath(at(digests, index), 'so'));
      return kept();
    }
  } finally {
    rmSync(drafts, { recursive: true, force: true });
  }
  if (tries > 1) return buildOrReuse(toolchain, hasLayouts, tries - 1);
  throw new CompileError('its source changes each time that it is compiled. Stop whatever is writing to it.');
}

export async function compile(build: Build): Promise<Compiled> {
  const makeToolchain = extname(build.source) === '.rs' ? rustToolchain : cToolchain;
  const flags = relocateFlags(build.source, build.flags);
  const compileWith = async (defines: readonly string[]): Promise<Compiled> =>
    buildOrReuse(await makeToolchain({ ...build, defines, flags }), build.isTimed && process.platform === 'linux');
  if (['.c', '.rs'].includes(extname(build.source))) return compileWith(build.defines);
  // Only compiling a C++ class's copy constructor shows whether it compiles. A class whose does not is built without it.
  return compileWith([...build.defines, 'HB_CLONE']).catch((thrown) => {
    asComplaint(thrown);
    return compileWith(build.defines);
  });
}

const replayers = new Map<boolean, Promise<string>>();

/** native/replay.c as a program. */
export function compileReplay(isWeighing: boolean): Promise<string> {
  const build = {
    source: packagePath('native', 'replay.c'),
    defines: isWeighing ? ['WEIGH'] : [],
    flags: ['-O1', '-fno-builtin'],
  };
  const program =
    replayers.get(isWeighing) ??
    cToolchain(build, true)
      .then((toolchain) => buildOrReuse(toolchain))
      .then(({ library }) => library);
  replayers.set(isWeighing, program);
  return program;
}
