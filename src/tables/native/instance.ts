// A shared library that implements native/hashbench.h, as a `TableInstance`.
import type { LibraryHandle } from 'koffi';
import { baseAddress, ffi, NO_KOFFI } from '../../common/node/ffi.ts';
import { ALL_KEY_TYPES, type AnyKeyType } from '../../keys/key-type.ts';
import { addressOfKey, type KeyBlock } from '../../keys/source.ts';
import type { Workspace } from '../../shared-memory.ts';
import { type KeyRun, SMALLEST_SLOTS, type TableInstance, Unsupported } from '../instance.ts';
import { reserveProbeCounts } from '../probe-counts.ts';
import { hashSeed } from '../wasm/kernel.ts';
import { TableRefusal } from '../wasm/refusal.ts';

const ABI = 1;
/** As hashbench.h names them, after `hb_`. */
const BULK = ['insert', 'find', 'chain', 'erase', 'churn', 'mixed', 'tally', 'toggle', 'iterate'] as const;
const OPTIONAL = [
  'trace',
  'values',
  'renumber',
  'clear',
  'clone',
  'clone_obstacle',
  'is_set',
  'replay',
  'operands',
  'lives',
  'hash_all',
] as const;
/** `hb_fact` in the header. */
const FACTS = { size: 0, bytes: 1, peakBytes: 2, slots: 3, refusal: 4 };
const CANNOT = 2 ** 32 - 1;
/** `hb_why_no_clone` in the header, from 1 up. */
const NO_CLONE = [
  'its type cannot be copied, which takes table_clone in C, a copy constructor or clone() in C++, and Clone in Rust',
  'a copy of it shares its entries with the original, as when the class has no copy constructor of its own',
];
const POINTER_BYTES = 8;

/** glibc's malloc, set to keep what is freed and hand it out again, so that no way of allocating pays for page faults in a timed call. */
export const KEEPING_TUNABLES = `glibc.malloc.arena_max=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=${2 ** 46}`;

type NativeFunction = (...values: number[]) => number;
type Name = (typeof BULK)[number] | (typeof OPTIONAL)[number];
/** A bulk call. Only `replay` has steps. */
type Bulk = (keys: KeyRun, value?: number, steps?: number) => number;
/** For a call that takes no keys. */
const noKeys = (address = 0): KeyRun => ({ block: { address, count: 0 }, from: 0, count: 0 });

/** Is told of each call. A reset has its slots as the count and its entries as the value, and `more` is its maps. */
export type CallRecorder = (
  name: Name | 'reset' | 'reset_maps' | 'reorder',
  values: [address: number, count: number, value: number, more?: number],
  answer?: number,
) => void;

interface Library {
  keyType: AnyKeyType;
  open: NativeFunction;
  reset: NativeFunction;
  fact: NativeFunction;
  close: NativeFunction;
  countInto: NativeFunction;
  resetMaps?: NativeFunction;
  factOfMaps?: NativeFunction;
  makeKeys?: NativeFunction;
  freeKeys?: NativeFunction;
  whyUnsupported?(): string | number | null;
  bulk: Partial<Record<Name, NativeFunction>>;
  /** Held so that the library stays loaded. */
  handle: LibraryHandle;
}

const libraries = new Map<string, Library>();

