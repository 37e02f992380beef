// Turns what users write after --table into tables with distinct names.

import { extname } from 'node:path';
import { InputError } from '../common/errors.ts';
import { namesIn } from '../common/names.ts';
import { whyNativeUnavailable } from '../common/node/ffi.ts';
import { packagePath } from '../common/node/paths.ts';
import { SOURCE_EXTENSIONS } from '../tables/native/compile.ts';
import { BUILT_IN_NAMES, JAVASCRIPT_PEERS, NATIVE_PEERS } from '../tables/peers.ts';
import { kernelTable } from '../tables/registry.ts';
import { isAtRevision } from '../tables/revisions/checkout.ts';
import { splitRevision } from '../tables/revisions/repository.ts';
import type { TableSource } from './case.ts';
import { buildReplay, planCompiled, refuseWithoutValgrind } from './compiled-tables.ts';
import { planJavascriptPeer, planLoaded, readTableFile } from './external-tables.ts';
import { planKernel } from './kernel-tables.ts';
import { INLINE, type Options } from './options.ts';
import { type Inspector, type PlannedTable, renamed } from './planned-table.ts';
import { planAtRevision } from './revision-tables.ts';

const JAVASCRIPT_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const LIBRARY_EXTENSIONS = ['.so', '.dylib'];

/** `name`, or "name (2)" and so on if it is taken. */
export function freeName(name: string, taken: readonly string[]): string {
  let free = name;
  for (let copy = 2; taken.includes(free); copy++) free = `${name} (${copy})`;
  return free;
}

export class Catalog {
  readonly tables = new Map<string, PlannedTable>();
  readonly #inspect: Inspector;
  readonly #options: Options;
  readonly #signal: AbortSignal | undefined;

  constructor(inspect: Inspector, options: Options, signal?: AbortSignal) {
    this.#signal = signal;
    this.#inspect = inspect;
    this.#options = { ...options, simulate: options.simulate || options.gateOn?.includes('instructions') };
  }

  async #load(reference: string, ownFlags: readonly string[] = []): Promise<PlannedTable> {
    const options = { ...this.#options, cflags: [...(this.#options.cflags ?? []), ...ownFlags] };
    const kernel = kernelTable(reference);
    if (kernel) return planKernel(kernel);
    const javascript = JAVASCRIPT_PEERS.find(({ name }) => name === reference);
    if (javascript) return planJavascriptPeer(javascript);
    const peer = NATIVE_PEERS.find(({ name }) => name === reference);
    if (peer) return planCompiled(packagePath('native', 'peers', peer.file), options, peer);

    const [file = '', ...picked] = reference.split(INLINE);
    const pick = picked.length > 0 ? picked.join(INLINE) : undefined;
    return planAtRevision(file, options, (path) => this.#loadFile(path, pick, options), this.#signal);
  }

  async #loadFile(path: string, pick: string | undefined, options: Options): Promise<PlannedTable> {
    const extension = extname(path);
    const known = [...JAVASCRIPT_EXTENSIONS, ...SOURCE_EXTENSIONS, ...LIBRARY_EXTENSIONS];
    if (!known.includes(extension))
      throw new InputError(`Cannot use the table ${path}: its name must end in one of ${known.join(' ')}`);
    // Finds an unreadable file before a process is started for it.
    readTableFile(path);
    const isJavascript = JAVASCRIPT_EXTENSIONS.includes(extension);
    if (!isJavascript && whyNativeUnavailable())
      throw new InputError(`Cannot use the table ${path}: ${whyNativeUnavailable()}.`);
    if (SOURCE_EXTENSIONS.includes(extension)) return planCompiled(path, options);
    if (!isJavascript && options.simulate) refuseWithoutValgrind();
    const simulated = options.simulate ? path : undefined;
    const source: TableSource = isJavascript
      ? { kind: 'javascript', path, pick, ...(isAtRevision(path) && { isAtRevision: true }) }
      : { kind: 'native', library: path, replay: await buildReplay(simulated) };
    return planLoaded(path, source, await this.#inspect(source));
  }

  /** A user's table never takes a built-in name, so no chart or textbook curve mistakes it for that one. */
  async open(reference: string): Promise<PlannedTable> {
    const known = this.tables.get(reference);
    if (known) return known;
    const loaded = await this.#load(reference);
    const taken = [...BUILT_IN_NAMES, ...namesIn([...this.tables.values()])];
    const table = BUILT_IN_NAMES.includes(reference) ? loaded : renamed(loaded, freeName(loaded.name, taken));
    this.tables.set(reference, table);
    return table;
  }

  /** The two sides of `ab`, which may be one table or have one name. */
  async openPair([base, next]: readonly [string, string]): Promise<[PlannedTable, PlannedTable]> {
    const { baseCflags, newCflags } = this.#options;
    for (const [flag, reference, given] of [
      ['--base-cflags', base, baseCflags],
      ['--new-cflags', next, newCflags],
    ] as const) {
      const file = NATIVE_PEERS.find(({ name }) => name === reference)?.file ?? splitRevision(reference).path;
      const isCompiled = SOURCE_EXTENSIONS.includes(extname(file)) && extname(file) !== '.rs';
      if (given && !isCompiled)
        throw new InputError(
          `${flag}: hashbench does not compile ${reference} as C or C++, so the flags would change nothing. Name such a source, or leave the flag out.`,
        );
    }
    let pair: [PlannedTable, PlannedTable] = [await this.#load(base, baseCflags), await this.#load(next, newCflags)];
    if (pair[0].name === pair[1].name)
      pair = [renamed(pair[0], `${pair[0].name} (base)`), renamed(pair[1], `${pair[1].name} (new)`)];
    this.tables.set('base', pair[0]).set('new', pair[1]);
    return pair;
  }
}
