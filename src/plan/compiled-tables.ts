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

const HASH_FUNCTION = 'static inline uint64_t hb_hash_bytes(const void *key, size_t bytes, uint64_t seed)';
const NO_MAX_LOAD = '--max-load is for C++ maps that are given to hashbench_map.hpp';

/** Everything of a case that its table is compiled for. */
function definesFor({ keyType, hash, hashFile, valueBytes = 0, maxLoad }: Case, isSameHash: boolean): string[] {
  const family = hash !== OWN_HASH && `HASH_${hash.toUpperCase().replace('-', '_')}`;
  return [
    `HB_${keyType.toUpperCase()}`,
    hashFile ? `HB_HASH_FILE="${hashFile}"` : family,
    isSameHash && 'HB_SAME_HASH',
    valueBytes > 8 && 'HB_WIDE_VALUES',
    valueBytes > 0 && `HB_VALUE_BYTES=${valueBytes}`,
    maxLoad && `HB_MAX_LOAD=${maxLoad}`,
  ].filter((name) => typeof name === 'string');
}

/** Under --max-load a map may have more slots than the case. */
const sizedFor = ({ maxLoad = 1 }: Case, shape: Shape): Shape => ({
  ...shape,
  slots: Math.max(shape.slots, shape.entries / maxLoad),
});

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

/** Compiles once for each set of macros that a case needs. */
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

  async function build(item: Case): Promise<TableSource | Unrunnable> {
    const defines = definesFor(item, isSameHash);
    const choice = { source, defines, flags: options.flags };
    if (options.simulate) refuseWithoutValgrind();
    const [timed, portable] = await Promise.all([
      compile({ ...choice, isTimed: true }),
      options.simulate ? compile({ ...choice, isPortable: true }) : undefined,
    ]);
    record.builds[buildName(item)] = timed.build;
    record.layouts = timed.layouts?.length ?? 1;
    Object.assign(leftOut, timed.leftOut, portable?.leftOut);
    Object.assign(record, { compiler: timed.compiler, flags: timed.flags, digest: record.digest ?? timed.digest });
    if (isSameHash && !timed.hasFamily) return infeasible(NO_PLACE_FOR_HASH);
    if (item.maxLoad && !timed.isCppMap) return infeasible(NO_MAX_LOAD);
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
    const isRust = extname(source) === '.rs';
    if (item.maxLoad && (isRust || extname(source) === '.c')) return NO_MAX_LOAD;
    if (takesHash && isRust && (item.hashFile || item.keyType === 'string'))
      return `a Rust table takes neither a hash in C nor --same-hash on strings; C++ maps and c-linear do`;
    const families = item.keyType === 'string' ? ['mix'] : TWIN_HASHES;
    if (takesHash && !item.hashFile && !families.includes(item.hash))
      return `on ${item.keyType} keys, ${recipe.isTwin ? 'the C versions take' : '--same-hash takes'} ${families.join(', ')}, or a hash of your own`;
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
      const made = builds.get(buildName(item)) ?? build(item);
      builds.set(buildName(item), made);
      try {
        const built = await made;
        return 'status' in built
          ? built
          : { source: built, tableBytes: (recipe.bytes ?? externalBytes)(sizedFor(item, shape)) };
      } catch (thrown) {
        const error = asComplaint(thrown);
        // The hash is to blame if the table compiles without it.
        const defines = definesFor({ ...item, hash: 'mix', hashFile: undefined }, isSameHash);
        if (item.hashFile && (await compile({ source, defines, flags: options.flags }).then(Boolean, () => false)))
          throw new InputError(
            `Cannot compile the hash ${item.hashFile} into ${recipe.name}:\n${error.message}\nIt must be a header that compiles as C and as C++, and defines: ${HASH_FUNCTION}`,
          );
        return recipe.explain(error);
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
    bytes: (shape) =>
      peer.name === 'std' || shape.textBytes ? externalBytes(shape) : 2.5 * shape.slots * shape.slotBytes,
    obstacle(item, shape) {
      if (peer.integersOnly && (!['u32', 'u64'].includes(item.keyType) || item.valueBytes))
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
