// A JavaScript table's file with all that it imports: one digest for them, and a copy that runs by itself.
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { at } from '../../common/collections.ts';
import { isFile } from '../../common/node/files.ts';
import { packagePath } from '../../common/node/paths.ts';
import { requirePackage } from '../../common/node/require.ts';
import { MiB } from '../../common/units.ts';
import { findKept, keep, sha256Hex } from '../cache.ts';
import { callsProbe, withoutProbes } from './probe.ts';

/**
 * Files that a module loads by a call, which the lexer does not report: the argument of `require` or `new URL`, and any
 * call's relative path to a module, since `require` may have another name. A match in a comment costs a file too many.
 */
const CALLED =
  /(?:\b(?:require|new URL)\s*\(|\((?=\s*['"`]\.\.?\/[^'"`\n]+\.(?:[cm]?[jt]s|node|wasm)['"`]))\s*(['"`])([^'"`\n]+)\1/g;
/** With one of these modules, or with a computed import, a table can read files that its text does not name. */
const READS_FILES = /^(?:node:)?(?:fs|module|child_process|worker_threads|vm|wasi)(?:\/|$)/;
const COMPUTED =
  /\b(?:import|require)\s*\((?!\s*(['"])[^'"\n]+\1\s*\))|\bimport\.meta\b|\b__(?:dir|file)name\b|\bgetBuiltinModule\b/;
const SCRIPT = /^\.[cm]?[jt]sx?$/;
/** A table with more is not kept. */
const MAX_BYTES = 64 * MiB;
const ENTRY = 'entry.txt';

type Resolver = (specifier: string, from: string) => string | undefined;

export interface ModuleFiles {
  digest: string;
  /** The real paths of the user's own files, without those of installed packages. */
  paths?: string[];
  /** A file of each installed package that it imports. */
  packages?: string[];
  /** True when it can load files that its text does not name. */
  isDynamic?: boolean;
  /** True when one of them imports `probe`. The copy is written without those calls. */
  callsProbe?: boolean;
  keep(): void;
}

/** `name` in this file's folder, or in the nearest above it. */
function nearest(file: string, name: string): string | undefined {
  const folder = dirname(file);
  if (existsSync(join(folder, name))) return join(folder, name);
  return folder === file ? undefined : nearest(folder, name);
}

function importsIn(text: string): readonly { start: number; specifier?: string | null }[] {
  try {
    return requirePackage<typeof import('es-module-lexer')>('es-module-lexer').parse(text)[0];
  } catch {
    // The lexer cannot read JSX. Whatever is quoted may then be an import.
    return [...text.matchAll(/(['"])([^'"\s]+)\1/g)].map((match) => ({ start: match.index, specifier: match[2] }));
  }
}

/** What a module loads, in the order of its text. */
function specifiersIn(text: string): string[] {
  const called = [...text.matchAll(CALLED)].map((match) => ({ start: match.index, specifier: match[2] }));
  return [...importsIn(text), ...called]
    .sort((left, right) => left.start - right.start)
    .flatMap(({ specifier }) => specifier ?? []);
}

/** Gathers files in the order in which they are met, which depends on their contents alone. */
class Gatherer {
  readonly files = new Map<string, Buffer>();
  /** Paths that are links, and the real ones. */
  readonly links = new Map<string, string>();
  /** False once an import names an absolute path: a copy would then run today's file. */
  isPortable = true;
  isDynamic = false;
  bytes = 0;
  readonly #resolve: Resolver;

  constructor(resolver: Resolver) {
    this.#resolve = resolver;
  }

  #real(path: string): string {
    const real = realpathSync(path);
    if (real !== path) this.links.set(path, real);
    return real;
  }

  #add(path: string): Buffer | undefined {
    if (this.files.has(path) || this.bytes > MAX_BYTES || !isFile(path)) return undefined;
    const contents = readFileSync(path);
    this.files.set(path, contents);
    this.bytes += contents.length;
    return contents;
  }

  addModule(path: string): void {
    const contents = this.#add(path);
    if (!contents || !SCRIPT.test(extname(path))) return;
    const specifiers = specifiersIn(contents.toString());
    this.isDynamic ||= COMPUTED.test(contents.toString()) || specifiers.some((name) => READS_FILES.test(name));
    for (const specifier of specifiers) {
      if (isBuiltin(specifier)) continue;
      const name = /^(?:@[^/]+\/)?[\w-][^/:]*(?=\/|$)/.exec(specifier)?.[0];
      if (name && this.#addPackage(name, path)) continue;
      const beside = resolve(dirname(path), specifier);
      const found = isFile(beside) ? this.#real(beside) : this.#resolve(specifier, path);
      if (!found || name === 'hashbench') continue;
      if (isAbsolute(specifier) || specifier.startsWith('file:')) this.isPortable = false;
      this.addModule(found);
    }
  }

  /** An installed package is taken whole, since it may load its files in any way. One that is linked in is the user's own code. */
  #addPackage(name: string, from: string): boolean {
    const place = nearest(from, join('node_modules', name));
    if (!place) return false;
    if (name === 'hashbench') return Boolean(this.links.set(place, packagePath()));
    const folder = this.#real(place);
    const manifest = this.#add(join(folder, 'package.json'));
    if (!isInstalled(folder)) return false;
    if (!manifest) return true;
    this.#addFolder(folder);
    const { dependencies, optionalDependencies, peerDependencies } = JSON.parse(manifest.toString());
    for (const needed of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }))
      this.#addPackage(needed, join(folder, 'package.json'));
    return true;
  }

  #addFolder(folder: string): void {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((left, right) =>
      left.name < right.name ? -1 : 1,
    )) {
      if (!entry.isDirectory()) this.#add(join(folder, entry.name));
      else if (entry.name !== 'node_modules') this.#addFolder(join(folder, entry.name));
    }
  }
}

const hasProbes = (path: string, contents: Buffer): boolean =>
  SCRIPT.test(extname(path)) && contents.includes('hashbench') && callsProbe(contents.toString());

function writeCopy(draft: string, entry: string, { files, links }: Gatherer): void {
  // A package.json says whether a .js file is a module, and where "#name" leads.
  const manifests = [...files.keys()].flatMap((path) => nearest(path, 'package.json') ?? []);
  const all = new Map([...[...new Set(manifests)].map((path) => [path, readFileSync(path)] as const), ...files]);
  let root = dirname(entry);
  for (const path of [...all.keys(), ...links.keys()])
    while (relative(root, path).startsWith(`..${sep}`)) root = dirname(root);
  const copyOf = (path: string): string => join(draft, 'files', relative(root, path));
  for (const [path, contents] of all) {
    mkdirSync(dirname(copyOf(path)), { recursive: true });
    writeFileSync(copyOf(path), hasProbes(path, contents) ? withoutProbes(contents.toString()) : contents);
  }
  for (const [path, real] of links) {
    if (existsSync(copyOf(path))) continue;
    mkdirSync(dirname(copyOf(path)), { recursive: true });
    symlinkSync(basename(path) === 'hashbench' ? real : relative(dirname(copyOf(path)), copyOf(real)), copyOf(path));
  }
  writeFileSync(join(draft, ENTRY), relative(draft, copyOf(entry)));
}

const loadJiti = async () => (await import('jiti')).createJiti(import.meta.url, { fsCache: false });

const isInstalled = (file: string): boolean => file.split(sep).includes('node_modules');

async function gather(entry: string): Promise<Gatherer> {
  const jiti = await loadJiti();
  const gatherer = new Gatherer((specifier, from) => {
    try {
      return realpathSync(fileURLToPath(jiti.esmResolve(specifier, { parentURL: pathToFileURL(from).href })));
    } catch {
      return undefined;
    }
  });
  try {
    gatherer.addModule(entry);
  } catch {
    gatherer.isPortable = false;
    gatherer.isDynamic = true;
  }
  return gatherer;
}

/** The digest of a file that imports nothing is that of its bytes. */
export async function moduleFiles(path: string): Promise<ModuleFiles> {
  const entry = realpathSync(path);
  const gatherer = await gather(entry);
  const files = [...gatherer.files.keys()];
  const digests = [...gatherer.files.values()].map(sha256Hex);
  const digest = digests.length === 1 ? String(digests) : sha256Hex(String(digests));
  return {
    digest,
    paths: files.filter((file) => !isInstalled(file)),
    packages: files.filter((file) => isInstalled(file) && basename(file) === 'package.json'),
    isDynamic: gatherer.isDynamic,
    callsProbe: [...gatherer.files].some(([file, contents]) => hasProbes(file, contents)),
    keep() {
      if (gatherer.isPortable && gatherer.bytes <= MAX_BYTES)
        keep(digest, 'modules', (draft) => writeCopy(draft, entry, gatherer));
    },
  };
}

/** True when two tables certainly run the same code: their files differ in nothing but comments, spacing and types. */
export async function isSameModule(first: string, second: string): Promise<boolean> {
  if (realpathSync(first) === realpathSync(second)) return true;
  const left = await gather(realpathSync(first));
  const right = await gather(realpathSync(second));
  const isKnown = ({ isDynamic, bytes }: Gatherer): boolean => !isDynamic && bytes <= MAX_BYTES;
  if (!isKnown(left) || !isKnown(right) || left.files.size !== right.files.size) return false;
  const jiti = await loadJiti();
  function compiled(contents: Buffer, ending: string): string | undefined {
    const babel = { comments: false, compact: true, retainLines: false };
    const code = jiti.transform({ source: String(contents), filename: `table${ending}`, ts: /ts/.test(ending), babel });
    // jiti reports a syntax error in the code that it returns.
    return code.includes('__JITI_ERROR__') ? undefined : code;
  }
  const others = [...right.files];
  return [...left.files].every(([path, contents], index) => {
    const [otherPath, other] = at(others, index);
    const ending = extname(path);
    if (ending !== extname(otherPath)) return false;
    if (contents.equals(other)) return true;
    const code = SCRIPT.test(ending) && compiled(contents, ending);
    return Boolean(code) && code === compiled(other, ending);
  });
}

/** The entry of the copy that is kept under this digest. */
export function keptModule(digest: string | null): string | undefined {
  const folder = findKept(digest, 'modules');
  return folder && existsSync(join(folder, ENTRY))
    ? join(folder, readFileSync(join(folder, ENTRY), 'utf8'))
    : undefined;
}
