// Turns what users write after --table into contenders with distinct names.
import { extname } from 'node:path';
import { InputError } from '../errors.ts';
import { ffi, NO_KOFFI } from '../ffi.ts';
import { SOURCE_EXTENSIONS } from '../tables/compile.ts';
import { BUILT_IN_NAMES, JS_MAP, NATIVE_PEERS } from '../tables/peers.ts';
import { kernelTable } from '../tables/registry.ts';
import type { TableSource } from './case.ts';
import type { Contender, Inspector } from './contender.ts';
import { fileDigest, jsMapContender, loadedContender, peerContender, sourceContender } from './foreign-contenders.ts';
import { kernelContender } from './kernel-contender.ts';
import { INLINE } from './options.ts';

const MODULE_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const LIBRARY_EXTENSIONS = ['.so', '.dylib'];

/** `name`, or "name (2)" and so on if it is taken. */
export function freeName(name: string, taken: readonly string[]): string {
  let free = name;
  for (let copy = 2; taken.includes(free); copy++) free = `${name} (${copy})`;
  return free;
}

function renamed(contender: Contender, name: string): Contender {
  if (contender.record) contender.record.name = name;
  return { ...contender, name };
}

export class Catalog {
  readonly contenders = new Map<string, Contender>();
  readonly #inspect: Inspector;
  readonly #flags: readonly string[];

  constructor(inspect: Inspector, compilerFlags: readonly string[]) {
    this.#inspect = inspect;
    this.#flags = compilerFlags;
  }

  async #load(reference: string): Promise<Contender> {
    const kernel = kernelTable(reference);
    if (kernel) return kernelContender(kernel);
    if (reference === JS_MAP.name) return jsMapContender();
    const peer = NATIVE_PEERS.find(({ name }) => name === reference);
    if (peer) return peerContender(peer, this.#flags);

    const [path = '', ...picked] = reference.split(INLINE);
    const extension = extname(path);
    const known = [...MODULE_EXTENSIONS, ...SOURCE_EXTENSIONS, ...LIBRARY_EXTENSIONS];
    if (!known.includes(extension))
      throw new InputError(`Cannot use the table ${path}: its name must end in one of ${known.join(' ')}`);
    // Finds an unreadable file before a process is started for it.
    fileDigest(path);
    const isModule = MODULE_EXTENSIONS.includes(extension);
    if (!isModule && !ffi()) throw new InputError(`Cannot use the table ${path}: ${NO_KOFFI}.`);
    if (SOURCE_EXTENSIONS.includes(extension)) return sourceContender(path, this.#flags);
    const source: TableSource = isModule
      ? { kind: 'module', path, pick: picked.length > 0 ? picked.join(INLINE) : undefined }
      : { kind: 'native', library: path };
    return loadedContender(path, source, await this.#inspect(source));
  }

  /** A user's table never takes a built-in name, so no chart or textbook curve mistakes it for that one. */
  async open(reference: string): Promise<Contender> {
    const known = this.contenders.get(reference);
    if (known) return known;
    const loaded = await this.#load(reference);
    const taken = [...BUILT_IN_NAMES, ...[...this.contenders.values()].map(({ name }) => name)];
    const contender = BUILT_IN_NAMES.includes(reference) ? loaded : renamed(loaded, freeName(loaded.name, taken));
    this.contenders.set(reference, contender);
    return contender;
  }

  /** The two sides of `ab`, which may be one table or have one name. */
  async openPair(base: string, next: string): Promise<[Contender, Contender]> {
    let pair: [Contender, Contender] = [await this.#load(base), await this.#load(next)];
    if (pair[0].name === pair[1].name)
      pair = [renamed(pair[0], `${pair[0].name} (base)`), renamed(pair[1], `${pair[1].name} (new)`)];
    this.contenders.set('base', pair[0]).set('new', pair[1]);
    return pair;
  }
}
