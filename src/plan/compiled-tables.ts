// Tables that hashbench compiles: the user's C, C++ and Rust, and the native peers.

import { spawnSync } from 'node:child_process';
import { basename, extname } from 'node:path';
import { InputError } from '../common/errors.ts';
import { OWN_HASH } from '../results/cases.ts';
import { buildName } from '../results/environment.ts';
import { nativeObstacle } from '../system/ffi.ts';
import { packagePath } from '../system/paths.ts';
import { compile, compileReplay } from '../tables/compile.ts';
import { asComplaint, type CompileError } from '../tables/compiler/call.ts';
import type { NativePeer } from '../tables/peers.ts';
import { TWIN_HASHES } from '../tables/peers.ts';
import type { Shape } from '../tables/registry.ts';
import { kernelTable } from '../tables/registry.ts';
import type { Case, Replay, TableSource } from './case.ts';
import { externalBytes } from './cost.ts';
import { kernelObstacle, NOT_SHARED } from './kernel-tables.ts';
import type { PlannedTable, Unrunnable } from './planned-table.ts';
import { infeasible } from './planned-table.ts';

/** What the run's options ask of every native table. */
export interface NativeOptions {
  flags: readonly string[];
  sameHash: boolean;
  simulate: boolean;
}

export function refuseWithoutValgrind(): void {
  if (spawnSync('valgrind', ['--version']).status !== 0)
    throw new InputError(
      'Simulating native tables needs Valgrind. Install it (Debian: apt install valgrind), or leave out --simulate and --gate-on instructions.',
    );
}

/** Where the program that counts bytes cannot be built, a table is still timed. */
export async function replayOf(simulated: string | undefined): Promise<Replay> {
  const weigher = await compileReplay(true).catch(asComplaint);
  const weighing = typeof weigher === 'string' ? { weigher } : { whyNoWeigher: weigher.message.split('\n')[0] };
  if (simulated === undefined) return weighing;
  const program = await compileReplay(false).catch(asComplaint);
  if (typeof program !== 'string')
    throw new InputError(`Cannot build the program that --simulate runs: ${program.message}`);
  return { ...weighing, valgrind: { program, library: simulated } };
}

const NO_PLACE_FOR_HASH =
  '--same-hash replaces the hash of a map that is given to hashbench_map.hpp or hashbench.rs, and this table has neither; leave the flag out';

interface Recipe {
  name: string;
  argument: string;
  file: string;
  options: NativeOptions;
  /** True when it takes --hash of its own accord. */
  isTwin?: boolean;
  obstacle?(item: Case, shape: Shape): string | undefined;
  bytes?(shape: Shape): number;
  /** What a failure to compile means. */
  explain(error: CompileError): Unrunnable;
}

/** Compiles once for each key type, hash and width of value that a case needs. */
function planCompiled(recipe: Recipe): PlannedTable {
  const { file: source, options } = recipe;
  const record: NonNullable<PlannedTable['record']> = {
    name: recipe.name,
    argument: recipe.argument,
    digest: null,
    compiler: null,
    flags: null,
    inConfig: false,
    builds: {},
  };
  const leftOut: Record<string, string> = {};
  const builds = new Map<string, Promise<TableSource | Unrunnable>>();
  const isSameHash = options.sameHash && extname(source) !== '.c';
  const takesHash = recipe.isTwin || isSameHash;

  async function build(name: string, defines: string[]): Promise<TableSource | Unrunnable> {
    const choice = { source, defines, flags: options.flags };
    if (options.simulate) refuseWithoutValgrind();
    const [timed, portable] = await Promise.all([
      compile({ ...choice, isTimed: true }),
      options.simulate ? compile({ ...choice, isPortable: true }) : undefined,
    ]);
    record.builds[name] = timed.build;
    record.layouts = timed.layouts?.length ?? 1;
    Object.assign(leftOut, timed.leftOut, portable?.leftOut);
    Object.assign(record, { compiler: timed.compiler, flags: timed.flags, digest: record.digest ?? timed.digest });
    if (isSameHash && !timed.hasFamily) return infeasible(NO_PLACE_FOR_HASH);
    const counted = timed.counts ? await compile({ ...choice, defines: [...defines, 'HB_COUNTING'] }) : undefined;
    return {
      kind: 'native',
      library: timed.library,
      layouts: timed.layouts,
      counting: counted?.library,
      replay: await replayOf(portable?.library),
    };
  }

  function obstacleTo(item: Case, shape: Shape): string | undefined {
    if (item.concurrent) return NOT_SHARED;
    if (item.valueBytes && extname(source) === '.rs') return 'a Rust table takes no --value-bytes';
    if (takesHash && (item.keyType === 'string' || !TWIN_HASHES.includes(item.hash)))
      return `${recipe.isTwin ? 'the C twins take' : '--same-hash takes'} integer keys, with ${TWIN_HASHES.join(', ')}`;
    return recipe.obstacle?.(item, shape);
  }

  return {
    name: recipe.name,
    kind: 'compiled',
    fixedHash: takesHash ? undefined : OWN_HASH,
    record,
    leftOut,
    async planCase(item, shape) {
      const obstacle = obstacleTo(item, shape);
      if (obstacle) return infeasible(obstacle);
      const defines = [
        `HB_${item.keyType}`,
        takesHash && `HASH_${item.hash}`,
        isSameHash && 'HB_SAME_HASH',
        item.valueBytes && 'HB_WIDE_VALUES',
      ]
        .filter((name) => typeof name === 'string')
        .map((name) => name.toUpperCase().replace('-', '_'));
      const made = builds.get(String(defines)) ?? build(buildName(item), defines);
      builds.set(String(defines), made);
      try {
        const built = await made;
        return 'status' in built ? built : { source: built, tableBytes: (recipe.bytes ?? externalBytes)(shape) };
      } catch (thrown) {
        return recipe.explain(asComplaint(thrown));
      }
    },
  };
}

export function planSource(path: string, options: NativeOptions): PlannedTable {
  const explain = (error: CompileError): never => {
    throw new InputError(
      `Cannot compile the table ${path}: ${/^\S+:\d|^error/.test(error.message) ? '\n' : ''}${error.message}`,
    );
  };
  return planCompiled({ name: basename(path, extname(path)), argument: path, file: path, options, explain });
}

export function planPeer(peer: NativePeer, options: NativeOptions): PlannedTable {
  const twin = peer.twinOf === undefined ? undefined : kernelTable(peer.twinOf);
  const unavailable = (why: string): Unrunnable => ({
    ...infeasible(`${peer.name} is unavailable: ${why}`),
    cause: 'unavailable',
  });
  const absence = nativeObstacle();
  const table = planCompiled({
    name: peer.name,
    argument: peer.name,
    file: packagePath('native', 'peers', peer.file),
    options: { ...options, flags: [...(peer.flags ?? []), ...options.flags] },
    isTwin: twin !== undefined,
    bytes:
      peer.name === 'std'
        ? undefined
        : (shape) => (shape.textBytes ? externalBytes(shape) : 2.5 * shape.slots * shape.slotBytes),
    obstacle(item, shape) {
      if (peer.integersOnly && (item.keyType === 'string' || item.valueBytes))
        return `${peer.name} takes u32 and u64 keys, with values as wide`;
      return twin && kernelObstacle(twin, item, shape);
    },
    explain(error) {
      const isAbsent = /No such file|not found|cannot find/.test(error.message);
      return unavailable((isAbsent && peer.hint) || error.message.split('\n')[0] || 'it does not compile');
    },
  });
  return absence ? { ...table, planCase: async () => unavailable(absence) } : table;
}
