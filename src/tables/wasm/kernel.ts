import { deriveSeed } from '../../common/random.ts';
import { type KeyType, keyBytes } from '../../keys/key-type.ts';
import { addressOfKey, DELETE } from '../../keys/source.ts';
import type { Workspace } from '../../shared-memory.ts';
import { hashNamed } from '../hashes.ts';
import { type KeyRun, SMALLEST_SLOTS, type TableInstance, Unsupported } from '../instance.ts';
import { reserveProbeCounts } from '../probe-counts.ts';
import type { KernelTable } from '../registry.ts';
import { forFamily, instantiate } from './instantiate.ts';
import { reserveCaches } from './simulated-caches.ts';

/** A u32, the address of a string's record, or a u64. Integers come back signed. */
export type Word = number | bigint;

/** src/tables/kernels/control.ts, and src/tables/kernels/workloads/ for one hash family. */
export interface Kernel {
  open(start: number, end: number): void;
  setIndependence(count: number): void;
  openCounts(counts: number, stamps: number, start: number, bytes: number): void;
  clearCounts(budget: number, withLines?: boolean): void;
  reset(slots: number, growable: boolean, seed: number): void;
  seal?(): void;
  insert(keys: number, count: number, firstValue: number): number;
  find(keys: number, count: number): number;
  chain(keys: number, count: number): number;
  deleteKeys(keys: number, count: number): number;
  churn(keys: number, count: number): number;
  mixed(keys: number, count: number, firstValue: number): number;
  increment(keys: number, count: number): number;
  toggle(keys: number, count: number): number;
  /** Static tables lack these three, and so do modules kept from release 0.2, which have `trace`. */
  replay?(keys: number, count: number, steps: number, firstValue: number): number;
  makeMaps?(count: number, slots: number): void;
  clear?(): void;
  useOperands?(address: number): void;
  useLives?(smallest: number): void;
  trace?(keys: number, count: number, operations: number): number;
  listValues(address: number): number;
  /** Tables that peek, with integer keys. */
  fetchSlots?(keys: number, count: number): number;
  /** Counting builds only. */
  openCaches(levels: number, lineShift: number, readsKeys: boolean): void;
  sweepTable(): void;
  iterate(): number;
  locate(key: Word): number;
  set(key: Word, value: Word): void;
  deleteOne(key: Word): number;
  /** Timed builds with integer keys only. */
  getMany(keys: number, count: number, values: number, found: number): void;
  setMany(keys: number, count: number, values: number): void;
  reportKeys(): void;
  borrow(bytes: number): number;
  /** fks only. */
  firstDraws?(): number;
  occupiedBuckets?(): number;
  size(): number;
  slots(): number;
  draws(): number;
  liveBytes(): number;
  peakBytes(): number;
}

export interface KernelChoice {
  table: KernelTable;
  hash: string;
  keyType: KeyType;
  counting?: boolean;
  valueBytes?: number;
  /** The path of an earlier timed build, in place of today's. */
  module?: string;
  /** For the library: `tuned` on strings whose records carry their hashes, in place of `hash`. */
  isPrehashed?: boolean;
}

export interface Region {
  start: number;
  bytes: number;
}

/** A region's hash functions, scratch and free lists (src/tables/kernels/layout.ts), and the smallest table. */
export const REGION_OVERHEAD = 65536;

/** Where a region's tables start, as in src/tables/kernels/layout.ts. */
export const ARENA_AT = 40960;

/** No table's record is larger (src/tables/kernels/state.ts). */
const RECORD_BYTES = 64;
/** The hash functions that cuckoo tables share (src/tables/kernels/schemes/redraws.ts). */
const RING_BYTES = 32 * 16384;

/**
 * At most the memory that `resetMaps` needs for `count` empty tables of the smallest size. Each table that then grows needs
 * its `maxBytes` besides, twice over, and the region needs REGION_OVERHEAD once.
 */
export function emptyMapsBytes(table: KernelTable, keyType: KeyType, count: number, valueBytes?: number): number {
  const slotBytes = keyBytes(keyType) + (valueBytes || keyBytes(keyType));
  const smallest = table.smallest?.(slotBytes) ?? SMALLEST_SLOTS * slotBytes;
  // The array of records is rounded up by at most a 32nd, and a table may have to start on a cache line.
  return count * (RECORD_BYTES + 2 + smallest + 60) + (table.redraws ? RING_BYTES : 0);
}

export function moduleName(table: string, keyType: KeyType, counting: boolean, isWide = false): string {
  return `${table}.${keyType}${isWide ? '.wide' : ''}${counting ? '.counting' : ''}`;
}

export function sharedModuleName(table: string, keyType: KeyType): string {
  return `${table}.${keyType}.shared`;
}

/** The module and the hash family of `isPrehashed`. */
export const PREHASHED = { module: 'tuned.string.prehashed', name: 'prehashed', kernel: 'Prehashed' };

/** The seed of a run's tables. The C twins draw from it too, so they get the same functions. */
export function hashSeed(seed: number): number {
  return deriveSeed(seed, 'hash');
}

