// Tables that hashbench compiles: the user's C, C++ and Rust, and the native peers.

import { spawnSync } from 'node:child_process';
import { basename, extname } from 'node:path';
import { unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { whyNativeUnavailable } from '../common/node/ffi.ts';
import { OWN_HASH } from '../results/cases.ts';
import { buildName } from '../results/environment.ts';
import { compile, compileReplay } from '../tables/native/compile.ts';
import { asComplaint, type CompileError } from '../tables/native/compiler/call.ts';
import { type NativePeer, TWIN_HASHES } from '../tables/peers.ts';
import { kernelTable, type TableShape } from '../tables/registry.ts';
import { workloadNamed } from '../workloads/registry.ts';
import type { Case, Replay, TableSource } from './case.ts';
import { externalBytes } from './cost.ts';
import { whyKernelInfeasible } from './kernel-tables.ts';
import type { Options } from './options.ts';
import { infeasible, newTableRecord, type PlannedTable, type Unrunnable } from './planned-table.ts';

export function refuseWithoutValgrind(): void {
  if (spawnSync('valgrind', ['--version']).status !== 0)
    throw new InputError(
      'Simulating native tables needs Valgrind. Install it (Debian: apt install valgrind), or leave out --simulate and --gate-on instructions.',
    );
}

/** Where the program that counts bytes cannot be built, a table is still timed. */
export async function buildReplay(simulated: string | undefined): Promise<Replay> {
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

function whyPeerInfeasible(
  { name, integersOnly, twinOf }: NativePeer,
  item: Case,
  shape: TableShape,
): string | undefined {
  if (integersOnly && (!['u32', 'u64'].includes(item.keyType) || item.valueBytes))
    return `${name} takes u32 and u64 keys, with values as wide`;
  const twin = twinOf === undefined ? undefined : kernelTable(twinOf);
  return twin && whyKernelInfeasible(twin, item, shape);
}

function unavailable({ name }: NativePeer, why: string): Unrunnable {
  return { ...infeasible(`${name} is unavailable: ${why}`), cause: 'unavailable' };
}

/** A peer that does not compile is unavailable. The user's own table is bad input. */
function explain({ message }: CompileError, source: string, peer?: NativePeer): Unrunnable {
  if (!peer)
    throw new InputError(`Cannot compile the table ${source}: ${/^\S+:\d|^error/.test(message) ? '\n' : ''}${message}`);
  const isAbsent = /No such file|not found|cannot find/.test(message);
  return unavailable(peer, (isAbsent && peer.hint) || message.split('\n')[0] || 'it does not compile');
}

function estimateTableBytes({ maxLoad = 1, workload }: Case, shape: TableShape, peer?: NativePeer): number {
  // Under --max-load a map may have more slots than the case.
  const slots = Math.max(shape.slots, shape.entries / maxLoad);
  const isFlat = peer && peer.name !== 'std' && !shape.textBytes;
  const bytes = isFlat ? 2.5 * slots * shape.slotBytes : externalBytes({ ...shape, slots });
  return workloadNamed(workload).holdsCopy ? 2 * bytes : bytes;
}

/** Compiles once for each set of macros that a case needs. `source` is the user's, unless it is a `peer`'s. */
export function planCompiled(source: string, options: Options, peer?: NativePeer): PlannedTable {
  const name = peer?.name ?? basename(source, extname(source));
  const flags = [...(peer?.flags ?? []), ...(options.cflags ?? [])];
  const record = newTableRecord(name, peer?.name ?? source);
  const leftOut: Record<string, string> = {};
  const builds = new Map<string, Promise<TableSource | Unrunnable>>();
  /** For each build, a function that asks the compiler once which files it read. */
  const fileLists: (() => Promise<string[]>)[] = [];
  const isSameHash = options.sameHash === true && extname(source) !== '.c';
  const takesHash = peer?.twinOf || isSameHash;

  async function build(item: Case): Promise<TableSource | Unrunnable> {
    const defines = definesFor(item, isSameHash);
    const choice = { source, defines, flags };
    if (options.simulate) refuseWithoutValgrind();
    const [timed, portable] = await Promise.all([
      compile({ ...choice, isTimed: true }),
      options.simulate ? compile({ ...choice, isPortable: true }) : undefined,
    ]);
    record.builds[buildName(item)] = timed.build;
    record.codeDigests = { ...record.codeDigests, [buildName(item)]: timed.codeDigest };
    let files: Promise<string[]> | undefined;
    fileLists.push(() => {
      files ??= timed.readFiles();
      return files;
    });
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
      codeDigest: timed.codeDigest,
      counting: counted?.library,
      replay: await buildReplay(portable?.library),
    };
  }

  function whyInfeasible(item: Case, shape: TableShape): string | undefined {
    const isRust = extname(source) === '.rs';
    if (item.maxLoad && (isRust || extname(source) === '.c')) return NO_MAX_LOAD;
    if (takesHash && isRust && (item.hashFile || item.keyType === 'string'))
      return `a Rust table takes neither a hash in C nor --same-hash on strings; C++ maps and c-linear do`;
    const families = item.keyType === 'string' ? ['mix'] : TWIN_HASHES;
    if (takesHash && !item.hashFile && !families.includes(item.hash))
      return `on ${item.keyType} keys, ${peer?.twinOf ? 'the C versions take' : '--same-hash takes'} ${families.join(', ')}, or a hash of your own`;
    return peer && whyPeerInfeasible(peer, item, shape);
  }

  return {
    name,
    kind: 'compiled',
    fixedHash: takesHash ? undefined : OWN_HASH,
    sameHash: isSameHash || undefined,
    record,
    leftOut,
    readFiles: async () => unique((await Promise.all(fileLists.map((list) => list()))).flat()),
    holdsValues: () => !peer?.integersOnly,
    async planCase(item, shape) {
      const absence = whyNativeUnavailable();
      if (peer && absence) return unavailable(peer, absence);
      const reason = whyInfeasible(item, shape);
      if (reason) return infeasible(reason);
      const made = builds.get(buildName(item)) ?? build(item);
      builds.set(buildName(item), made);
      try {
        const built = await made;
        return 'status' in built ? built : { source: built, tableBytes: estimateTableBytes(item, shape, peer) };
      } catch (thrown) {
        const error = asComplaint(thrown);
        // The hash is to blame if the table compiles without it.
        const defines = definesFor({ ...item, hash: 'mix', hashFile: undefined }, isSameHash);
        if (item.hashFile && (await compile({ source, defines, flags }).then(Boolean, () => false)))
          throw new InputError(
            `Cannot compile the hash ${item.hashFile} into ${name}:\n${error.message}\nIt must be a header that compiles as C and as C++, and defines: ${HASH_FUNCTION}`,
          );
        return explain(error, source, peer);
      }
    },
  };
}
