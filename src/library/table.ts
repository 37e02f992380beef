import { named, unknownName } from '../common/names.ts';
import { MiB } from '../common/units.ts';
import { KEY_TYPES, type KeyType } from '../keys/key-type.ts';
import { newMemory, WORKSPACE_LIMIT } from '../shared-memory.ts';
import { whyHashUnsupported } from '../tables/hashes.ts';
import { SMALLEST_SLOTS } from '../tables/instance.ts';
import { KERNEL_TABLES, type KernelTable } from '../tables/registry.ts';
import { hashSeed, type Kernel, openKernel, REGION_OVERHEAD } from '../tables/wasm/kernel.ts';
import { createBulkMethods } from './bulk.ts';
import type { BulkKeys, BulkTable, BulkValues } from './bulk-table.ts';
import { codecFor } from './codec.ts';

export type KeyOf<Type extends KeyType> = { u32: number; u64: bigint; string: string }[Type];
export type ValueOf<Type extends KeyType> = { u32: number; u64: bigint; string: number }[Type];

export interface TableOptions<Type extends KeyType = 'u32'> {
  /** A kernel's name from `hashbench list tables`. By default `tuned`. */
  table?: string;
  /** A family's name from `hashbench list hashes`. By default `mix`, except that `tuned` hashes a short string as it copies it. */
  hash?: string;
  keyType?: Type;
  /** By default a random one, so that nobody can choose keys that collide. */
  seed?: number;
  /** The initial entries. A static table must be given all of its entries here. */
  entries?: Iterable<readonly [KeyOf<Type>, ValueOf<Type>]>;
  /** The most memory that the table may take, including the arrays that it has outgrown. The default and the maximum are 4 GiB. */
  maxBytes?: number;
}

/** Behaves like a `Map`, except that it iterates in the table's own order and not in insertion order. */
export interface Table<Key, Value> extends Iterable<[Key, Value]> {
  readonly size: number;
  /** The bytes of its arrays, and of its copies of string keys. */
  readonly bytes: number;
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): this;
  delete(key: Key): boolean;
  clear(): void;
  /** These visit the keys that are there when they start, and skip any that is deleted meanwhile. */
  entries(): IterableIterator<[Key, Value]>;
  keys(): IterableIterator<Key>;
  values(): IterableIterator<Value>;
  forEach(visit: (value: Value, key: Key, table: this) => void): void;
}

const OPTIONS = ['table', 'hash', 'keyType', 'seed', 'entries', 'maxBytes'];
/** The table starts after the memory's first page, which is reserved for the kernel and for passing keys to it. */
const START = 65536;
/** Pages that are never touched cost nothing, while each growth of a memory makes V8 visit those of all other tables. */
const FIRST_BYTES = MiB;

function choose(options: TableOptions<KeyType>): {
  table: KernelTable;
  hash: string;
  keyType: KeyType;
  seed: number;
  maxBytes: number;
} {
  const stray = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (stray) throw unknownName('option', stray, OPTIONS);
  const {
    keyType = options.table === 'trie' ? 'string' : 'u32',
    hash = 'mix',
    seed = Math.floor(Math.random() * 2 ** 53),
    maxBytes = WORKSPACE_LIMIT,
  } = options;
  if (!KEY_TYPES.includes(keyType)) throw unknownName('key type', String(keyType), KEY_TYPES);
  const table = named('table', options.table ?? 'tuned', KERNEL_TABLES);
  if (!table.keyTypes.includes(keyType))
    throw new TypeError(`${table.name} takes ${table.keyTypes.join(' and ')} keys only.`);
  const whyInfeasible = whyHashUnsupported(hash, keyType);
  if (whyInfeasible && !table.hashless) throw new TypeError(`${whyInfeasible}.`);
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new RangeError(`The seed must be a whole number from 0 to 2^53 - 1, not ${seed}.`);
  if (!(maxBytes >= REGION_OVERHEAD))
    throw new RangeError(`maxBytes must be at least ${REGION_OVERHEAD}, not ${maxBytes}.`);
  return { table, hash, keyType, seed, maxBytes: Math.min(Math.floor(maxBytes), WORKSPACE_LIMIT - START) };
}