export function openKernel(
  choice: KernelChoice,
  memory: WebAssembly.Memory,
  region: Region,
  report?: (key: Word) => void,
): Kernel {
  const { family, independence } = hashNamed(choice.table.hashless ? 'mix' : choice.hash);
  const name =
    (choice.isPrehashed && PREHASHED.module) ||
    (!choice.counting && choice.module) ||
    moduleName(choice.table.name, choice.keyType, choice.counting ?? false, Boolean(choice.valueBytes));
  const kernel = forFamily<Kernel>(
    instantiate<object>(name, memory, report),
    (choice.isPrehashed ? PREHASHED : family).kernel,
  );
  kernel.open(region.start, region.start + region.bytes);
  kernel.setIndependence(independence);
  return kernel;
}

export interface KernelInstance extends TableInstance {
  kernel: Kernel;
  /** Later resets draw their functions from this run seed. */
  reseed(seed: number): void;
}

const ONLY_ONE_MAP = 'this earlier build replays only gets, sets and deletes, on one map and with no preload';

/** `replay` for a module of release 0.2, which takes a byte a step. The first call, which is never timed, makes the bytes. */
function replayByTrace(kernel: Kernel, workspace: Workspace): NonNullable<Kernel['replay']> {
  let narrowed = { steps: 0, count: 0, operations: 0 };
  return (keys, count, steps, firstValue) => {
    if (count === 0) return 0;
    if (!kernel.trace || firstValue !== 0) throw new Unsupported(ONLY_ONE_MAP);
    if (narrowed.steps !== steps || narrowed.count < count) {
      if (workspace.words(steps, count).some((step) => step > DELETE)) throw new Unsupported(ONLY_ONE_MAP);
      narrowed = { steps, count, operations: workspace.reserve(count) };
      workspace.bytes(narrowed.operations, count).set(workspace.words(steps, count));
    }
    return kernel.trace(keys, count, narrowed.operations);
  };
}

/** A kernel in `bytes` of the workspace. */
export function kernelInstance(
  choice: KernelChoice & { seed: number; bytes: number },
  workspace: Workspace,
): KernelInstance {
  const region = { start: workspace.reserve(choice.bytes), bytes: choice.bytes };
  const kernel = openKernel(choice, workspace.memory, region);
  const address = (keys: KeyRun): number => addressOfKey(keys.block, keys.from, choice.keyType);
  const takesEntries = choice.table.kind === 'static' || choice.table.sizesItself;
  function firstSize(slots: number, entries: number): number {
    if (takesEntries) return entries;
    return entries ? slots : SMALLEST_SLOTS;
  }
  const replay = kernel.replay ?? replayByTrace(kernel, workspace);
  let seed = hashSeed(choice.seed);
  let number = 0;
  const instance: KernelInstance = {
    renumber(next) {
      number = next;
    },
    ...(choice.table.kind !== 'static' && {
      replay: (keys, steps, firstValue) => replay(address(keys), keys.count, steps, firstValue),
      clear: kernel.clear,
      useOperands:
        kernel.useOperands &&
        ((address) => {
          kernel.useOperands?.(address);
          return true;
        }),
      useLives: kernel.useLives && (() => kernel.useLives?.(firstSize(0, 0))),
      resetMaps(count, slots, entries) {
        instance.reset(slots, entries);
        if (kernel.makeMaps) kernel.makeMaps(count, firstSize(slots, entries));
        else if (count > 1) throw new Unsupported(ONLY_ONE_MAP);
      },
    }),
    listValues: kernel.listValues,
    kernel,
    reseed(next) {
      seed = hashSeed(next);
    },
    reset: (slots, entries) => kernel.reset(firstSize(slots, entries), !entries, seed + number),
    insert: (keys, firstValue) => kernel.insert(address(keys), keys.count, firstValue),
    fetch: kernel.fetchSlots && ((keys) => kernel.fetchSlots?.(address(keys), keys.count)),
    seal: kernel.seal,
    find: (keys) => kernel.find(address(keys), keys.count),
    chain: (keys) => kernel.chain(address(keys), keys.count),
    deleteKeys: (keys) => kernel.deleteKeys(address(keys), keys.count),
    churn: (keys) => kernel.churn(address(keys), keys.count),
    mixed: (keys, firstValue) => kernel.mixed(address(keys), keys.count, firstValue),
    increment: (keys) => kernel.increment(address(keys), keys.count),
    toggle: (keys) => kernel.toggle(address(keys), keys.count),
    iterate: kernel.iterate,
    size: kernel.size,
    touch: () => workspace.words(region.start, region.bytes >>> 2).fill(0),
    footprint: () => ({
      bytes: kernel.liveBytes() >>> 0,
      peakBytes: kernel.peakBytes() >>> 0,
      slots: kernel.slots(),
      draws: kernel.draws(),
    }),
  };
  if (choice.counting) {
    const lines = Math.ceil(region.bytes / 64);
    const stamps = workspace.reserve(4 * lines);
    workspace.words(stamps, lines).fill(0);
    const { address: counts, read } = reserveProbeCounts(workspace);
    kernel.openCounts(counts, stamps, region.start, region.bytes);
    kernel.clearCounts(Number.MAX_SAFE_INTEGER);
    instance.counts = { clear: kernel.clearCounts, read };
    instance.simulate = (shapes, readsKeys) => {
      const caches = reserveCaches(shapes, workspace);
      kernel.openCaches(caches.address, Math.log2(shapes[0].lineBytes), readsKeys);
      return { sweep: kernel.sweepTable, read: caches.read };
    };
  }
  return instance;
}