/** Pointers travel as integers, which costs koffi no allocation. */
export function loadLibrary(path: string): Library {
  const known = libraries.get(path);
  if (known) return known;
  const koffi = ffi();
  if (!koffi) throw new Error(NO_KOFFI);
  const handle = koffi.load(path);
  const abi: number = handle.func('uint32_t hb_abi()')();
  const keyType = ALL_KEY_TYPES[abi & 255];
  if (abi >> 8 !== ABI || !keyType)
    throw new Error(`it was built against another version of hashbench.h; build it again`);
  function optional(declaration: string): NativeFunction | undefined {
    try {
      return handle.func(declaration);
    } catch {
      return undefined;
    }
  }
  // A function of four parameters ignores a fifth, on every system that native tables run on.
  const bulk = (name: Name): string => `uint32_t hb_${name}(uintptr_t, uintptr_t, uint32_t, uint32_t, uint32_t)`;
  const library: Library = {
    keyType,
    handle,
    open: handle.func('uintptr_t hb_open(uintptr_t, uint64_t, uint32_t)'),
    reset: handle.func('void hb_reset(uintptr_t, uint32_t, uint32_t)'),
    fact: handle.func('uint64_t hb_ask(uintptr_t, uint32_t)'),
    close: handle.func('void hb_close(uintptr_t)'),
    countInto: handle.func('void hb_count_into(uintptr_t, uintptr_t, uint64_t)'),
    resetMaps: optional('void hb_reset_maps(uintptr_t, uint32_t, uint32_t, uint32_t)'),
    factOfMaps: optional('uint64_t hb_ask_maps(uintptr_t, uint32_t)'),
    makeKeys: optional('uintptr_t hb_make_keys(uintptr_t, uintptr_t, uint32_t)'),
    freeKeys: optional('void hb_free_keys(uintptr_t)'),
    whyUnsupported: optional('const char *hb_obstacle()'),
    bulk: Object.fromEntries([
      ...BULK.map((name) => [name, handle.func(bulk(name))]),
      ...OPTIONAL.map((name) => [name, optional(bulk(name))]),
    ]),
  };
  libraries.set(path, library);
  return library;
}

/** The operations of a table, from the library's calls by name. */
function bindOperations(
  reset: (slots: number, entries: number) => void,
  bulk: (name: Name) => Bulk,
): Omit<TableInstance, 'size' | 'footprint'> {
  const none = noKeys();
  const iterate = bulk('iterate');
  const values = bulk('values');
  const renumber = bulk('renumber');
  const clear = bulk('clear');
  const clone = bulk('clone');
  return {
    reset: (slots, entries) => reset(entries ? slots : SMALLEST_SLOTS, entries),
    insert: bulk('insert'),
    find: bulk('find'),
    chain: bulk('chain'),
    deleteKeys: bulk('erase'),
    churn: bulk('churn'),
    mixed: bulk('mixed'),
    increment: bulk('tally'),
    toggle: bulk('toggle'),
    trace: bulk('trace'),
    iterate: () => iterate(none),
    clear: () => clear(none),
    clone: (keepsCopy) => clone(none, Number(keepsCopy)),
    renumber: (number) => renumber(none, number),
    listValues(address) {
      const count = values(noKeys(address));
      if (count === CANNOT) throw new Unsupported('its class has no begin(), which copy needs');
      return count;
    },
  };
}

/** A table that only has its calls recorded. Each answers with its number of keys, as filling a table must. */
export function unloadedInstance(keyType: AnyKeyType, record: CallRecorder): TableInstance {
  const bulk =
    (name: Name): Bulk =>
    ({ block, from, count }, value = 0, steps = 0) => {
      record(name, [addressOfKey(block, from, keyType), count, value, steps]);
      return count;
    };
  const operations = bindOperations((slots, entries) => record('reset', [0, slots, entries]), bulk);
  return {
    ...operations,
    resetMaps: (count, slots, entries) => record('reset_maps', [0, entries ? slots : SMALLEST_SLOTS, entries, count]),
    replay: (keys, steps, firstValue) => bulk('replay')(keys, firstValue, steps),
    useOperands: (address) => bulk('operands')(noKeys(), address) === 0,
    useLives: () => {},
    size: () => 0,
    footprint: () => ({ bytes: null, peakBytes: null, slots: null, draws: null }),
  };
}

/**
 * Where a library finds its keys: in the workspace, or among the objects that it has made of them. It makes those of a
 * whole block at the first call on it, which is never timed.
 */
function keysFor({ keyType, makeKeys, freeKeys }: Library, base: number) {
  const made = new Map<KeyBlock, number>();
  function remake(block: KeyBlock): void {
    if (!makeKeys) return;
    if (made.has(block)) freeKeys?.(made.get(block) as number);
    made.set(block, Number(makeKeys(base, base + block.address, block.count)));
  }
  return {
    remake,
    pointerTo({ block, from }: KeyRun): number {
      if (!makeKeys || block.count === 0) return base + addressOfKey(block, from, keyType);
      if (!made.has(block)) remake(block);
      return (made.get(block) as number) + POINTER_BYTES * from;
    },
    free(): void {
      for (const list of made.values()) freeKeys?.(list);
      made.clear();
    },
  };
}

export interface NativeChoice {
  library: string;
  counting: boolean;
  seed: number;
  hugePages: boolean;
  record?: CallRecorder;
}

