import { deriveSeed } from '../common/random.ts';
import type { KeyType } from '../keys/key-type.ts';
import { addressOfKey } from '../keys/source.ts';
import type { Workspace } from '../keys/workspace.ts';
import { forFamily, instantiate } from '../wasm/instantiate.ts';
import { hashNamed } from './hashes.ts';
import { type KeyRun, SMALLEST_SLOTS, type TableInstance } from './instance.ts';
import { reserveProbeCounts } from './probe-counts.ts';
import type { KernelTable } from './registry.ts';
import { reserveCaches } from './simulated-caches.ts';

/** A u32, the address of a string's record, or a u64. Integers come back signed. */
export type Word = number | bigint;

/** src/kernels/control.ts, and src/kernels/workloads/ for one hash family. */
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
  trace(keys: number, count: number, operations: number): number;
  listValues(address: number): number;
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
}

export interface Region {
  start: number;
  bytes: number;
}

/** A region's hash functions, scratch and free lists (src/kernels/layout.ts), and the smallest table. */
export const REGION_OVERHEAD = 65536;

export function moduleName(table: string, keyType: KeyType, counting: boolean, isWide = false): string {
  return `${table}.${keyType}${isWide ? '.wide' : ''}${counting ? '.counting' : ''}`;
}

export function sharedModuleName(table: string, keyType: KeyType): string {
  return `${table}.${keyType}.shared`;
}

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
    (!choice.counting && choice.module) ||
    moduleName(choice.table.name, choice.keyType, choice.counting ?? false, Boolean(choice.valueBytes));
  const kernel = forFamily<Kernel>(instantiate<object>(name, memory, report), family.kernel);
  kernel.open(region.start, region.start + region.bytes);
  kernel.setIndependence(independence);
  return kernel;
}

export interface KernelInstance extends TableInstance {
  kernel: Kernel;
  /** Later resets draw their functions from this run seed. */
  reseed(seed: number): void;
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
  let seed = hashSeed(choice.seed);
  let number = 0;
  const instance: KernelInstance = {
    renumber(next) {
      number = next;
    },
    trace: (keys, operations) => kernel.trace(address(keys), keys.count, operations),
    listValues: kernel.listValues,
    kernel,
    reseed(next) {
      seed = hashSeed(next);
    },
    reset: (slots, entries) =>
      kernel.reset(takesEntries ? entries : entries ? slots : SMALLEST_SLOTS, !entries, seed + number),
    insert: (keys, firstValue) => kernel.insert(address(keys), keys.count, firstValue),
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
