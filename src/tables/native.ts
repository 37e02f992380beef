// A shared library that implements native/hashbench.h, as a `TableInstance`.
import type { LibraryHandle } from 'koffi';
import { KEY_TYPES, type KeyType } from '../keys/key-type.ts';
import { addressOfKey } from '../keys/source.ts';
import type { Workspace } from '../keys/workspace.ts';
import { baseAddress, ffi, NO_KOFFI } from '../system/ffi.ts';
import { TableRefusal } from '../wasm/refusal.ts';
import { type KeyRun, SMALLEST_SLOTS, type TableInstance } from './instance.ts';
import { hashSeed } from './kernel.ts';
import { reserveProbeCounts } from './probe-counts.ts';

const ABI = 1;
/** As hashbench.h names them, after `hb_`. */
const BULK = ['insert', 'find', 'chain', 'erase', 'churn', 'mixed', 'tally', 'toggle', 'iterate'] as const;
/** `hb_fact` in the header. */
const FACTS = { size: 0, bytes: 1, peakBytes: 2, slots: 3, refusal: 4 };

type Call = (...values: number[]) => number;

interface Library {
  keyType: KeyType;
  open: Call;
  reset: Call;
  fact: Call;
  close: Call;
  countInto: Call;
  bulk: Record<(typeof BULK)[number], Call>;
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
  const keyType = KEY_TYPES[abi & 255];
  if (abi >> 8 !== ABI || !keyType)
    throw new Error(`it was built against another version of hashbench.h; build it again`);
  const bulk = BULK.map((name) => [name, handle.func(`uint32_t hb_${name}(uintptr_t, uintptr_t, uint32_t, uint32_t)`)]);
  const library: Library = {
    keyType,
    handle,
    open: handle.func('uintptr_t hb_open(uintptr_t, uint64_t, uint32_t)'),
    reset: handle.func('void hb_reset(uintptr_t, uint32_t, uint32_t)'),
    fact: handle.func('uint64_t hb_ask(uintptr_t, uint32_t)'),
    close: handle.func('void hb_close(uintptr_t)'),
    countInto: handle.func('void hb_count_into(uintptr_t, uintptr_t, uint64_t)'),
    bulk: Object.fromEntries(bulk),
  };
  libraries.set(path, library);
  return library;
}

export interface NativeChoice {
  library: string;
  counting: boolean;
  seed: number;
  hugePages: boolean;
}

export function nativeInstance(choice: NativeChoice, workspace: Workspace): TableInstance {
  const library = loadLibrary(choice.library);
  const base = baseAddress(workspace.memory);
  const session = Number(library.open(base, hashSeed(choice.seed), Number(choice.hugePages)));
  const ask = (fact: keyof typeof FACTS): number => Number(library.fact(session, FACTS[fact]));
  const over =
    (loop: Call) =>
    (keys: KeyRun, firstValue = 0): number =>
      loop(session, base + addressOfKey(keys.block, keys.from, library.keyType), keys.count, firstValue);
  const { bulk } = library;
  const instance: TableInstance = {
    reset: (slots, entries) => library.reset(session, entries ? slots : SMALLEST_SLOTS, entries),
    insert: over(bulk.insert),
    find: over(bulk.find),
    chain: over(bulk.chain),
    deleteKeys: over(bulk.erase),
    churn: over(bulk.churn),
    mixed: over(bulk.mixed),
    increment: over(bulk.tally),
    toggle: over(bulk.toggle),
    iterate: () => bulk.iterate(session, 0, 0, 0),
    size: () => ask('size'),
    refusal() {
      const code = ask('refusal');
      return code === 2 || code === 4 ? new TableRefusal(code) : undefined;
    },
    footprint: () => ({
      bytes: ask('bytes') || null,
      peakBytes: ask('peakBytes') || null,
      slots: ask('slots') || null,
      draws: null,
    }),
    close: () => library.close(session),
  };
  if (choice.counting) {
    const { address, read } = reserveProbeCounts(workspace);
    instance.counts = { clear: (budget) => library.countInto(session, base + address, budget), read };
  }
  return instance;
}