export function nativeInstance(choice: NativeChoice, workspace: Workspace): TableInstance {
  const { record } = choice;
  const library = loadLibrary(choice.library);
  const reason = library.whyUnsupported?.();
  if (reason) throw new Unsupported(String(reason));
  const base = baseAddress(workspace.memory);
  const open = (): number => Number(library.open(base, hashSeed(choice.seed), Number(choice.hugePages)));
  let session = open();
  let maps = 0;
  /** An answer may then depend on the table's order, which can be another in another process. */
  let hasOperands = false;
  const keys = keysFor(library, base);
  const ask = (fact: keyof typeof FACTS): number => Number(library.fact(session, FACTS[fact]));
  const askAll = (fact: 'size' | 'slots'): number =>
    maps ? Number(library.factOfMaps?.(session, FACTS[fact])) : ask(fact);
  function bulk(name: Name): Bulk {
    const call = library.bulk[name];
    if (!call)
      return () => {
        if (name === 'renumber') return 0;
        throw new Unsupported(
          `its library has no hb_${name}, which this workload needs; see hashbench.h and hashbench_loops.h`,
        );
      };
    return (run, value = 0, steps = 0) => {
      const answer = call(session, keys.pointerTo(run), run.count, value, steps);
      record?.(
        name,
        [addressOfKey(run.block, run.from, library.keyType), run.count, value, steps],
        hasOperands ? undefined : answer,
      );
      return answer;
    };
  }
  function resetMaps(count: number, slots: number, entries: number): void {
    record?.('reset_maps', [0, slots, entries, count]);
    library.resetMaps?.(session, count, slots, entries);
    maps = count;
  }
  function reset(slots: number, entries: number): void {
    if (maps) resetMaps(0, 0, 0);
    record?.('reset', [0, slots, entries]);
    library.reset(session, slots, entries);
  }
  function close(): void {
    if (maps) library.resetMaps?.(session, 0, 0, 0);
    maps = 0;
    library.close(session);
  }
  const replay = bulk('replay');
  const instance: TableInstance = {
    ...bindOperations(reset, bulk),
    ...(library.resetMaps && {
      resetMaps: (count, slots, entries) => resetMaps(count, entries ? slots : SMALLEST_SLOTS, entries),
      replay: (keys, steps, firstValue) => replay(keys, firstValue, steps),
    }),
    useOperands:
      library.bulk.operands &&
      ((address) => {
        hasOperands = true;
        return bulk('operands')(noKeys(), address) === 1;
      }),
    useLives:
      library.bulk.lives &&
      ((trial) => {
        // This call is not recorded, since its trial copy is no part of the case.
        const reason = NO_CLONE[(library.bulk.lives?.(session, keys.pointerTo(trial), trial.count, 0, 0) ?? 0) - 1];
        if (reason) throw new Unsupported(`the trace copies maps, and ${reason}`);
      }),
    whyNoClone(stored) {
      if (!library.bulk.clone)
        return 'it has no copy of its own, which takes table_clone in C, or hb_clone in a ready library';
      // This call is not recorded, since its trial copy is no part of the case.
      return NO_CLONE[(library.bulk.clone_obstacle?.(session, keys.pointerTo(stored), stored.count, 0, 0) ?? 0) - 1];
    },
    hashAll: library.bulk.hash_all && bulk('hash_all'),
    isSet: Boolean(library.bulk.is_set?.(session, 0, 0, 0, 0)),
    onReorder(block, from) {
      record?.('reorder', [block.address, block.count, from]);
      keys.remake(block);
    },
    size: () => askAll('size'),
    refusal() {
      const code = ask('refusal');
      return code === 2 || code === 4 ? new TableRefusal(code) : undefined;
    },
    // The library's own word, which stands only where no replay can count.
    footprint: () => ({
      bytes: ask('bytes') || null,
      peakBytes: ask('peakBytes') || null,
      isExact: false,
      slots: askAll('slots') || null,
      draws: null,
    }),
    // A session keeps its freed blocks, so it goes too.
    release() {
      close();
      session = open();
    },
    close() {
      close();
      keys.free();
    },
  };
  if (choice.counting) {
    const { address, read } = reserveProbeCounts(workspace);
    instance.counts = { clear: (budget) => library.countInto(session, base + address, budget), read };
  }
  return instance;
}