/** The getters are a class's, since V8 looks up by name every member of an object that has getters of its own. */
class Sizes {
  readonly #kernel: Kernel;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
  }

  get size(): number {
    return this.#kernel.size();
  }

  get bytes(): number {
    return this.#kernel.liveBytes() >>> 0;
  }
}

/** One generator serves all tables, so that V8 compiles it once. */
function* visiting<Key, Value, Item>(
  table: Table<Key, Value>,
  listKeys: () => Key[],
  itemOf: (key: Key, value: Value) => Item,
): Generator<Item> {
  for (const key of listKeys()) {
    const value = table.get(key);
    if (value !== undefined) yield itemOf(key, value);
  }
}

/** Creates one of the built-in tables, in a WebAssembly memory of its own. */
export function createTable<Type extends KeyType = 'u32'>(
  options: TableOptions<Type> = {},
): Table<KeyOf<Type>, ValueOf<Type>> & BulkTable<BulkKeys<Type>, BulkValues<Type>> {
  type Key = KeyOf<Type>;
  type Value = ValueOf<Type>;
  const choice = choose(options);
  const { name, kind } = choice.table;
  const memory = newMemory(FIRST_BYTES);
  const reported: Key[] = [];
  const isPrehashed = name === 'tuned' && choice.keyType === 'string' && options.hash === undefined;
  const kernel = openKernel({ ...choice, isPrehashed }, memory, { start: START, bytes: choice.maxBytes }, (word) =>
    reported.push(codec.fromKey(word) as Key),
  );
  const codec = codecFor(choice.keyType, kernel, memory, isPrehashed ? choice.seed : undefined);
  let isSealed = false;

  function refuseIfSealed(): void {
    if (isSealed)
      throw new TypeError(
        `${name} is static, so it cannot be changed. Give it all of its entries in createTable's "entries".`,
      );
  }

  function listKeys(): Key[] {
    kernel.reportKeys();
    return reported.splice(0);
  }

  const { locate, set, deleteOne } = kernel;
  const { toKey, toValue, valueAt } = codec;
  const methods: Omit<Table<Key, Value>, 'size' | 'bytes'> = {
    get(key) {
      const address = locate(toKey(key));
      return address === 0 ? undefined : (valueAt(address) as Value);
    },
    has: (key) => locate(toKey(key)) !== 0,
    set(key, value) {
      refuseIfSealed();
      set(toKey(key), toValue(value));
      return table;
    },
    delete(key) {
      refuseIfSealed();
      return deleteOne(toKey(key)) !== 0;
    },
    clear() {
      refuseIfSealed();
      kernel.reset(SMALLEST_SLOTS, true, hashSeed(choice.seed));
      codec.forget();
    },
    entries: () => visiting(table, listKeys, (key, value) => [key, value]),
    keys: () => visiting(table, listKeys, (key) => key),
    values: () => visiting(table, listKeys, (_, value) => value),
    forEach(visit) {
      for (const [key, value] of table) visit(value, key, table);
    },
    [Symbol.iterator]: () => table.entries(),
  };
  const table: Table<Key, Value> = Object.assign(new Sizes(kernel), methods);

  // A static table takes each key once; as in a Map, the last value counts.
  const distinct = kind === 'static' ? new Map(options.entries) : undefined;
  const whyInfeasible =
    distinct &&
    choice.table.whyInfeasible?.({ entries: distinct.size, slots: distinct.size, slotBytes: 0, textBytes: 0 });
  if (whyInfeasible) throw new RangeError(`${whyInfeasible}.`);
  kernel.reset(distinct?.size ?? SMALLEST_SLOTS, !distinct, hashSeed(choice.seed));
  for (const [key, value] of distinct ?? options.entries ?? []) table.set(key, value);
  kernel.seal?.();
  isSealed = distinct !== undefined;
  const bulk = createBulkMethods(table, choice.keyType, kernel, memory, refuseIfSealed);
  return Object.assign(table, bulk as BulkTable<BulkKeys<Type>, BulkValues<Type>>);
}
